"""The buttons that apply a suggestion, in headless Chromium."""

import json

import numpy as np
from playwright.sync_api import expect

from tests.service.calls import as_csv, pair
from tests.service.operations.support import walks
from tests.service.web.steps import choose, cut_off, download, option, press_run, run, upload


def follow(page, words):
    """The answer after a click on the suggestion with these words."""
    page.locator(".suggested").get_by_role("button", name=words).click()
    page.wait_for_selector("#result h2:focus")
    return json.loads(download(page, "JSON"))


def test_buttons_get_past_an_error_and_then_mend_the_model(visit):
    rows = np.arange(120)
    series = {name: np.exp(0.03 * (values + rows)).tolist() for name, values in pair(120)["series"].items()}
    series["cons"][30] = ""
    page = visit(width=360)
    upload(page, {"data.csv": as_csv(series | {"war": (rows // 10 == 5).astype(int).tolist()})})
    choose(page, "estimate")
    press_run(page)
    expect(page.locator('[data-name="missing"] .suggested button').first).to_be_in_viewport()
    assert follow(page, "Drop the incomplete rows")["missing"] == "drop"
    expect(option(page, "missing")).to_have_value("drop")
    assert not cut_off(page)
    follow(page, "Take logs")
    found = follow(page, "Move 'war' to exog")
    assert (found["missing"], found["x"], found["exog"]) == ("drop", ["inc"], ["war"])
    assert found["transform"] == {"cons": "log", "inc": "log"}
    expect(page.get_by_label("Role of war")).to_have_value("exog")


def test_a_button_leads_to_another_operation_and_a_changed_form_has_none(visit):
    page = visit()
    upload(page, {"data.csv": as_csv(walks(nobs=60))})
    choose(page, "estimate")
    run(page)
    option(page, "start").fill("1905")
    expect(page.locator(".suggested button:visible")).to_have_count(0)
    run(page)
    found = follow(page, "Test whether")
    assert "verdict" in found
    assert found["sample"]["start"] == "1905"
    expect(page.locator("#operation")).to_have_value("analyze")


def test_a_suggested_break_shows_in_the_form(visit):
    series = pair()["series"]
    series["cons"] = np.add(series["cons"], 60 * (np.arange(60) >= 30)).tolist()
    page = visit()
    upload(page, {"data.csv": as_csv(series)})
    choose(page, "ardl")
    run(page)
    assert follow(page, "Declare a break at 1930")["breaks"] == [{"at": "1930", "kind": "level"}]
    expect(option(page, "breaks")).to_have_value("1930")
