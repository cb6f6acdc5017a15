"""What needs no server also runs on Windows and macOS."""

import os
import subprocess
import sys

from tests.service.calls import as_csv, pair

# The libraries come first, since they would find other ways on a real Windows.
AS_ON_WINDOWS = """
import os, signal, sys, warnings
import arch.unitroot, httpx, matplotlib.figure, numba, pandas, rich.progress, threadpoolctl, typer
for name in ("sched_getaffinity", "fork", "setpriority", "getpriority", "killpg", "memfd_create"):
    vars(os).pop(name, None)
for name in ("SIGKILL", "SIGHUP", "SIGALRM", "pthread_sigmask"):
    delattr(signal, name)
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "grp", "termios", "uvloop"]))
not_installed = ["dbos", "fastapi_offline", "prometheus_client", "psycopg", "sqlalchemy", "uvicorn"]
sys.modules.update(dict.fromkeys(not_installed))
warnings.filterwarnings("error", category=EncodingWarning, module="cointegrate")

import cointegrate
from cointegrate.service.cli import main
print(cointegrate.test(sys.argv[2], y="y−β"))
cointegrate.Client().close()
main()
"""


def test_functions_and_commands_print_to_cp1252_and_need_nothing_of_posix(tmp_path):
    series = dict(zip(["y−β", "收入"], pair()["series"].values(), strict=True))
    (file := tmp_path / "data.csv").write_bytes(as_csv(series))
    run = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-c", AS_ON_WINDOWS, "estimate", file],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
    )
    assert run.returncode == 0, run.stderr
    assert run.stdout.count("y-beta") >= 2
    assert "\\u6536\\u5165" in run.stdout
