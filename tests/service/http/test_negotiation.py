import shutil
from pathlib import Path

import pytest

from tests.service.calls import pair, refused

BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,*/*;q=0.8"


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("", "application/json"),
        ("*/*", "application/json"),
        ("application/json, text/plain, */*", "application/json"),
        ("text/html;q=0.5, application/json", "application/json"),
        ("text/csv;q=0, */*", "application/json"),
        ("text/csv;q=high, application/*", "application/json"),
        (BROWSER, "text/html"),
        ("*/*, text/csv", "text/csv"),
        ("application/json;q=0.1, TEXT/CSV; charset=utf-8", "text/csv"),
        ("text/markdown, text/csv", "text/markdown"),
        ("application/x-latex", "application/x-latex"),
    ],
)
def test_accept_chooses_the_format(client, accept, expected):
    response = client.post("/v1/estimate", json=pair(), headers={"Accept": accept})
    assert response.headers["content-type"].partition(";")[0] == expected
    assert "Accept" in response.headers["vary"]


@pytest.mark.parametrize("accept", ["application/xml", "*/*;q=0", ";;;,"])
def test_a_format_that_cannot_be_had_is_refused_with_those_that_can(client, accept):
    response = client.post("/v1/estimate", json=pair(), headers={"Accept": accept})
    assert "text/csv" in refused(response, 406, "not_acceptable")["detail"]


def test_the_first_releases_results_open_in_a_browser_and_as_csv(make_client, tmp_path):
    shutil.copyfile(Path(__file__).parents[1] / "jobs" / "first_store.sqlite", tmp_path / "jobs.sqlite")
    http = make_client()
    paths = [f"/v1/jobs/{job['id']}/result" for job in http.get("/v1/jobs?status=succeeded").json()["jobs"]]
    assert paths
    for path in paths:
        assert http.get(path, headers={"Accept": BROWSER}).text.startswith("<!doctype html>")
        assert http.get(path, headers={"Accept": "text/csv"}).headers["content-type"].startswith("text/csv")
        refused(http.get(path, headers={"Accept": "image/png"}), 406, "not_acceptable")
