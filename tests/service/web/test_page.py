"""The page and the API reference, in headless Chromium."""

import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from cointegrate.service.web.examples import EXAMPLES
from tests.service.calls import as_csv, pair

FITS_ITS_WINDOW = "root => root.scrollWidth <= root.clientWidth"


def upload(page, content, name="data.csv"):
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": content})


def tab_to(page, target):
    for _ in range(30):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"the keyboard does not reach {target}")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_has_the_series_that_it_names(client, name):
    table = client.post("/v1/tables", content=client.get(f"/examples/{name}.csv").content).json()
    assert {EXAMPLES[name].y, *EXAMPLES[name].x} <= set(table["series"])
    assert table["index"]


def test_the_first_example_gives_a_report_by_keyboard_on_a_phone(visit, live_server):
    page = visit(live_server, width=360)
    tab_to(page, page.locator("#file"))
    tab_to(page, page.locator("[data-example]").first)
    page.keyboard.press("Enter")
    expect(page.locator("#preview")).to_contain_text("393 monthly dates")
    tab_to(page, page.get_by_role("button", name="Analyze"))
    page.keyboard.press("Enter")
    report = page.frame_locator("#analysis iframe")
    expect(report.locator(".verdict")).to_have_text("Cointegrated")
    expect(page.locator("#analysis h2")).to_be_focused()
    assert page.locator("html").evaluate(FITS_ITS_WINDOW)
    assert report.locator("html").evaluate(FITS_ITS_WINDOW)
    assert report.locator("html").evaluate("root => root.scrollHeight <= root.clientHeight")


def test_a_dropped_file_gives_the_report_that_its_curl_command_gives(visit, live_server, tmp_path):
    first, second, file = "<b>=A1</b>", "it's $x, &y", tmp_path / "my 'data'.csv"
    file.write_bytes(as_csv(dict(zip((first, second), pair()["series"].values(), strict=True))))
    page = visit(live_server)
    dropped = page.evaluate_handle(
        "([text, name]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }",
        [file.read_text(), file.name],
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#preview th")).to_have_text(["Period", first, second])
    page.get_by_label("Explain (y)").select_option(second)
    expect(page.get_by_role("checkbox", name=first)).to_be_checked()
    page.get_by_role("button", name="Analyze").click()
    expect(page.frame_locator("#analysis iframe").locator(".equation")).to_contain_text(f"{second} = ")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    page.get_by_role("button", name="Copy as curl").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    subprocess.run(page.evaluate("navigator.clipboard.readText()"), shell=True, cwd=tmp_path, check=True)
    assert (tmp_path / "report.html").read_bytes() == Path(download.value.path()).read_bytes()


def test_errors_appear_beside_their_cause(visit, live_server):
    page = visit(live_server)
    upload(page, b"%PDF-1.7 and so on")
    expect(page.locator("#file-error")).to_contain_text("PDF")
    rows = [f"0{day}/02/2024,{day % 3 - 1},{day**2}" for day in range(1, 10)]
    upload(page, "\n".join(["date,a,b", *rows]).encode())
    expect(page.locator("#day_first-error")).to_be_visible()
    expect(page.locator("#file-error")).to_be_hidden()
    page.select_option("#day_first", "true")
    page.get_by_role("button", name="Read again").click()
    expect(page.locator("#preview")).to_contain_text("2024-02-09")
    page.get_by_label("Scale").select_option("log")
    page.get_by_role("button", name="Analyze").click()
    expect(page.locator("#transform-error")).to_contain_text("'a'")
    page.get_by_role("checkbox", name="b").uncheck()
    page.get_by_role("button", name="Analyze").click()
    expect(page.locator("#x-error")).to_contain_text("at least one")
    page.get_by_label("Replications").fill("0")
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#replications-error")).to_be_visible()


def test_a_study_shows_its_progress_can_be_cancelled_and_ends_in_a_report(visit, live_server):
    page = visit(live_server)
    page.select_option("#study", "marmol-1")
    page.get_by_label("Replications").fill("200000")
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#study-status")).to_contain_text("of 800,000 replications")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#study-status")).to_have_text("Cancelled.")
    page.get_by_label("Replications").fill("50")
    page.get_by_role("button", name="Start").click()
    expect(page.frame_locator("#study-result iframe").locator("main")).to_contain_text("Beside the paper")


def test_a_key_is_asked_for_and_kept_out_of_sight_and_heavy_work_becomes_a_job(visit, keyed_server):
    page = visit(keyed_server)
    key = page.get_by_label("This service needs an API key")
    expect(key).to_be_visible()
    upload(page, as_csv(pair()["series"]))
    expect(page.locator("#key-error")).to_have_text("Enter a key first.")
    key.fill("wrong")
    key.press("Enter")
    expect(page.locator("#key-error")).to_contain_text("did not accept")
    key.fill("sesame")
    key.press("Enter")
    page.get_by_role("button", name="Analyze").click()
    expect(page.frame_locator("#analysis iframe").locator("h1")).to_contain_text("cons and inc")
    expect(page.locator("#analysis pre")).to_contain_text("$COINTEGRATE_API_KEY")
    expect(page.locator("#analysis pre")).to_contain_text("respond-async")
    assert "sesame" not in page.url + page.content()


def test_the_api_reference_works_offline(visit, live_server):
    page = visit(live_server, "/docs")
    page.locator(".opblock-summary-path", has_text="/v1/estimate").click()
    body, options = (
        page.locator(part) for part in (".opblock-section-request-body", ".parameters-container")
    )
    assert body.bounding_box()["y"] < options.bounding_box()["y"]
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"coefficients"')
