"""The job routes on each kind of store, with the worker's part done in this process."""

import dataclasses
import json

import pytest

from cointegrate.service.jobs import runs, store
from cointegrate.service.operations.batch import run as batch
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from tests.service.calls import (
    ASYNC,
    SMALL_SIMULATION,
    database_of,
    pair,
    plan_of,
    refused,
    result_of,
    submit,
    work_on,
)

FOUR_CELLS = SMALL_SIMULATION | {"designs": SMALL_SIMULATION["designs"] * 4}
CHUNKS = range(len(plan_of(FOUR_CELLS)))


@pytest.fixture
def http(database_url, make_client):
    return make_client(database_url=database_url, max_queued_jobs=5)


def count(http, rows):
    return database_of(http).query(f"SELECT count(*) FROM {rows}")[0][0]


def waiting_chunks(http):
    schema = "dbos." if database_of(http).engine.name == "postgresql" else ""
    return count(http, f"{schema}workflow_status WHERE status = 'ENQUEUED'")


def test_a_job_goes_from_queued_to_its_result(http):
    job, plan = submit(http, FOUR_CELLS), plan_of(FOUR_CELLS)
    assert http.get(job).json()["progress"] == {"done": 0, "total": sum(plan), "seconds_left": None}
    assert refused(http.get(f"{job}/result"), 409, "job_not_finished")
    work_on(http, job, [0, 0])
    running = http.get(job).json()
    assert (running["status"], running["progress"]["done"]) == ("running", plan[0])
    assert running["progress"]["seconds_left"] >= 0
    work_on(http, job, CHUNKS[1:])
    assert len(result_of(http, job)["cells"]) == 4
    assert count(http, "job_chunks") == 0
    assert http.post(f"{job}/cancel").json()["status"] == "succeeded"
    events = http.get(f"{job}/events")
    assert json.loads(events.text.removeprefix("data: ")) == http.get(job).json()


def test_the_order_of_chunks_does_not_change_the_result(client):
    forward, backward = submit(client, FOUR_CELLS), submit(client, FOUR_CELLS)
    work_on(client, forward, CHUNKS)
    work_on(client, backward, CHUNKS[::-1])
    assert result_of(client, forward) == result_of(client, backward)


def test_each_stored_chunk_enqueues_one_more(http, monkeypatch):
    for module in (store, runs):
        monkeypatch.setattr(module, "WINDOW", 2)
    job = submit(http, FOUR_CELLS)
    assert waiting_chunks(http) == 2
    work_on(http, job, [0, 0])
    assert waiting_chunks(http) == 3
    work_on(http, job, CHUNKS)
    assert waiting_chunks(http) == len(CHUNKS)


@pytest.mark.parametrize("name", OPERATIONS)
def test_any_operation_gives_the_same_answer_as_a_job(client, name):
    example = OPERATIONS[name].request.model_json_schema()["examples"][0]
    job = submit(client, example, f"/v1/{name}", {"Prefer": "wait=10, Respond-Async"})
    work_on(client, job)
    assert result_of(client, job) == client.post(f"/v1/{name}", json=example).json()


def test_a_batch_runs_in_chunks_and_counts_its_units(http, monkeypatch):
    monkeypatch.setattr(batch, "_CHUNK_SECONDS", 1e-9)
    monkeypatch.setattr(batch, "_READING_SECONDS_A_ROW", 0)
    example = OPERATIONS["batch"].request.model_json_schema()["examples"][0] | {"test": None}
    job = submit(http, example, "/v1/batch", ASYNC)
    work_on(http, job, [4, 1])
    assert http.get(job).json()["progress"].items() >= {"done": 2, "total": 6}.items()
    work_on(http, job, [0, 2, 3, 5])
    assert result_of(http, job) == http.post("/v1/batch", json=example).json()


def test_a_failed_job_holds_the_problem_that_a_waiting_caller_gets(http):
    exact_fit = {"series": dict.fromkeys("ab", pair()["series"]["inc"])}
    job = submit(http, exact_fit, "/v1/estimate", ASYNC)
    work_on(http, job)
    failed = http.get(job).json()
    assert (failed["status"], failed["error"]) == ("failed", http.post("/v1/estimate", json=exact_fit).json())
    refused(http.get(f"{job}/result"), 409, "job_failed")


def test_a_fault_in_a_chunk_fails_the_job_and_drops_the_rest(http, monkeypatch):
    faulty = dataclasses.replace(CHUNKED["simulation"], run_chunk=lambda *_: 1 / 0)
    monkeypatch.setitem(CHUNKED, "simulation", faulty)
    job = submit(http, FOUR_CELLS)
    work_on(http, job)
    assert http.get(job).json()["error"]["code"] == "internal_error"
    assert waiting_chunks(http) == 0


def test_a_job_that_could_never_run_is_refused(client):
    hopeless = SMALL_SIMULATION | {"methods": [{"name": "dols", "lags": 90, "leads": 90}]}
    assert client.post("/v1/simulations", json=hopeless).status_code == 422


def test_studies_start_by_name_with_or_without_a_body(client):
    assert "marmol-1" in client.get("/v1/studies").text
    assert client.post("/v1/studies/marmol-1").json()["operation"] == "study"
    totals = [
        client.post("/v1/studies/marmol-1", json={"replications": n}).json()["progress"]["total"]
        for n in (100, 300)
    ]
    assert totals[1] == 3 * totals[0]
    assert "marmol-1" in refused(client.post("/v1/studies/marmol-99"), 404, "study_not_found")["detail"]


def test_cancel_drops_the_chunks_and_delete_drops_the_rest(http):
    job = submit(http, FOUR_CELLS)
    work_on(http, job)
    assert http.post(f"{job}/cancel").json()["status"] == "cancelled"
    assert (waiting_chunks(http), count(http, "job_chunks")) == (0, 0)
    refused(http.get(f"{job}/result"), 409, "job_cancelled")
    assert http.delete(job).status_code == 204
    assert count(http, "job_documents") == 0
    for gone in (job, "/v1/jobs/%00"):
        refused(http.get(gone), 404, "job_not_found")


def test_a_full_queue_is_429_but_still_honours_an_idempotency_key(http):
    key = {"Idempotency-Key": "first"}
    first = submit(http, headers=key)
    assert len({first, *(submit(http) for _ in range(4))}) == 5
    response = http.post("/v1/simulations", json=SMALL_SIMULATION)
    refused(response, 429, "queue_full")
    assert int(response.headers["retry-after"]) > 0
    assert submit(http, headers=key) == first
    refused(http.post("/v1/simulations", json=FOUR_CELLS, headers=key), 422, "idempotency_key_reused")
    http.post(f"{first}/cancel")
    submit(http)


def test_pages_list_each_job_once_newest_first(http):
    ids = [submit(http).rpartition("/")[2] for _ in range(4)]
    first = http.get("/v1/jobs?limit=2").json()
    http.delete(f"/v1/jobs/{first['next_cursor']}")
    http.post(f"{submit(http)}/cancel")
    second = http.get(f"/v1/jobs?limit=2&cursor={first['next_cursor']}").json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert len(http.get("/v1/jobs?status=cancelled").json()["jobs"]) == 1
    assert refused(http.get("/v1/jobs?limit=0"), 422, "invalid_request")["errors"][0]["pointer"] == "/limit"
