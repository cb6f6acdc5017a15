"""The page and the API reference, in headless Chromium.

The browser and its server start once for each module, so all the tests that need them are in this one.
"""

import io
import json
import os
import subprocess

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.web.examples import EXAMPLES
from cointegrate.service.web.forms import EXPORTS
from tests.service.calls import as_csv, pair
from tests.service.operations.support import walks
from tests.service.processes import eventually
from tests.service.web.conftest import KEY
from tests.service.web.steps import (
    WITH_A_DUMMY,
    answer,
    choose,
    cut_off,
    download,
    error_beside,
    multipart,
    option,
    press_run,
    price_files,
    run,
    upload,
    wait_for_reading,
)

# The costliest reports are alike, so one analysis stands for three in the browser.
VERDICTS = {"crude-oil": "cointegrated", "unrelated": "no_evidence"}
LESSONS = {
    "seasons-and-break": "There is tentative evidence that sales and income",
    "us-macro": "log(consumption) on log(income)",
    "danish-money": "One long-run relation",
    "us-investment": "has a long-run relation with",
    "crude-oil-breaks": "a new level from 201",
    "crude-oil-threshold": "no clear sign of a threshold",
    "crude-oil-memory": "fractionally cointegrated with",
    "shares": "2 of 28",
    "oil-monitor": "Alarm at 2011",
    "regions": "spending is cointegrated with income",
}


def tab_to(page, target):
    for _ in range(50):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"the keyboard does not reach {target}")


def test_each_example_shows_its_lesson_and_fits_a_phone(visit):
    page = visit(width=360)
    for name in [name for name in EXAMPLES if name not in VERDICTS]:
        page.click(f'[data-example="{name}"]')
        wait_for_reading(page, name)
        report = run(page)
        expect(report.locator("h1")).to_contain_text(LESSONS[name])
        assert cut_off(page) + cut_off(report) == [], name
        assert report.locator("html").evaluate("root => root.scrollHeight <= root.clientHeight")
    label = report.locator("td.number").first.evaluate("cell => getComputedStyle(cell, '::before').content")
    assert label == '"p-value"'


@pytest.mark.parametrize("name", VERDICTS)
def test_the_other_examples_give_their_verdicts(api, name):
    options, content = EXAMPLES[name].options | {"charts": False}, api.get(f"examples/{name}.csv").content
    assert api.post("v1/analyze", params=options, content=content).json()["verdict"] == VERDICTS[name]


@pytest.mark.parametrize(
    ("files", "roles"),
    [(WITH_A_DUMMY, "y: cons; x: inc; exog: war"), (price_files(), "y: KO Adj Close; x: PEP Adj Close")],
    ids=["dummy", "prices"],
)
def test_an_untouched_form_gives_the_answer_of_the_api(visit, api, files, roles):
    page = visit()
    upload(page, files)
    expect(page.locator("#roles")).to_have_text(f"By default, {roles}.")
    assert answer(page) == api.post("v1/analyze", files=multipart(files)).json()


def test_the_operations_without_an_example_run_too(visit, api):
    page = visit(width=360)
    upload(page, {"pair.csv": as_csv(pair()["series"])})
    shown = {example.operation for example in EXAMPLES.values()}
    others = [name for name in OPERATIONS if name not in shown]
    with_units = [name for name in others if "units" in OPERATIONS[name].request.model_fields]
    for operation in [name for name in others if name not in with_units] + with_units:
        if operation == with_units[0]:
            upload(page, {"panel.csv": api.get("examples/regions.csv").content})
            expect(page.locator("#operation")).to_have_value("panel/analyze")
            expect(page.locator('[data-name="unit_column"]')).to_contain_text("12 units from 'region'")
        choose(page, operation)
        if operation == "calibrate":
            page.get_by_role("checkbox", name="ols", exact=True).check()
        report = run(page)
        expect(page.locator("#result pre")).to_contain_text(f"/v1/{operation}")
        assert cut_off(page) + cut_off(report) == [], operation


