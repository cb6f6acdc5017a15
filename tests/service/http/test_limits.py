import dataclasses
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import httpx
import pytest

from cointegrate.service.operations.base import Size
from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.reports.workbook import XLSX
from tests.service.calls import ASYNC, SMALL_SIMULATION, as_csv, pair, refused, submit
from tests.service.processes import eventually


def test_a_body_over_the_limit_is_refused_even_when_chunked(make_client):
    body = json.dumps(pair()).encode()
    client = make_client(max_body_bytes=len(body))
    for _ in range(6):  # more than the total held at once, so each must be given back
        assert client.post("/v1/estimate", content=iter([body])).status_code == 200
        refused(client.post("/v1/estimate", content=iter([body, b" "])), 413, "too_large")
    problem = refused(client.post("/v1/estimate", content=body + b" "), 413, "too_large")
    assert "COINTEGRATE_MAX_BODY_BYTES" in problem["detail"]


@pytest.mark.parametrize("sent", [0, 2**25], ids=["before the body", "during the body"])
def test_a_declared_length_is_refused_without_a_reset(live_server, sent):
    connection = HTTPConnection(live_server.removeprefix("http://"), timeout=60)
    connection.request(
        "POST", "/v1/tables", bytes(sent), {"Content-Length": str(2**40), "Connection": "close"}
    )
    assert connection.getresponse().status == 413
    connection.close()


@pytest.mark.parametrize(
    "limit",
    [{"max_observations": 59}, {"max_regressors": 1}, {"max_megabytes": 1e-6}, {"max_json_values": 150}],
    ids=str,
)
def test_a_request_over_a_size_limit_names_the_setting(make_client, limit):
    series = pair()["series"]
    body = {"series": series | {"wealth": series["inc"][::-1]}}
    problem = refused(make_client(**limit).post("/v1/estimate", json=body), 413, "too_large")
    assert next(iter(limit)).upper() in problem["detail"]


def test_a_file_is_held_to_the_limit_on_observations(make_client):
    response = make_client(max_observations=59).post("/v1/tables", content=as_csv(pair()["series"]))
    refused(response, 413, "too_large")


def test_writing_a_workbook_is_stopped_like_other_work(make_client):
    client = make_client(max_request_seconds=0.02)
    response = client.post("/v1/filter", json=pair(20_000), headers={"Accept": XLSX})
    assert "was stopped" in refused(response, 422, "too_heavy_to_wait")["detail"]


def test_depth_counts_nesting_but_not_brackets_in_names(client):
    refused(client.post("/v1/estimate", content=b'{"series":' + b"[" * 100_000), 400, "json_too_deep")
    refused(client.post("/v1/tables", content=b"[" * 100_000), 400, "json_too_deep")
    names = ['\\"' + "[" * 40, "{" * 40 + "\\"]
    series = dict(zip(names, pair()["series"].values(), strict=True))
    assert client.post("/v1/estimate", json={"series": series}).status_code == 200


def test_a_request_too_heavy_to_wait_for_can_run_as_a_job(make_client):
    client = make_client(max_request_seconds=1e-9)
    problem = refused(client.post("/v1/estimate", json=pair()), 422, "too_heavy_to_wait")
    assert "Prefer: respond-async" in problem["detail"]
    submit(client, pair(), "/v1/estimate", ASYNC)


def test_a_job_over_the_work_limit_is_refused_at_submission(make_client):
    client = make_client(max_job_seconds=1e-9)
    refused(client.post("/v1/simulations", json=SMALL_SIMULATION), 422, "too_much_work")
    assert client.get("/v1/jobs").json()["jobs"] == []


def test_overload_is_refused_while_probes_and_light_requests_are_answered(make_client, monkeypatch):
    client = make_client(threads=1, max_waiting_requests=1)
    release, estimate = threading.Event(), OPERATIONS["estimate"]

    def held(request):
        assert release.wait(120)
        return estimate.run(request)

    heavy = dataclasses.replace(estimate, run=held, size=lambda _: Size(60, 1, seconds=5, megabytes=1))
    monkeypatch.setitem(OPERATIONS, "estimate", heavy)
    with ThreadPoolExecutor() as callers:
        admitted = [callers.submit(client.post, "/v1/estimate", json=pair()) for _ in range(2)]
        try:
            eventually(lambda: client.app.state.runtime.board.total("compute_pending") == 2)
            response = client.post("/v1/estimate", json=pair())
            assert client.get("/health").status_code == client.get("/v1/jobs").status_code == 200
            assert client.post("/v1/filter", json=pair()).status_code == 200
        finally:
            release.set()
    refused(response, 503, "overloaded")
    assert response.headers["retry-after"] == "1"
    assert [call.result().status_code for call in admitted] == [200, 200]


def test_a_large_body_is_answered_from_another_process_in_the_same_way(live_server):
    with httpx.Client(base_url=live_server, timeout=180, trust_env=False) as http:
        for body in (pair(), pair() | {"trend": "cubic"}):
            small = http.post("/v1/estimate", json=body)
            large = http.post("/v1/estimate", content=json.dumps(body) + " " * 3_000_000)
            assert (large.status_code, large.json()) == (small.status_code, small.json())
