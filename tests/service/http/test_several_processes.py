"""The API on more than one core is still one service."""

import json
import signal
import socket
from contextlib import contextmanager
from http.client import HTTPConnection

import httpx
import psutil
import pytest

from cointegrate.engine.core.parallel import cpu_quota
from tests.service.calls import pair, refused
from tests.service.processes import eventually, has_exited

KEY = {"Authorization": "Bearer key"}


@contextmanager
def frozen(process):
    """Meanwhile the other process gets every new connection."""
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def test_two_processes_share_keys_limits_and_metrics_and_stop_together(launch):
    limits = {"threads": 1, "max_waiting_requests": 0, "max_request_seconds": 1e6, "max_job_seconds": 1e6}
    service = launch("serve", workers=0, api_processes=2, api_keys="other,key", **limits)
    first = psutil.Process(service.process.pid)
    second = psutil.Process(service.wait_for("api process ready")[0]["pid"])
    address = service.url.removeprefix("http://")

    def ask(path, body=None, headers=KEY):
        method = "POST" if body else "GET"
        return httpx.request(
            method, service.url + path, content=body, headers=headers, timeout=120, trust_env=False
        )

    heavy = json.dumps(pair(5000) | {"methods": [{"name": "bootstrap_lr", "draws": 99_999}] * 100})
    light, counted = json.dumps(pair()), 'requests_total{route="/v1/estimate",status="200"} 2.0'
    with frozen(first):
        refused(ask("/v1/estimate", light, {}), 401, "unauthorized")
        assert ask("/v1/estimate", light).status_code == 200
        holder = HTTPConnection(address)
        holder.request("POST", "/v1/compare", heavy, KEY)
        eventually(lambda: 'pending_requests{pool="compute"} 1.0' in ask("/metrics").text)
    with frozen(second):
        refused(ask("/v1/compare", heavy), 503, "overloaded")
        assert ask("/v1/estimate", light).status_code == 200
        assert counted in ask("/metrics").text

    second.kill()
    second = psutil.Process(service.wait_for("api process ready", 2)[1]["pid"])
    with frozen(first):
        metrics = ask("/metrics").text
        assert counted in metrics
        assert 'pending_requests{pool="compute"} 0.0' in metrics
        under_way = HTTPConnection(address, timeout=120)
        under_way.request("POST", "/v1/estimate", light[:10], KEY | {"Content-Length": str(len(light))})
        ask("/health")

    def port_is_closed():
        with socket.socket() as probe:
            return probe.connect_ex((under_way.host, under_way.port))

    service.process.terminate()
    eventually(port_is_closed)
    under_way.send(light[10:].encode())
    assert under_way.getresponse().status == 200
    assert service.process.wait(120) == 0
    assert has_exited(second)
    assert "Traceback" not in service.log_file.read_text()


def test_no_process_outlives_the_first(launch):
    service = launch("serve", workers=0, api_processes=2)
    second = psutil.Process(service.wait_for("api process ready")[0]["pid"])
    service.process.send_signal(signal.SIGKILL)
    eventually(lambda: has_exited(second))


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/pod/app", {"pod/cpu.max": "200000 100000", "pod/app/cpu.max": "max 100000"}, 2),
        (
            "2:cpu,cpuacct:/docker/1",
            {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            0.5,
        ),
        ("1:cpu:/\n0::/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, float("inf")),
    ],
)
def test_a_containers_quota_is_read(tmp_path, groups, files, cores):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()} | {"proc/self/cgroup": groups}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cpu_quota(tmp_path) == cores
