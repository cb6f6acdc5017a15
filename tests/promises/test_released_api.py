"""A program written against the first release keeps working."""

import copy
import inspect
import json
from pathlib import Path

import pytest
import typer

import cointegrate
from cointegrate.service.cli import app
from cointegrate.service.settings import Settings
from tests.promises.narrowing import Comparison

# Never regenerate it.
RELEASED = json.loads((Path(__file__).parents[2] / "openapi" / "released.json").read_text(encoding="utf-8"))
_DELIVERY = "html json format url api-key"
_ON_FILES = (
    f"{_DELIVERY} y x trend transform exog seasonal missing day-first month-first decimal encoding delimiter "
    "sheet header-row date-column name-column ignore-columns na-values frequency join"
)
FLAGS = {
    "analyze": f"level significance seed {_ON_FILES}",
    "estimate": f"method level null {_ON_FILES}",
    "test": f"test significance {_ON_FILES}",
    "screen": f"test top direction {_ON_FILES}",
    "study": f"replications seed {_DELIVERY}",
    "serve": "host port data-dir workers no-auth",
    "worker": "data-dir workers",
}
VARIABLES = """
host port api_keys no_auth cors_origins log_level drain_seconds data_dir database_url workers idle_poll_seconds
worker_timeout_seconds retention_days max_queued_jobs threads max_waiting_requests max_body_bytes max_json_depth
max_json_values max_observations max_regressors max_request_seconds max_job_seconds max_megabytes
"""
_ON_DATA = (
    "analyze",
    "report",
    "estimate",
    "compare",
    "test",
    "screen",
    "rolling",
    "calibrate",
    "filter",
    "correlogram",
)
ARGUMENTS = {
    "Client": dict.fromkeys(_ON_DATA, "data options")
    | {"__init__": "url api_key timeout retries transport", "read": "files options", "job": "job_id"}
    | {"simulate": "designs options", "study": "name options", "studies": "", "close": "", "__enter__": ""},
    "Job": {"wait": "timeout on_progress", "status": "", "report": "", "cancel": "", "delete": ""},
    "Result": {"to_dict": "", "to_frame": ""},
    "ProblemError": {"__init__": "status code detail errors"},
}


def test_the_openapi_document_removes_and_narrows_nothing(client):
    assert list(Comparison(RELEASED, client.get("/openapi.json").json()).faults()) == []


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda paths, _: paths.pop("/v1/filter"), "post /v1/filter: removed"),
        (lambda paths, _: paths["/v1/tables"]["post"]["parameters"].pop(), "query join: removed"),
        (
            lambda paths, _: paths["/v1/test"]["post"]["responses"]["200"]["content"].pop("text/csv"),
            "text/csv",
        ),
        (lambda _, models: models["Wald"]["properties"].pop("df"), "wald: df: removed"),
        (lambda _, models: models["Pair"]["required"].pop(), "half_life: no longer promised"),
        (lambda _, models: models["ScreenRequest"]["required"].append("top"), "top: now required"),
        (lambda _, models: models["ScreenRequest"]["properties"]["top"].update(maximum=9), "top: maximum"),
        (lambda _, models: models["FilterRequest"]["properties"]["trend"]["enum"].pop(), "takes ctt"),
        (lambda _, models: models["RollingRequest"]["properties"]["window"]["anyOf"].pop(), "takes null"),
        (
            lambda _, models: models["Restriction"]["properties"]["value"].update(type="integer"),
            "takes number",
        ),
        (lambda _, models: models["Method-Input"]["anyOf"][0]["oneOf"].pop(), "takes bootstrap_lr"),
        (lambda _, models: models["DynamicOls"]["properties"].pop("leads"), "leads: removed"),
    ],
)
def test_the_comparison_sees_each_kind_of_break(spoil, words):
    spoilt = copy.deepcopy(RELEASED)
    spoil(spoilt["paths"], spoilt["components"]["schemas"])
    assert any(words in fault for fault in Comparison(RELEASED, spoilt).faults())


@pytest.mark.parametrize("command", FLAGS)
def test_the_released_flags_remain(command):
    parameters = typer.main.get_command(app).commands[command].params
    spellings = {spelling for each in parameters for spelling in (*each.opts, *each.secondary_opts)}
    assert {f"--{flag}" for flag in FLAGS[command].split()} <= spellings


def test_the_released_variables_remain():
    assert set(VARIABLES.split()) <= set(Settings.model_fields)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_the_released_python_names_keep_their_arguments(name):
    for method, arguments in ARGUMENTS[name].items():
        parameters = inspect.signature(getattr(getattr(cointegrate, name), method)).parameters
        assert [each for each in parameters if each in arguments.split()] == arguments.split(), method
