import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from cointegrate.service.cli import app
from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.settings import VERSION
from tests.service.calls import SMALL_SIMULATION, as_csv, pair
from tests.service.reports.results import of_example, study

DOLS = '{"name": "dols", "lags": 2}'


def cointegrate(*words, **details):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False, **details)


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "data.csv").write_bytes(as_csv(pair()["series"]))
    return path


@pytest.mark.parametrize(
    ("command", "flags", "query"),
    [
        ("estimate", ["--method", DOLS, "--trend", "ct"], {"method": DOLS, "trend": "ct"}),
        ("test", ["--test", "adf", "--y", "inc", "--transform", "diff"], "test=adf&y=inc&transform=diff"),
        ("screen", ["--top", 1, "--date-column", "year"], "top=1&date_column=year"),
    ],
)
def test_the_answer_is_the_apis_here_and_on_a_service(client, live_server, file, command, flags, query):
    expected = client.post(f"/v1/{command}", params=query, content=file.read_bytes()).json()
    assert json.loads(cointegrate(command, file, *flags, "--json").stdout) == expected
    assert json.loads(cointegrate(command, file, *flags, "--json", "--url", live_server).stdout) == expected
    assert (
        cointegrate(command, file, *flags, "--url", live_server).stdout
        == cointegrate(command, file, *flags).stdout
    )


def test_analyze_prints_the_verdict_first_and_writes_the_report(file, tmp_path):
    run = cointegrate("analyze", file, "--html", tmp_path / "out.html")
    assert run.stdout.startswith("There is evidence that cons and inc")
    assert "bootstrap_lr  inc" in run.stdout
    assert "<svg" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_table_for_a_paper_comes_alone(file):
    latex = cointegrate("estimate", file, "--paper", "estimates").stdout
    assert latex.count(r"\begin{table}") == 1 and "Long-run estimates: cons" in latex
    markdown = cointegrate("estimate", file, "--paper", "estimates", "--format", "markdown").stdout
    assert markdown.startswith("### Long-run estimates: cons")


def test_files_come_from_standard_input_or_are_joined(file, tmp_path):
    whole = cointegrate("estimate", file, "--format", "csv").stdout
    assert whole.startswith("method,term,")
    assert cointegrate("estimate", "-", "--format", "csv", input=file.read_bytes()).stdout == whole
    for name, values in pair()["series"].items():
        (tmp_path / name).write_bytes(as_csv({name: values}))
    assert cointegrate("estimate", tmp_path / "cons", tmp_path / "inc", "--format", "csv").stdout == whole


def test_names_are_neither_markup_nor_control_codes():
    cons, inc = pair()["series"].values()
    request = json.dumps({"series": {"a\x1b[2Jb": cons, "[red]x[/b] :smile:": inc}})
    printed = cointegrate("estimate", "-", input=request).stdout
    assert "\n[red]x[/b] :smile:  " in printed
    assert "\x1b" not in printed


def test_a_study_gives_one_result_here_and_on_a_service(live_server):
    words = ("study", "marmol-1", "--replications", 60, "--json")
    for where in ([], ["--url", live_server]):
        assert json.loads(cointegrate(*words, *where).stdout) == study().model_dump(mode="json")
    assert "marmol-8" in cointegrate("study").stdout


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--x", "wealth"], 1, "'wealth'"),
        (["--transform", "log"], 1, "See --transform"),
        (["--method", "fmol"], 1, "'fmols'"),
        (["--method", "{name: dols}"], 2, "Not valid JSON"),
        (["--header-row", "first"], 1, "See --header-row"),
        (["--html", "no/such/folder/out.html"], 2, "no folder"),
        (["--json", "--format", "csv"], 2, "exclude"),
        (["--paper", "unit_roots"], 1, "only estimates"),
        (["--paper", "estimates", "--json"], 2, "latex or markdown"),
        (["--url", "ftp://127.0.0.1"], 1, "No answer from"),
        (["missing.csv"], 2, "does not exist"),
    ],
)
def test_errors_are_words_on_standard_error(file, flags, status, words):
    run = cointegrate("estimate", file, *flags)
    assert (run.exit_code, run.stdout) == (status, "")
    assert words in run.stderr


def test_a_services_refusal_reads_as_the_local_one(file, live_server):
    words = ("estimate", file, "--x", "wealth")
    remote = cointegrate(*words, "--url", live_server)
    assert (remote.exit_code, remote.stderr) == (1, cointegrate(*words).stderr)


def test_a_terminal_gets_a_progress_bar():
    terminal = {"TTY_COMPATIBLE": "1", "TERM": "xterm"}
    assert "100%" in cointegrate("study", "marmol-1", "--replications", 60, "--json", env=terminal).stderr


def test_a_terminal_is_told_each_stage_of_an_analysis(file):
    shown = cointegrate("analyze", file, "--json", env={"TTY_COMPATIBLE": "1", "TERM": "xterm"}).stderr
    assert 0 < shown.index("Testing for a relation") < shown.index("Estimating")


def test_a_command_loads_neither_arch_nor_the_other_operations(file):
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules))\n"
    code += "from cointegrate.service.cli import main; main()"
    command = [sys.executable, "-c", code, "analyze", file]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "cointegrate.service.operations.analyze.run" in loaded
    assert not loaded & {"arch", "statsmodels", "matplotlib", "cointegrate.service.operations.ardl.run"}


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cointegrate.service.cli", "analyze", "--help"]
    run = subprocess.run(
        command, capture_output=True, text=True, check=True, env=os.environ | {"TERM": "dumb"}
    )
    assert "--day-first" in run.stdout
    assert not {"numpy", "pandas", "numba"} & {
        line.rpartition("|")[2].strip() for line in run.stderr.splitlines()
    }


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_is_a_command_with_a_flag_for_each_field(name):
    example = dict(OPERATIONS[name].request.model_json_schema()["examples"][0])
    data = {key: example.pop(key) for key in ("series", "index", "units") if key in example}
    flags = [
        f"--{'' if value else 'no-'}{key.replace('_', '-')}"
        if isinstance(value, bool)
        else f"--{key.replace('_', '-')}={value if isinstance(value, str) else json.dumps(value)}"
        for key, value in example.items()
    ]
    run = cointegrate(*name.split("/"), "-", *flags, "--json", input=json.dumps(data))
    assert json.loads(run.stdout) == of_example(name).model_dump(mode="json")


def test_a_simulation_gives_one_result_here_and_on_a_service(live_server):
    here, there = (
        cointegrate("simulate", "-", "--json", *where, input=json.dumps(SMALL_SIMULATION)).stdout
        for where in ([], ["--url", live_server])
    )
    assert json.loads(here)["cells"] == json.loads(there)["cells"]


def test_the_version_is_shown():
    assert cointegrate("--version").stdout == f"cointegrate {VERSION}\n"
