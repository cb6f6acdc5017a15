"""Stores that are old, too new or out of reach."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.service.calls import SMALL_SIMULATION, database_of, pair, refused, result_of, submit

# Made by the first release. Never regenerate it: every later release must open it as it is.
FIRST_STORE = Path(__file__).with_name("first_store.sqlite")


def test_the_first_releases_store_opens_whole(make_client, launch, tmp_path):
    shutil.copyfile(FIRST_STORE, tmp_path / "jobs.sqlite")
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite")) as first:
        statuses = dict(first.execute("SELECT id, status FROM jobs"))
        results = dict(first.execute("SELECT job_id, body FROM job_documents WHERE kind = 'result'"))
    assert set(statuses.values()) == {"queued", "running", "succeeded", "failed", "cancelled"}
    http = make_client()
    assert {job["id"]: job["status"] for job in http.get("/v1/jobs").json()["jobs"]} == statuses
    assert {job: http.get(f"/v1/jobs/{job}/result").content for job in results} == results
    launch("worker", workers=1)
    for job, status in statuses.items():
        if status in ("queued", "running"):
            assert result_of(http, f"/v1/jobs/{job}")["cells"]


def test_a_store_of_a_later_release_is_left_alone(make_client):
    database_of(make_client()).query("INSERT INTO job_migrations VALUES (1000)")
    refused(make_client().get("/v1/jobs"), 503, "job_store_unavailable")


@pytest.mark.parametrize("obstacle", ["a file for a folder", "a damaged file"])
def test_the_service_starts_without_its_store_and_picks_it_up_later(make_client, tmp_path, obstacle):
    blocker = tmp_path / ("data" if obstacle == "a file for a folder" else "data/jobs.sqlite")
    blocker.parent.mkdir(exist_ok=True)
    blocker.write_text("something else entirely" * 100)
    http = make_client(data_dir=tmp_path / "data")
    response = http.post("/v1/simulations", json=SMALL_SIMULATION)
    refused(response, 503, "job_store_unavailable")
    assert int(response.headers["retry-after"]) > 0
    assert http.get("/ready").status_code == http.post("/v1/estimate", json=pair()).status_code == 200
    assert "cointegrate_job_store_up 0.0" in http.get("/metrics").text
    blocker.unlink()
    submit(http)
