"""The rules of the verdict, on p-values alone."""

from dataclasses import replace

import numpy as np
import pytest

from cointegrate.engine.analysis.verdict import Grounds, covariates

NOTHING = {
    "combined": 0.5,
    "declared": np.nan,
    "trace": [0.5, 0.5, 0.5],
    "textbook": np.nan,
    "checks": [0.5, 0.5, np.nan],
    "adf": [0.5, 0.5, 0.5],
    "zero_slopes": False,
    "unbounded": False,
    "applicable": True,
    "with_breaks": np.nan,
}
LEANING = {"combined": 0.01, "adf": [0.08, 0.5, 0.5], "zero_slopes": True}
CASES = [
    ({}, "no_evidence", 0),
    ({"combined": 0.05}, "cointegrated", 1),
    ({"combined": 0.01, "trace": [0.01, 0.01, 0.01]}, "cointegrated", 2),
    ({"combined": 0.01, "trace": [0.2, 0.01, 0.5]}, "cointegrated", 1),
    ({"combined": 0.09}, "inconclusive", 0),
    ({"trace": [0.01, 0.01, 0.5]}, "inconclusive", 0),
    ({"textbook": 0.04}, "inconclusive", 0),
    ({"checks": [0.01, 0.5, np.nan]}, "no_evidence", 0),
    ({"checks": [0.01, 0.01, np.nan]}, "inconclusive", 0),
    ({"combined": 0.01, "declared": 0.3}, "inconclusive", 0),
    ({"combined": 0.01, "declared": 0.03}, "cointegrated", 1),
    ({"combined": 0.01, "declared": 0.08}, "cointegrated", 1),
    ({"declared": 0.01}, "inconclusive", 0),
    (LEANING, "inconclusive", 0),
    (LEANING | {"zero_slopes": False}, "cointegrated", 1),
    (LEANING | {"trace": [0.01, 0.01, 0.5]}, "cointegrated", 2),
    ({"combined": 0.04, "with_breaks": 0.5}, "cointegrated", 1),
    ({"combined": 0.045, "with_breaks": 0.5}, "inconclusive", 0),
    ({"with_breaks": 0.02}, "cointegrated", 1),
    ({"with_breaks": 0.03}, "inconclusive", 0),
    ({"with_breaks": 0.06}, "no_evidence", 0),
    ({"with_breaks": 0.01, "declared": 0.01}, "cointegrated", 1),
    ({"with_breaks": 0.01, "zero_slopes": True}, "inconclusive", 0),
    ({"combined": 0.01, "applicable": False}, "not_applicable", 0),
]


def grounds_of(*cases):
    return Grounds(0.05, **{name: np.array([(NOTHING | case)[name] for case in cases]) for name in NOTHING})


def test_each_replication_of_a_batch_gets_its_own_verdict_and_rank():
    cases, verdicts, ranks = zip(*CASES, strict=True)
    grounds = grounds_of(*cases)
    assert (tuple(grounds.verdict()), tuple(grounds.rank())) == (verdicts, ranks)


def test_a_lone_x_with_an_unbounded_slope_may_be_stationary_by_itself():
    pair = {"combined": 0.01, "trace": [0.01, 0.5], "adf": [0.5, 0.08]}
    grounds = grounds_of(pair, pair | {"unbounded": True})
    assert grounds.stationary_alone().tolist() == [[False, False], [False, True]]


@pytest.mark.parametrize(
    ("orders", "moved"),
    [(["I(1)", "I(0)", "unclear", "I(2)"], [1, 3]), (["I(1)", "I(0)"], []), (["I(2)", "I(2)", "I(0)"], [2])],
)
def test_series_of_another_order_become_covariates_if_two_others_remain(orders, moved):
    assert covariates(orders) == moved


@pytest.mark.parametrize(
    ("further", "verdict", "rank"),
    [
        ({"among_x": 0.3}, "cointegrated", 2),
        ({"among_x": 0.01, "given_x": 0.5}, "no_evidence", 0),
        ({"among_x": 0.01, "given_x": 0.08}, "inconclusive", 0),
        ({"among_x": 0.08, "given_x": 0.5}, "inconclusive", 0),
        ({"among_x": 0.01, "given_x": 0.04}, "cointegrated", 2),
        ({"among_x": 0.01, "given_x": 0.5, "exclusion": 0.0005}, "cointegrated", 2),
        ({"among_x": 0.0, "given_x": 0.01, "derived": 1}, "cointegrated", 1),
        ({"theory": 0.3}, "inconclusive", 0),
    ],
)
def test_a_relation_must_hold_y_and_any_slopes_that_theory_gives(further, verdict, rank):
    grounds = replace(grounds_of({"combined": 0.01, "trace": [0.01, 0.01, 0.5]}), **further)
    assert (grounds.verdict()[0], grounds.rank()[0]) == (verdict, rank)


def test_a_theory_decides_by_itself():
    verdicts = [replace(grounds_of({}), theory=p).verdict()[0] for p in (0.05, 0.08, 0.3)]
    assert verdicts == ["cointegrated", "inconclusive", "no_evidence"]