def test_the_controls_reach_the_request_and_every_download_comes_from_one_job(visit, api):
    page, sent = visit(), []
    page.on("request", lambda request: request.url.endswith("/v1/compare") and sent.append(request))
    upload(page, WITH_A_DUMMY)
    choose(page, "compare")
    page.get_by_label("Role of war").select_option("exog")
    page.get_by_label("Transform of inc").select_option("asinh")
    for name, text in {"start": "1902", "end": "1957", "seasonal": "2", "outliers": "1910, 1950"}.items():
        option(page, name).fill(text)
    page.get_by_role("button", name="Add to breaks").click()
    page.keyboard.type("1940")
    page.get_by_label("Kind").select_option("trend")
    for method in ("ols", "filter_iv", "fm_piv", "taols", "johansen"):
        page.get_by_role("checkbox", name=method, exact=True).uncheck()
    page.get_by_text("Options of dols").click()
    page.get_by_label("Leads", exact=True).fill("1")
    page.get_by_text("More options").click()
    option(page, "null").fill("inc = 2; const = 0.5")
    meant = {"exog": "war", "start": 1902, "end": 1957, "seasonal": 2, "outliers": "1910,1950"} | {
        "transform": json.dumps({"inc": "asinh"}),
        "breaks": json.dumps([{"at": "1940", "kind": "trend"}]),
        "methods": json.dumps(["fmols", {"name": "dols", "leads": 1}]),
        "null": json.dumps({"inc": 2, "const": 0.5}),
    }
    run(page)
    for kind, (label, ending) in EXPORTS.items():
        expected = api.post(
            "v1/compare", params=meant, files=multipart(WITH_A_DUMMY), headers={"Accept": kind}
        )
        if ending == "xlsx":  # it holds the time of its making
            ours, theirs = (
                list(openpyxl.load_workbook(io.BytesIO(book)).active.values)
                for book in (download(page, label), expected.content)
            )
            assert ours == theirs
        else:
            assert download(page, label) == expected.content, label
    table = download(page, "Estimates").decode()
    assert table.count(r"\begin{table}") == 1 and "fmols & dols" in table
    assert not page.get_by_role("button", name="Unit roots").count()
    assert len(sent) == 1
    option(page, "end").fill("1950")
    expect(page.get_by_text("The form has changed").first).to_be_visible()
    [job] = api.get("v1/jobs?limit=1").json()["jobs"]
    page.reload()
    eventually(lambda: api.get(f"v1/jobs/{job['id']}").status_code == 404)


