"""Real processes that are killed, stopped and starved of storage."""

import json
import signal
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import httpx
import psutil
import pytest

from cointegrate.service.documents import to_json
from cointegrate.service.jobs import supervisor
from cointegrate.service.jobs.database import Database
from cointegrate.service.operations.registry import CHUNKED
from cointegrate.service.settings import Settings
from tests.service.calls import (
    ASYNC,
    LONG_SIMULATION,
    SMALL_SIMULATION,
    database_of,
    pair,
    refused,
    result_of,
    submit,
    wait_for_progress,
)
from tests.service.processes import eventually, has_exited


@pytest.fixture(scope="module")
def undisturbed():
    """The long simulation's figures, with no job machinery at all."""
    simulation = CHUNKED["simulation"]
    request = simulation.request.model_validate(LONG_SIMULATION)
    chunks = [simulation.run_chunk(request, number) for number in range(len(simulation.plan(request)))]
    return json.loads(to_json(simulation.combine(request, chunks.__getitem__)))


@pytest.fixture
def stored_chunks(tmp_path):
    def numbers(database_url=None):
        database = Database(Settings(data_dir=tmp_path, database_url=database_url))
        rows = database.query("SELECT number FROM job_chunks")
        database.engine.dispose()
        return [row.number for row in rows]

    return numbers


def assert_computed_once(chunks, *services):
    computed = Counter(line["chunk"] for service in services for line in service.logged("chunk computed"))
    assert chunks, "the job had ended before it was disturbed"
    assert [computed[number] for number in chunks] == [1] * len(chunks)


def test_a_job_outlives_kill_9_of_a_worker_and_then_of_the_whole_service(launch, stored_chunks, undisturbed):
    first = launch("serve", workers=1)
    job = submit(first.http, LONG_SIMULATION)
    wait_for_progress(first.http, job)
    first.workers(1)[0].kill()
    before = stored_chunks()
    eventually(lambda: len(stored_chunks()) > len(before) + 1)
    assert len(first.logged("worker ready")) == 2
    first.signal_all(signal.SIGKILL)
    first.process.wait()
    finished = stored_chunks()
    second = launch("serve", workers=1)
    assert result_of(second.http, job) == undisturbed
    assert_computed_once(finished, first, second)


def test_a_small_job_overtakes_large_ones_and_events_follow_it(live_server):
    with httpx.Client(base_url=live_server, timeout=180, trust_env=False) as http:
        large = [submit(http, LONG_SIMULATION | {"replications": 30_000}) for _ in range(3)]
        wait_for_progress(http, large[0])
        events = http.get(f"{submit(http)}/events")
        assert {http.get(job).json()["status"] for job in large} <= {"queued", "running"}
        for job in large:
            http.delete(job)
    assert events.headers["content-type"].startswith("text/event-stream")
    jobs = [json.loads(event.removeprefix("data: ")) for event in events.text.strip().split("\n\n")]
    assert jobs[0]["status"] in ("queued", "running")
    assert jobs[-1]["status"] == "succeeded"
    assert jobs[-1]["progress"]["done"] == jobs[-1]["progress"]["total"]


def test_sigterm_drains_requests_and_chunks(launch, stored_chunks):
    service = launch("serve", workers=1)
    job = submit(service.http, LONG_SIMULATION | {"replications": 30_000})
    [worker] = service.workers(1)
    assert worker.nice() > psutil.Process(service.process.pid).nice()
    assert worker.environ()["OPENBLAS_NUM_THREADS"] == worker.environ()["COINTEGRATE_ENGINE_THREADS"] == "1"
    body = json.dumps(pair()).encode()
    under_way = HTTPConnection(service.url.removeprefix("http://"), timeout=120)
    under_way.request("POST", "/v1/estimate", body[:10], {"Content-Length": str(len(body))})
    wait_for_progress(service.http, job)
    with service.http.stream("GET", f"{job}/events") as events:
        service.process.terminate()
        events.read()  # the stream ends, or it would hold up the exit
    under_way.send(body[10:])
    assert under_way.getresponse().status == 200
    assert service.process.wait(120) == 0
    assert has_exited(worker)
    assert sorted(stored_chunks()) == [line["chunk"] for line in service.logged("chunk computed")]
    assert all(json.loads(line)["level"] != "error" for line in service.log_file.read_text().splitlines())


