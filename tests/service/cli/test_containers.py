"""The service starts and stops under what Docker and Kubernetes impose."""

import shutil
import signal
import subprocess
import sys

import psutil
import pytest

import cointegrate
from cointegrate.service.settings import Settings
from tests.service.calls import pair
from tests.service.processes import eventually

# What Kubernetes sets in every pod for the Services `cointegrate` and `cointegrate-api`.
SERVICE_LINKS = {
    f"{service}_{name}": value
    for service in ("COINTEGRATE", "COINTEGRATE_API")
    for name, value in {
        "SERVICE_HOST": "127.0.0.1",
        "SERVICE_PORT": "80",
        "SERVICE_PORT_HTTP": "80",
        "PORT": "tcp://127.0.0.1:80",
        "PORT_80_TCP": "tcp://127.0.0.1:80",
        "PORT_80_TCP_PROTO": "tcp",
        "PORT_80_TCP_PORT": "80",
        "PORT_80_TCP_ADDR": "127.0.0.1",
    }.items()
}
AS_PROCESS_1 = ["unshare", "--map-root-user", "--pid", "--kill-child"]
# Root can write anywhere, so this takes /tmp and the working folder off Python's list instead.
WITHOUT_TMP = """
import os, tempfile
tempfile._candidate_tempdir_list = lambda: [os.environ["TMPDIR"]]
from cointegrate.service.cli import main
main()
"""
PRINT_THE_SETTINGS = """
import sys
from cointegrate.service.cli import main
def show(settings):
    print(settings.host, settings.port, settings.workers, settings.no_auth)
    sys.exit()
sys.modules["cointegrate.service.cli.serve"]._start_workers = show
main()
"""


@pytest.fixture
def in_kubernetes(monkeypatch):
    for name, value in SERVICE_LINKS.items():
        monkeypatch.setenv(name, value)


def settings_of_serve(*flags):
    return subprocess.check_output([sys.executable, "-c", PRINT_THE_SETTINGS, "serve", *flags], text=True)


def test_the_variables_of_a_kubernetes_service_are_not_settings(in_kubernetes):
    assert Settings() == Settings.model_construct()
    assert settings_of_serve("--workers", "1") == "127.0.0.1 8000 1 False\n"


def test_a_flag_overrides_its_variable_and_leaves_the_others(monkeypatch):
    for name, value in {"PORT": "81", "WORKERS": "3", "NO_AUTH": "1"}.items():
        monkeypatch.setenv(f"COINTEGRATE_{name}", value)
    assert settings_of_serve("--port", "0") == "127.0.0.1 0 3 True\n"


def test_the_functions_obey_the_limits_and_read_no_setting_of_the_server(in_kubernetes, monkeypatch):
    for name in ("HOST", "LOG_LEVEL", "DATABASE_URL", "WORKERS", "ROOT_PATH", "MAX_QUEUED_JOBS"):
        monkeypatch.setenv(f"COINTEGRATE_{name}", "nonsense")
    series = pair()["series"]
    assert cointegrate.estimate(series, method="ols").sample.nobs > 20
    monkeypatch.setenv("COINTEGRATE_MAX_OBSERVATIONS", "20")
    with pytest.raises(cointegrate.ProblemError, match="MAX_OBSERVATIONS"):
        cointegrate.estimate(series, method="ols")


@pytest.mark.parametrize("command", ["serve", "worker"])
def test_sigterm_ends_process_1_while_it_starts(command, tmp_path, monkeypatch):
    if not shutil.which("unshare") or subprocess.run([*AS_PROCESS_1, "true"]).returncode:
        pytest.skip("needs a PID namespace")
    monkeypatch.setenv("COINTEGRATE_PORT", "0")
    words = [*AS_PROCESS_1, sys.executable, "-m", "cointegrate.service.cli", command, "--workers", "1"]
    log = tmp_path / "log"
    with log.open("w") as stream, subprocess.Popen(words, cwd=tmp_path, stderr=stream) as namespace:
        try:
            eventually(lambda: '"starting"' in log.read_text())
            psutil.Process(namespace.pid).children()[0].terminate()
            eventually(lambda: namespace.poll() is not None or '"worker ready"' in log.read_text())
            assert namespace.poll() in (0, 128 + signal.SIGTERM)
        finally:
            namespace.kill()


def test_reports_are_made_where_neither_home_nor_tmp_can_be_written(launch, tmp_path, monkeypatch):
    (blocker := tmp_path / "read-only").write_text("a file stops even root from making this folder")
    for name in ("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "MPLCONFIGDIR", "TMPDIR"):
        monkeypatch.setenv(name, str(blocker))
    service = launch("serve", launcher=("-c", WITHOUT_TMP), workers=0)
    assert "<svg" in service.http.post("/v1/correlogram", json=pair(), headers={"Accept": "text/html"}).text
    xlsx = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
    assert service.http.post("/v1/estimate", json=pair(), headers={"Accept": xlsx}).content.startswith(b"PK")
    service.process.terminate()
    assert service.process.wait() == 0
