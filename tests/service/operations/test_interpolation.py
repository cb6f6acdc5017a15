"""`"missing": "interpolate"` beside seasons, events and `exog`."""

import numpy as np
import pytest

from cointegrate.service.operations.data import DataFields
from cointegrate.service.operations.prepare import assign_roles, prepare
from tests.service.operations.support import answer, quarters, refusal, walks

TIME, WALKS = np.arange(120), np.array(list(walks(count=3).values()))
NOISE = np.random.default_rng(1).normal(size=120)
SEASONS = np.outer([30, -30, 15], (TIME % 4 == 1) - 0.25)
EVENTS = np.random.default_rng(2).normal(0, 20, (3, 3)) @ [TIME >= 50, TIME == 80, NOISE]
TERMS = {"seasonal": 4, "breaks": [51], "outliers": [81], "exog": ["w"], "exog_enters": "levels"}


def body(values, **fields):
    gaps = np.zeros(values.shape, bool)
    gaps[:, [9, 49, 50, 81]], gaps[0, [21, 22]], gaps[2, 101] = True, True, True
    series = dict(zip("abc", np.where(gaps, None, values).tolist(), strict=True))
    exog = {name: NOISE.tolist() for name in fields.get("exog", ())}
    return {"series": series | exog, "missing": "interpolate"} | fields


def filled(values, **fields):
    request = DataFields(**body(values, **fields))
    return prepare(request, assign_roles(request)).sample.levels.values[0]


def test_without_terms_the_line_is_straight():
    assert filled(WALKS, trend="ct")[0, 20:24] == pytest.approx(np.linspace(*WALKS[0, [20, 23]], 4))


def test_interpolated_values_move_with_the_terms():
    moved = filled(WALKS + SEASONS + EVENTS, **TERMS)
    np.testing.assert_allclose(moved - filled(WALKS, **TERMS), SEASONS + EVENTS, atol=1e-9)


@pytest.mark.parametrize(
    ("route", "fields", "figures"),
    [
        ("vecm", {"rank": 1, "draws": 0}, lambda result: result["eigenvalues"]),
        ("estimate", {"method": "fmols"}, lambda result: result["coefficients"]["b"]["conf_int"]),
        (
            "screen",
            {"test": {"name": "engle_granger", "draws": 200}, "holdout": 0.3},
            lambda result: [pair["statistic"] for pair in result["pairs"]],
        ),
    ],
)
def test_declared_effects_move_no_statistic(client, route, fields, figures):
    plain, moved = (
        figures(answer(client, route, **body(values, **TERMS, **fields)))
        for values in (WALKS, WALKS + SEASONS + EVENTS)
    )
    assert plain and moved == pytest.approx(plain)


def test_the_analysis_interpolates_around_the_seasons_that_it_finds(client):
    found = answer(client, "analyze", **body(WALKS + SEASONS, index=quarters(120)))
    told = answer(client, "analyze", **body(WALKS, index=quarters(120), seasonal=4))
    assert found["seasonal"] == 4
    slopes = [each["estimates"][0]["coefficients"]["b"]["estimate"] for each in (found, told)]
    assert slopes[0] == pytest.approx(slopes[1]) and found["verdict"] == told["verdict"]


def test_too_few_observed_values_are_refused_by_name(client):
    request = body(WALKS, seasonal=12)
    request["series"]["b"][5:-5] = [None] * 110
    problem = refusal(client, "estimate", **request)
    assert problem["code"] == "too_few_observations" and "'b'" in problem["detail"]
