"""The processes that take bodies over 2 MiB."""

import json
import signal
import time
from functools import cache
from http.client import HTTPConnection

import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from cointegrate.service.http import helpers
from tests.service.calls import pair
from tests.service.processes import eventually

LARGE = (json.dumps(pair()) + " " * 3_000_000).encode()
SETTINGS = {"workers": 0, "max_body_bytes": None, "threads": 1}  # one thread has one helper


def helpers_of(service):
    children = psutil.Process(service.process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def metric(service, name):
    families = text_string_to_metric_families(service.http.get("/metrics").text)
    return next(sample.value for family in families for sample in family.samples if sample.name == name)


@pytest.fixture
def script_beside_a_trap(tmp_path, monkeypatch):
    """A command like the installed one, in a working folder whose `signal.py` must not be imported."""
    script = tmp_path / "command.py"
    script.write_text("from cointegrate.service.cli import main\nif __name__ == '__main__': main()")
    (folder := tmp_path / "work").mkdir()
    (folder / "signal.py").write_text("raise ImportError")
    monkeypatch.chdir(folder)
    return script


def test_a_large_body_is_answered_in_any_folder_after_a_helper_dies_and_after_sigterm_to_the_group(
    launch, script_beside_a_trap
):
    service = launch("serve", launcher=[script_beside_a_trap], **SETTINGS)
    assert service.http.post("/v1/estimate", content=LARGE).status_code == 200
    for helper in helpers_of(service):
        helper.kill()
    assert service.http.post("/v1/estimate", content=LARGE).status_code == 200

    helpers = helpers_of(service)
    for helper in helpers:
        helper.suspend()
    under_way = HTTPConnection(service.url.removeprefix("http://"), timeout=120)
    under_way.request("POST", "/v1/estimate", LARGE)
    eventually(lambda: 'pending_requests{pool="bulk"} 1.0' in service.http.get("/metrics").text)
    service.signal_all(signal.SIGTERM)
    for helper in helpers:
        helper.resume()
    assert under_way.getresponse().status == 200
    assert service.process.wait(120) == 0


@pytest.mark.skipif(not psutil.LINUX, reason="needs Linux")
def test_memory_includes_the_helpers_and_processor_time_outlasts_a_process(launch):
    service = launch("serve", api_processes=2, **SETTINGS)
    first = psutil.Process(service.process.pid)
    second = psutil.Process(service.wait_for("api process ready")[0]["pid"])
    eventually(lambda: helpers_of(service))
    second.suspend()  # so that the first gets the connection
    assert service.http.post("/v1/estimate", content=LARGE).status_code == 200
    of_the_api = first.memory_info().rss + second.memory_info().rss
    assert metric(service, "process_resident_memory_bytes") > of_the_api + 50e6

    before = metric(service, "process_cpu_seconds_total")
    assert before > first.cpu_times().user + second.cpu_times().user / 2
    for process in (second, *helpers_of(service)):
        process.kill()
    service.wait_for("api exited")
    assert metric(service, "process_cpu_seconds_total") >= before


def test_a_caller_who_leaves_while_the_first_helper_starts_is_noticed(monkeypatch):
    make = helpers._departed.__wrapped__

    def make_slowly():
        time.sleep(0.2)  # so that any two threads which ask for it both make one
        return make()

    monkeypatch.setattr(helpers, "_departed", cache(make_slowly))
    with helpers.Helpers(1) as pool:
        departure = helpers.Departure()
        pool.submit(int)
        time.sleep(0.05)
        departure.set()
        assert pool.submit(departure.is_set).result()
