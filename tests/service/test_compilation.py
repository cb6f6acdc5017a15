"""Each test starts a process of its own, with two small kernels in place of the engine's."""

import os
import subprocess
import sys

import pytest

KERNELS = """
from cointegrate.engine.core.arrays import compiled

@compiled()
def double(value):
    return 2 * value

@compiled("f8(f8)")
def quadruple(value):
    return double(double(value))
"""
PROGRAM = """
from numba.core import event

with event.install_recorder("numba:compile") as compilations:
    import kernels

    at_import = len(compilations.buffer)
    print(kernels.quadruple(1), at_import, bool(compilations.buffer))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    plain = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-c", PROGRAM]
    return lambda **variables: subprocess.check_output(
        command, cwd=tmp_path, env=plain | variables, text=True
    )


def test_a_kernel_is_compiled_at_its_first_call_and_then_cached(run):
    assert [run(), run()] == ["4.0 0 True\n", "4.0 0 False\n"]


def test_kernels_work_where_no_cache_can_be_written(run, tmp_path):
    (blocker := tmp_path / "__pycache__").write_text("a file stops even root from making this folder")
    assert run(HOME=str(blocker), XDG_CACHE_HOME=str(blocker)) == "4.0 0 True\n"
    assert not list(tmp_path.rglob("*.nbi"))