def test_a_dropped_file_gives_by_keyboard_the_report_that_its_curl_command_gives(visit, tmp_path):
    first, second, file = "<b>=A1</b>", "it's $x, &y", tmp_path / "my <i>'data'.csv"
    file.write_bytes(as_csv(dict(zip((first, second), pair()["series"].values(), strict=True))))
    page = visit()
    tab_to(page, page.locator("#file"))
    dropped = page.evaluate_handle(
        "([text, name]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }",
        [file.read_text(), file.name],
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    wait_for_reading(page, file.name)
    expect(page.locator("#series strong")).to_have_text([first, second])
    expect(page.get_by_role("img", name=f"Plot of {first}")).to_be_visible()
    tab_to(page, page.get_by_label("Choose what to do"))
    page.keyboard.press("ArrowDown")
    wait_for_reading(page)
    tab_to(page, page.get_by_label(f"Role of {second}"))
    page.keyboard.press("ArrowUp")
    expect(page.locator("#roles")).to_have_text(f"Chosen, y: {second}; x: {first}.")
    tab_to(page, page.get_by_role("button", name="Run", exact=True))
    page.keyboard.press("Enter")
    expect(page.locator("#result h2")).to_be_focused()
    expect(page.frame_locator("#result iframe").locator("h1")).to_contain_text(f"{second} on {first}")
    assert page.locator("input, select").evaluate_all(
        "all => all.every(one => one.ariaLabel || one.labels.length)"
    )
    page.get_by_role("button", name="Copy as curl").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    command, variables = page.evaluate("navigator.clipboard.readText()"), {"COINTEGRATE_API_KEY": KEY}
    subprocess.run(command, shell=True, cwd=tmp_path, check=True, env=os.environ | variables)
    assert (tmp_path / "report.html").read_bytes() == download(page, "HTML")


def test_errors_and_notes_appear_beside_their_cause(visit):
    page = visit()
    upload(page, {"paper.pdf": b"%PDF-1.7 and so on"})
    expect(page.locator("#file-error")).to_contain_text("PDF")
    rows = [f"0{day}/02/2024,{day % 3 - 1},{day**2}" for day in range(1, 10)]
    upload(page, {"days.csv": "\n".join(["date,a,b", *rows]).encode()})
    expect(error_beside(page, "day_first")).to_be_visible()
    option(page, "day_first").select_option("true")
    expect(page.locator("#notes")).to_contain_text("2024-02-09")
    page.get_by_label("Transform for all").select_option("log")
    press_run(page)
    expect(error_beside(page, "transform")).to_contain_text("'a'")
    option(page, "seasonal").fill("four")
    press_run(page)
    expect(error_beside(page, "seasonal")).to_contain_text("four")
    page.get_by_label("Role of a").select_option("")
    press_run(page)
    expect(error_beside(page, "y")).to_contain_text("Choose the series to explain")

    years = as_csv(pair(5)["series"])
    quarters = "\n".join(
        ["date,rate", *(f"{1900 + at // 4}Q{at % 4 + 1},{at % 7}" for at in range(20))]
    ).encode()
    upload(page, {"years.csv": years, "quarters.csv": quarters})
    expect(error_beside(page, "aggregate")).to_be_visible()
    option(page, "aggregate").select_option("mean")
    expect(page.locator("#reading-status")).to_contain_text("3 series, 5 rows")
    upload(
        page, {"stacked.csv": years + b"\n\n" + as_csv({"rate": [3, 1, 4, 1, 5], "debt": [9, 2, 6, 5, 3]})}
    )
    expect(page.locator('[data-name="table"] .note')).to_be_visible()
    option(page, "table").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#series strong")).to_have_text(["rate", "debt"])


def test_a_study_shows_its_progress_can_be_cancelled_and_ends_in_a_report(visit, api):
    page = visit(width=360)
    page.select_option("#study", "marmol-1")

    def start(replications):
        page.get_by_label("Replications").fill(replications)
        page.get_by_role("button", name="Start").click()

    start("0")
    expect(error_beside(page, "replications")).to_be_visible()
    start("200000")
    expect(page.locator("#studies .status")).to_contain_text("of 800,000 replications")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#studies .status")).to_have_text("Cancelled.")
    eventually(lambda: not api.get("v1/jobs?status=running").json()["jobs"])
    start("50")
    report = page.frame_locator("#study-result iframe")
    expect(report.locator("main")).to_contain_text("Beside the paper")
    assert cut_off(page) + cut_off(report) == []


def test_a_key_is_asked_for_and_kept_out_of_sight(visit):
    page = visit(key="")
    key = page.get_by_label("This service needs an API key")
    expect(key).to_be_visible()
    upload(page, WITH_A_DUMMY)
    expect(page.locator("#key-error")).to_have_text("Enter a key first.")
    key.fill("wrong")
    key.press("Enter")
    expect(page.locator("#key-error")).to_contain_text("did not accept")
    key.fill(KEY)
    key.press("Enter")
    expect(page.locator("#roles")).to_contain_text("y: cons")
    assert KEY not in page.url + page.content()


@pytest.mark.parametrize("trouble", ["a full queue", "no worker"])
def test_an_answer_can_be_had_without_a_job(visit, trouble):
    page = visit()
    waiting = {"id": "stuck", "status": "queued", "progress": {"done": 0, "total": 1, "seconds_left": None}}
    reply = (
        {"status": 202, "json": waiting}
        if trouble == "no worker"
        else {"status": 429, "json": {"code": "queue_full"}}
    )
    page.route("**/v1/estimate", lambda route: route.fulfill(**reply), times=1)
    page.route("**/v1/jobs/stuck", lambda route: route.fulfill(json=waiting))
    upload(page, WITH_A_DUMMY)
    choose(page, "estimate")
    press_run(page)
    if trouble == "no worker":
        expect(page.locator("#model .status")).to_contain_text("Waiting for a worker")
        page.evaluate("() => { performance.now = () => 1e9 }")
        page.get_by_role("button", name="Run without a worker").click()
    expect(page.frame_locator("#result iframe").locator("h1")).to_contain_text("cons on inc")
    assert b"fmols,inc" in download(page, "CSV")


def test_the_api_reference_works_offline(visit):
    page = visit("docs")
    page.route("**/v1/filter", lambda route: route.continue_(headers={"Authorization": f"Bearer {KEY}"}))
    page.locator(".opblock-summary-path", has_text="/v1/filter").click()
    body, options = (
        page.locator(part) for part in (".opblock-section-request-body", ".parameters-container")
    )
    assert body.bounding_box()["y"] < options.bounding_box()["y"]
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"cycle"')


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
