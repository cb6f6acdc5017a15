"""Each test starts a process of its own, with two small kernels in place of the engine's."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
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


def test_kernels_work_where_no_cache_can_be_written(run, tmp_path):
    (blocker := tmp_path / "__pycache__").write_text("a file stops even root from making this folder")
    assert run(HOME=str(blocker), XDG_CACHE_HOME=str(blocker)) == "4.0 0 True\n"
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("place", ["beside the code", "NUMBA_CACHE_DIR", "the user's cache"])
def test_an_upgrade_of_a_helper_replaces_the_cached_kernels_that_call_it(run, tmp_path, place):
    package = tmp_path / "cointegrate"
    engine = shutil.copytree(
        ROOT / "engine", package / "engine", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "__init__.py").touch()
    helper, kernel = KERNELS.split('@compiled("f8(f8)")')
    (engine / "helper.py").write_text(helper)
    (engine / "kernel.py").write_text(f'from .helper import *\n@compiled("f8(f8)"){kernel}')
    (tmp_path / "kernels.py").write_text("from cointegrate.engine.kernel import quadruple")
    variables = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home"))
    if place == "NUMBA_CACHE_DIR":
        variables[place] = str(tmp_path / "cache")
    elif place == "the user's cache":
        (engine / "__pycache__").write_text("as in a read-only install")

    assert run(**variables) == "4.0 0 True\n"  # compiled at its first call, not at its import
    (engine / "helper.py").write_text(helper.replace("2 * value", "3.0 * value"))
    assert [run(**variables), run(**variables)] == ["9.0 0 True\n", "9.0 0 False\n"]
    assert sorted(file.suffix for file in tmp_path.rglob("*.nb?")) == [".nbc", ".nbi"]
