"""Each suggestion is sent back, and must get an answer."""

import shlex

import numpy as np
import pytest
from typer.testing import CliRunner

import cointegrate
from cointegrate.service.cli import app
from cointegrate.service.client.connection import ProblemError
from tests.service.calls import as_csv
from tests.service.operations.support import answer, codes, refusal, relation, walks

ROWS = np.arange(120)
PAIR = {name: np.array(values) for name, values in relation(k=1).items()}
NOISE = np.random.default_rng(1).normal(size=(2, 120))
WALK = np.array(walks(5)["s0"])
QUICK = {"vecm": {"draws": 19}, "ardl": {"draws": 39}, "test": {"test": "engle_granger"}}


def data(**changed):
    return {"series": {name: np.asarray(values).tolist() for name, values in (PAIR | changed).items()}}


SEASONS = data(y=PAIR["y"] + 5 * (ROWS % 4 == 0)) | {"index": [f"{1990 + i // 4}Q{i % 4 + 1}" for i in ROWS]}
SPIKE = data(y=PAIR["y"] + 40 * (ROWS == 60))
GROWTH = data(**{name: np.exp(0.03 * (values + ROWS)) for name, values in PAIR.items()})
DUMMY = data(war=1.0 * (ROWS // 10 == 5))
DRIFT = data(y=WALK + ROWS)
GAP = data(y=[None if i == 50 else value for i, value in enumerate(PAIR["y"])])
PANEL = {"units": ["a"] * 120 + ["b"] * 120, "method": "mean_group"}
SLOW = {"name": "engle_granger", "lags": 1, "p_value_method": "asymptotic"}

# The route, its request, and options that must be suggested.
CASES = [
    *(
        (route, SEASONS, {"seasonal": 4})
        for route in ("estimate", "compare", "test", "vecm", "ardl", "rolling")
    ),
    *((route, SPIKE | {"outliers": [9]}, {"outliers": [9, "61"]}) for route in ("test", "vecm", "ardl")),
    ("test", data(y=PAIR["y"] + 40 * (ROWS >= 60)), {"breaks": ["61"]}),
    ("vecm", data(y=PAIR["y"] + 40 * (ROWS >= 60)) | {"draws": 0, "rank": 1}, {"breaks": ["61"], "rank": 1}),
    (
        "panel/estimate",
        PANEL | {"series": {name: each + each[::-1] for name, each in GROWTH["series"].items()}},
        {"transform": "log"},
    ),
    ("estimate", GROWTH, {"transform": "log"}),
    ("estimate", GROWTH | {"transform": {"y": "asinh"}}, {"transform": {"y": "asinh", "x1": "log"}}),
    ("test", data(x1=PAIR["x1"].cumsum()), {"transform": {"x1": "diff"}}),
    ("estimate", DUMMY, {"y": "y", "x": ["x1"], "exog": ["war"]}),
    ("vecm", DUMMY | {"variables": ["x1", "war", "y"]}, {"variables": ["x1", "y"], "exog": ["war"]}),
    ("estimate", data(twice=(2 * PAIR["x1"]).round(2)), {"y": "y", "x": ["x1"]}),
    ("test", DRIFT | {"test": SLOW}, {"test": SLOW | {"p_value_method": "bootstrap"}}),
    ("test", DRIFT | {"test": SLOW}, {"trend": "ct"}),
    ("ardl", DRIFT, {"trend": "ct"}),
    ("ardl", data(y=PAIR["y"] + 5 * NOISE[0], w=NOISE[0]) | {"exog": ["w"]}, {"exog_enters": "levels"}),
    ("vecm", data() | {"rank": 0, "draws": 0}, {"rank": 1}),
    ("vecm", data() | {"draws": 0}, {"draws": 399}),
    (
        "estimate",
        data(x1=PAIR["x1"] + 900) | {"method": "imols"},
        {"method": {"name": "imols", "origin": "first"}},
    ),
]


@pytest.mark.parametrize(("route", "body", "expected"), CASES)
def test_each_suggestion_runs_and_keeps_what_was_declared(client, route, body, expected):
    body = QUICK.get(route, {}) | body
    suggestions = answer(client, route, **body)["suggestions"]
    assert expected in [each["options"] for each in suggestions]
    for each in suggestions:
        assert each not in answer(client, route, **body | each["options"])["suggestions"] or each["route"]


@pytest.mark.parametrize(
    ("route", "body", "expected"),
    [
        ("estimate", GAP, {"missing": "drop"}),
        (
            "panel/estimate",
            PANEL | {"series": {name: each + each[::-1] for name, each in GAP["series"].items()}},
            {"missing": "interpolate"},
        ),
        (
            "ardl",
            data(y=PAIR["y"] + 99, x1=PAIR["x1"] - 99) | {"transform": "log"},
            {"transform": {"y": "log"}},
        ),
    ],
)
def test_an_error_suggests_ways_past_it(client, route, body, expected):
    body = QUICK.get(route, {}) | body
    suggestions = refusal(client, route, **body)["suggestions"]
    assert suggestions[0]["options"] == expected
    for each in suggestions:
        answer(client, route, **body | each["options"])


def test_the_data_are_mended_first_and_another_route_comes_last(client):
    body = SEASONS | data(y=WALK + 9 * (ROWS % 4 == 0) * 0.3, war=1.0 * (ROWS // 10 == 5))
    first, second, last = answer(client, "estimate", **body)["suggestions"]
    assert ("exog" in first["options"], second["options"], last["route"]) == (
        True,
        {"seasonal": 4},
        "/v1/analyze",
    )


def test_sound_data_get_no_suggestion_and_notes_keep_their_form(client):
    assert answer(client, "estimate", **data())["suggestions"] == []
    assert set(answer(client, "estimate", **SEASONS)["warnings"][0]) == {"code", "message", "severity"}


def test_no_series_is_moved_from_under_an_option_that_names_it(client):
    found = answer(client, "ardl", **DUMMY, draws=0, orders={"war": 0})
    assert "dummy_as_regressor" in codes(found)
    assert not any("exog" in each["options"] for each in found["suggestions"])


def test_the_flags_that_are_printed_run(tmp_path):
    path = tmp_path / "data.csv"
    path.write_bytes(as_csv(GROWTH["series"] | {"the war": DUMMY["series"]["war"]}))
    lines = CliRunner().invoke(app, ["estimate", str(path)]).output.splitlines()
    printed = [shlex.split(line) for line in lines if line.startswith("  --")]
    assert [flags[0] for flags in printed] == ["--y", "--transform"]
    for flags in printed:
        rerun = CliRunner().invoke(app, ["estimate", str(path), *flags])
        assert rerun.exit_code == 0, rerun.output
        assert shlex.join(flags) not in rerun.output


def test_python_results_errors_and_reports_show_them():
    result = cointegrate.estimate(GROWTH["series"])
    assert "transform='log'" in str(result)
    assert all("Take logs" in text for text in (result.to_html(), result.to_markdown(), result._repr_html_()))
    assert not cointegrate.estimate(GROWTH["series"], **result.suggestions[0].options).suggestions
    with pytest.raises(ProblemError, match="missing='drop'") as refused:
        cointegrate.estimate(GAP["series"])
    assert refused.value.suggestions[0].options == {"missing": "drop"}
