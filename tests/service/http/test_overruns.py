"""Work that its estimate misjudges, and work that nobody waits for."""

import dataclasses
import gc
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection

import numpy as np
import pytest

from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.random import generator, normals
from cointegrate.service.http import lanes
from cointegrate.service.memory import resident_megabytes
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.registry import OPERATIONS
from tests.service.calls import ASYNC, as_csv, pair, refused, submit, work_on
from tests.service.processes import eventually


@pytest.fixture
def misjudge(monkeypatch):
    """Have /v1/estimate do `work` first, and call that a millisecond and a megabyte."""
    estimate = OPERATIONS["estimate"]

    def install(work):
        def run(request):
            work()
            return estimate.run(request)

        changed = dataclasses.replace(estimate, run=run, size=lambda _: Size(60, 1, 1e-3, 1))
        monkeypatch.setitem(OPERATIONS, "estimate", changed)

    return install


def spin(until=bool):
    while not until():
        normals(generator(0), 1000)


def place():
    return threading.current_thread().name.partition("_")[0]


@pytest.mark.parametrize("work", [spin, lambda: parallel_map(spin, [bool] * 2)], ids=["alone", "on threads"])
def test_work_far_past_its_time_is_stopped(make_client, misjudge, work):
    http = make_client(max_request_seconds=0.1, max_job_seconds=0.05)
    misjudge(work)
    problem = refused(http.post("/v1/estimate", json=pair()), 422, "too_heavy_to_wait")
    assert "stopped after 0.1 s" in problem["detail"]
    job = submit(http, pair(), "/v1/estimate", ASYNC)
    work_on(http, job)
    assert http.get(job).json()["error"]["code"] == "too_much_work"


@pytest.mark.skipif(not resident_megabytes(), reason="needs Linux")
def test_work_far_past_its_memory_is_stopped(make_client, misjudge):
    def hoard():
        spin(lambda: place() == "compute")
        kept = []
        while len(kept) < 10:
            kept.append(np.ones(5_000_000))
            normals(generator(0), 1000)

    http = make_client(max_megabytes=100)
    misjudge(hoard)
    assert "was stopped" in refused(http.post("/v1/estimate", json=pair()), 413, "too_large")["detail"]


def test_a_request_loses_the_quick_thread_by_running_long(make_client, misjudge, monkeypatch):
    monkeypatch.setattr(lanes, "_QUICK_STAY", 0.5)  # room for a slow machine
    http, places, finish = make_client(), [], threading.Event()
    misjudge(lambda: (places.append(place()), spin(finish.is_set)))
    finish.set()
    gc.collect()  # or a full collection might be timed
    answer = http.post("/v1/estimate", json=pair()).json()
    http.post("/v1/estimate", json=pair(), headers={"Accept": "text/csv"})
    assert places == ["quick", "compute"]
    finish.clear()
    with ThreadPoolExecutor() as callers:
        slow = callers.submit(http.post, "/v1/estimate", json=pair())
        try:
            eventually(lambda: places[2:] == ["quick", "compute"])
            assert http.post("/v1/filter", json=pair()).status_code == 200
        finally:
            finish.set()
    assert slow.result().json() == answer


def test_work_whose_caller_has_gone_is_dropped(launch):
    unlimited = {"max_request_seconds": 1e6, "max_job_seconds": 1e6, "max_body_bytes": None}
    service = launch("serve", workers=0, threads=1, **unlimited)
    hours = pair(5000) | {"methods": [{"name": "bootstrap_lr", "draws": 99_999}] * 100}

    def shows(line):
        return line in service.http.get("/metrics").text

    for pool, padding in (("compute", ""), ("bulk", " " * 3_000_000)):
        caller = HTTPConnection(service.url.removeprefix("http://"))
        caller.request("POST", "/v1/compare", json.dumps(hours) + padding)
        eventually(partial(shows, f'pending_requests{{pool="{pool}"}} 1.0'))
        caller.close()
        needs_that_pool = " " + json.dumps(pair()) + padding
        assert service.http.post("/v1/estimate", content=needs_that_pool).status_code == 200
    assert shows('route="/v1/compare",status="499"} 2.0')


def test_brief_work_overtakes_while_every_compute_thread_is_taken(make_client, misjudge, monkeypatch):
    http, finish = make_client(threads=1), threading.Event()
    job = submit(http, pair(), "/v1/filter", ASYNC)
    work_on(http, job)
    misjudge(lambda: (spin(lambda: place() == "compute"), finish.wait()))
    pending = partial(http.app.state.runtime.board.total, "compute_pending")
    file = as_csv(pair()["series"])
    with ThreadPoolExecutor() as callers:
        try:
            heavy = [callers.submit(http.post, "/v1/estimate", json=pair())]
            eventually(pending)
            with monkeypatch.context() as patch:  # no quick thread, and room for a slow machine
                patch.setattr(lanes, "_QUICK_ENTRY", 0)
                patch.setattr(lanes, "_SPARE_STAY", 60)
                assert http.post("/v1/filter", json=pair()).status_code == 200
                assert http.post("/v1/filter", content=file).status_code == 200
                assert http.get(f"{job}/result", headers={"Accept": "text/csv"}).status_code == 200
                submit(http)
            monkeypatch.setattr(lanes, "_SPARE_STAY", 0.02)
            heavy.append(callers.submit(http.post, "/v1/estimate", content=file))
            eventually(lambda: pending() == 2)  # what outstays the spare thread joins the line
        finally:
            finish.set()
    assert [call.result().status_code for call in heavy] == [200, 200]


def test_a_calibration_is_sized_by_its_replications(client):
    body = pair() | {"methods": ["ols"] * 4, "replications": 100_000_000}
    assert (
        "MB of memory"
        in refused(client.post("/v1/calibrate", json=body, headers=ASYNC), 413, "too_large")["detail"]
    )
