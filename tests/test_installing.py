"""The package installs on other systems, and an upgrade leaves nothing of the old code in use."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from cointegrate.service.jobs.release import RELEASE

ROOT = Path(__file__).parents[1]


@pytest.fixture
def clone(tmp_path):
    """The source as git checks it out without links. In its folder, it hides the installed package."""
    (tmp_path / "cointegrate").mkdir()
    for file in ROOT.glob("cointegrate/*.py"):
        shutil.copy(file, tmp_path / "cointegrate")
    for name in ("engine", "service"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.nb?"))
        (tmp_path / "cointegrate" / name).write_text(f"../{name}")  # what git leaves in place of a link
    return tmp_path


def printed_in(folder, code):
    return subprocess.check_output([sys.executable, "-c", code], cwd=folder, text=True).strip()


def test_a_clone_without_links_can_be_imported(clone):
    code = "import cointegrate.engine; cointegrate.analyze; print(cointegrate.engine.__path__[0])"
    assert Path(printed_in(clone, code)).samefile(clone / "engine")


def test_the_release_of_jobs_follows_all_that_computes_them_and_nothing_else(clone):
    def release_after_editing(name):
        with (clone / name).open("a") as file:
            file.write("\n")
        return printed_in(clone, "from cointegrate.service.jobs.release import RELEASE; print(RELEASE)")

    assert release_after_editing("service/logs.py") == RELEASE
    names = [
        "engine/core/linalg.py",
        "engine/simulation/printed/marmol-1.json",
        "service/operations/registry.py",
        "service/tables/__init__.py",
    ]
    assert len({RELEASE, *map(release_after_editing, names)}) == 1 + len(names)


def requirements(system, machine):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    platform = {"sys_platform": system, "platform_machine": machine}
    listed = map(Requirement, project["dependencies"])
    return {each.name: each.specifier for each in listed if not each.marker or each.marker.evaluate(platform)}


@pytest.mark.parametrize("machine", ["AMD64", "ARM64"])
def test_windows_gets_nothing_that_needs_psycopg(machine):
    left_out = requirements("linux", "x86_64").keys() - requirements("win32", machine).keys()
    assert {"psycopg", "dbos"} <= left_out


def test_only_intel_macs_get_the_last_numba_with_wheels_for_them():
    assert list(requirements("darwin", "x86_64")["numba"].filter(["0.62.1", "0.63.0"])) == ["0.62.1"]
    for platform in [("darwin", "arm64"), ("linux", "x86_64"), ("win32", "AMD64")]:
        assert "0.62.1" not in requirements(*platform)["numba"]
