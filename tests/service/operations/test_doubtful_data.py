"""Regressors that repeat each other, relations solved for the wrong series, and times on the local clock."""

import numpy as np
import pandas as pd
import pytest

from tests.service.operations.support import answer, codes, relation, walks

PAIR = relation(k=1)
SEEDS = range(1, 13)


def check_weak_normalisation(client, route, options, samples):
    """The warning rests on a test at 10%, so some samples escape it. The order that it suggests must be sound."""
    warned = 0
    for series in samples:
        for each in answer(client, route, series=series, **options)["suggestions"]:
            if "y" in each["options"]:
                warned += 1
                mended = answer(client, route, series=series, **options, **each["options"])
                assert "weak_normalisation" not in codes(mended)
    assert warned >= len(samples) / 2


@pytest.mark.parametrize(
    ("route", "options"),
    [
        ("estimate", {"method": "johansen"}),
        ("estimate", {"method": {"name": "bootstrap_lr", "draws": 19}}),
        ("compare", {"methods": ["fmols", "johansen"]}),
        ("rolling", {"method": "johansen", "step": 30}),
        ("test", {"test": {"name": "johansen", "p_value_method": "asymptotic"}}),
        ("vecm", {"rank": 1, "draws": 0}),
    ],
)
def test_a_relation_solved_for_an_outsider(client, route, options):
    check_weak_normalisation(client, route, options, [{"z": walks(seed)["s0"]} | PAIR for seed in SEEDS])


@pytest.mark.parametrize(
    ("route", "options"),
    [("vecm", {"rank": 2, "draws": 0}), ("estimate", {"method": {"name": "johansen", "rank": 2}})],
)
def test_two_relations_cannot_be_solved_for_the_series_of_one(client, route, options):
    others = [dict(zip("ab", relation(seed, k=1).values(), strict=True)) for seed in SEEDS]
    check_weak_normalisation(client, route, options, [PAIR | other for other in others])


@pytest.mark.parametrize(
    ("route", "options"),
    [
        ("estimate", {}),
        ("vecm", {"draws": 0}),
        ("panel/estimate", {"units": ["a"] * 60 + ["b"] * 60, "method": "mean_group"}),
    ],
)
def test_a_rounded_total_is_named_with_its_parts(client, route, options):
    series = relation(k=3)
    assert "nearly_collinear" not in codes(answer(client, route, series=series, **options))
    series["total"] = np.add(series["x1"], series["x3"]).round(2).tolist()
    notes = {
        each["code"]: each["message"] for each in answer(client, route, series=series, **options)["warnings"]
    }
    assert notes["nearly_collinear"].startswith("'x1', 'x3', 'total' are")


@pytest.mark.parametrize(
    ("zone", "start"),
    [("America/New_York", "2024-03-08"), ("Europe/London", "2024-10-25"), ("Asia/Tokyo", "2024-03-08")],
)
def test_a_time_without_an_offset_is_on_the_clock_of_the_data(client, zone, start):
    index = [each.isoformat() for each in pd.date_range(start, periods=120, freq="h", tz=zone)]
    clocks = [index[row][:16].replace("T", " ") for row in (5, 70)]
    last_day = index[80][:10]
    found = answer(client, "estimate", series=PAIR, index=index, outliers=clocks, end=last_day)
    assert found["outliers"] == [index[5], index[70]]
    assert found["sample"]["end"].startswith(f"{last_day}T23:00")
    index[80] = index[80][:19]
    assert answer(client, "estimate", series=PAIR, index=index)["sample"]["nobs"] == 120


def test_a_wandering_covariate_leaves_no_series_a_level_of_its_own(client):
    series = PAIR | {"z": walks(3)["s0"]}
    assert "given x1" in answer(client, "ardl", series=series, exog=["x1"], draws=99)["headline"]
    found = answer(client, "vecm", series=series, restricted_exog=["x1"], rank=2, draws=0)
    assert "every series is stationary" not in str(found["warnings"])
