"""The commands in the README and in examples/ work as typed, and the manual's links lead somewhere."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def run(script, url, folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    command = ["bash", "-ec", script.replace("localhost:8000", url).replace("curl ", "curl --fail ")]
    environment = os.environ | {"no_proxy": "*"}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    ).stdout


def assert_shows(answer, shown):
    if isinstance(shown, dict):
        for key, value in shown.items():
            assert_shows(answer[key], value)
    elif isinstance(shown, list):
        for found, value in zip(answer, shown, strict=True):
            assert_shows(found, value)
    else:
        assert (round(answer, 3) if isinstance(answer, float) else answer) == shown


ESTIMATE, ANALYZE = (block for block in blocks(README, "sh") if block.startswith("curl"))


def test_the_first_request_gives_the_answer_shown(live_server, tmp_path):
    assert_shows(json.loads(run(ESTIMATE, live_server, tmp_path)), json.loads(blocks(README, "json")[0]))


def test_the_analysis_finds_the_relation_in_the_picture(live_server, tmp_path):
    answer = json.loads(run(ANALYZE, live_server, tmp_path))
    assert answer["relation"]["equation"] == "log(Brent) = 1.107 × log(WTI) − 0.40"


@pytest.mark.parametrize("page", ["README.md", "docs/python-client.md"])
def test_the_python_examples_run(live_server, page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(blocks((ROOT / page).read_text(), "python")[0].replace("http://127.0.0.1:8000", live_server), {})
    assert "× log(WTI) − 0.40" in capsys.readouterr().out


def test_the_examples_run(live_server, tmp_path):
    output = run(blocks((ROOT / "examples/README.md").read_text(), "sh")[0], live_server, tmp_path)
    assert '"p_value"' in output and '"status"' in output
    assert "<svg" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_to_pages_and_headings(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        titles = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE) if heading else [""]
        assert heading in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles], (
            target
        )