def test_ctrl_c_stops_everything_cleanly(launch):
    service = launch("serve", workers=1, max_body_bytes=None)
    [worker] = service.workers(1)
    # Catch the helper for large bodies while it is still starting.
    parent = psutil.Process(service.process.pid)
    eventually(lambda: any("--multiprocessing-fork" in child.cmdline() for child in parent.children()))
    service.signal_all(signal.SIGINT)
    assert service.process.wait(120) == 0
    assert has_exited(worker)
    assert "Traceback" not in service.log_file.read_text()


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux")
def test_a_full_disk_loses_no_job_and_workers_exit_with_their_parent(launch, undisturbed):
    service = launch("serve", workers=1)
    job = submit(service.http, LONG_SIMULATION)
    wait_for_progress(service.http, job)
    processes = [psutil.Process(service.process.pid), *service.workers(1)]
    # Every write to the store now fails, while the shorter log can still grow.
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, (service.log_file.stat().st_size + 50_000, psutil.RLIM_INFINITY))
    refused(service.http.post("/v1/simulations", json=SMALL_SIMULATION), 503, "job_store_unavailable")
    assert service.http.post("/v1/estimate", json=pair()).status_code == 200
    eventually(
        lambda: any(line["pid"] == processes[1].pid for line in service.logged("job store unavailable"))
    )
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
    assert result_of(service.http, job) == undisturbed
    service.process.kill()
    eventually(lambda: has_exited(processes[1]))


def test_replicas_share_jobs_and_outlive_a_worker_that_never_returns(
    postgres_url, launch, stored_chunks, undisturbed
):
    replicas = [launch("serve", workers=0, database_url=postgres_url) for _ in range(2)]
    doomed, survivor = (launch("worker", workers=1, database_url=postgres_url) for _ in range(2))
    for host in (doomed, survivor):
        host.workers(1)
    with ThreadPoolExecutor() as callers:
        key = {"Idempotency-Key": "once"}
        [job] = set(callers.map(lambda api: submit(api.http, LONG_SIMULATION, headers=key), replicas))
    doomed.wait_for("chunk computed", 2)
    doomed.signal_all(signal.SIGKILL)
    finished = stored_chunks(postgres_url)
    assert [result_of(api.http, job) for api in replicas] == [undisturbed] * 2
    assert_computed_once(finished, doomed, survivor)
    eventually(lambda: "cointegrate_workers 1.0" in replicas[0].http.get("/metrics").text)


def test_a_database_outage_stops_only_the_job_routes(postgres_admin, postgres_url, launch, undisturbed):
    service, name = launch("serve", workers=2, database_url=postgres_url), postgres_url.rpartition("/")[2]
    job = submit(service.http, LONG_SIMULATION)
    wait_for_progress(service.http, job)
    postgres_admin.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    postgres_admin.exec_driver_sql(
        f"SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '{name}'"
    )
    refused(service.http.get(job), 503, "job_store_unavailable")
    assert service.http.post("/v1/estimate", json=pair()).status_code == 200
    service.wait_for("job store unavailable", 6)
    postgres_admin.exec_driver_sql(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert result_of(service.http, job) == undisturbed


def test_sigterm_and_ctrl_c_stop_a_worker_cleanly_and_cost_its_job_no_attempt(make_client, launch):
    http = make_client()
    slow = {"name": "bootstrap_lr", "draws": 99_999}
    job = submit(http, pair(2000) | {"methods": [slow] * 20}, "/v1/compare", ASYNC)

    def chunk():
        return tuple(*database_of(http).query("SELECT status, recovery_attempts FROM workflow_status"))

    for stop in (lambda each: each.process.terminate(), lambda each: each.signal_all(signal.SIGINT)):
        service = launch("worker", workers=1, drain_seconds=1)
        [worker] = service.workers(1)
        eventually(lambda: chunk() == ("PENDING", 1))
        eventually(lambda: http.get(job).json()["status"] == "running")
        stop(service)
        assert service.process.wait(120) == 0
        assert has_exited(worker)
        assert "Traceback" not in service.log_file.read_text()
        assert chunk() == ("ENQUEUED", 0)


def test_a_process_that_dies_at_its_start_is_restarted_ever_more_slowly(monkeypatch, caplog):
    monkeypatch.setattr(supervisor, "_SHORTEST_PAUSE", 0.01)
    keeper = supervisor.Supervisor(Settings())
    keeper.keep(supervisor.Child("worker", "doomed", "no_such_module"))
    eventually(lambda: len(caplog.records) >= 4)
    keeper.stop(drain=True)
    keeper.wait()
    assert [record.fields["pause"] for record in caplog.records[:4]] == [0.01, 0.02, 0.04, 0.08]
