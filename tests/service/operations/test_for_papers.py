"""What papers print of a VECM and an ARDL model, and `orders` in either form."""

import numpy as np
import pandas as pd
import pytest

import cointegrate
from tests.service.operations.support import answer, refusal, relation

SERIES = relation(k=2)
LEVELS = {name: np.exp(0.02 * np.array(values)).tolist() for name, values in SERIES.items()}


@pytest.mark.parametrize("rank", [0, 1, 3])
def test_short_run_causality_is_the_wald_test_given_the_relations(client, rank):
    found = answer(client, "vecm", series=SERIES, rank=rank, lags=2, case=3, draws=0)
    levels = np.array(list(SERIES.values())).T
    changes = np.diff(levels, axis=0)
    beta = np.array([[each[name]["estimate"] for name in SERIES] for each in found["relations"]]).reshape(
        rank, 3
    )
    regressors = np.column_stack([changes[1:-1], changes[:-2], levels[2:-1] @ beta.T, np.ones(117)])
    full, without_x1 = (
        np.linalg.lstsq(columns, changes[2:, 0])[1][0]
        for columns in (regressors, np.delete(regressors, [1, 4], 1))
    )
    test = found["short_run_causality"]["x1"]["y"]
    assert (test["statistic"], test["df"]) == (pytest.approx(117 * (without_x1 / full - 1)), 2)


def test_short_run_causality_finds_the_direction_and_needs_a_lag(client):
    steps = np.random.default_rng(0).normal(size=(2, 150))
    steps[0, 1:] += 0.6 * steps[1, :-1]
    series = dict(zip("ab", steps.cumsum(axis=1).tolist(), strict=True))
    found = answer(client, "vecm", series=series, lags=1, rank=0, draws=99)["short_run_causality"]
    assert found["b"]["a"]["p_value"] <= 0.01 < found["a"]["b"]["p_value"]
    assert answer(client, "vecm", series=series, lags=0, draws=0)["short_run_causality"] == {}


def test_the_tables_of_a_vecm():
    result = cointegrate.vecm(LEVELS, transform="log", rank=1, lags=1, draws=19)
    assert all(title in result.to_markdown() for title in ("Maximum-eigenvalue tests", "Short-run causality"))
    assert f"| {result.ranks[0].max_eigenvalue.statistic:.2f}* |" in result.to_markdown("ranks")
    assert f"| log(x1) | −{-result.relations[0]['x1'].estimate:.4f} |" in result.to_markdown("estimates")
    assert r"$\Delta$log(y)" in result.to_latex("estimates")


def test_the_terms_of_an_ardl_model_keep_their_transform():
    result = cointegrate.ardl(LEVELS, transform="log", orders=[1, 1, 1], asymmetric=["x2"], draws=0)
    assert all(name in str(result) for name in ("log(y)[t-1]", "Δlog(x1)[t]", "log(x2)+"))
    assert f"| log(x1) | {result.long_run['x1'].estimate:.4f} |" in result.to_markdown("estimates")


@pytest.mark.parametrize(
    ("route", "field", "name"),
    [
        ("ardl", None, None),
        ("estimate", "method", "ecm"),
        ("test", "test", "bounds"),
        ("panel/estimate", "method", "pmg"),
    ],
)
@pytest.mark.parametrize("roles", [{}, {"y": "x2", "x": ["y", "x1"]}])
def test_orders_are_a_list_or_a_map(client, route, field, name, roles):
    body = {"series": SERIES, **roles} | {
        "ardl": {"draws": 0},
        "panel/estimate": {"units": ["a"] * 60 + ["b"] * 60},
    }.get(route, {})

    def with_orders(orders):
        return body | ({field: {"name": name, "orders": orders}} if field else {"orders": orders})

    by_name = answer(client, route, **with_orders({"x2": 2, "x1": 0, "y": 1}))
    assert by_name == answer(client, route, **with_orders([2, 1, 0] if roles else [1, 0, 2]))
    for wrong in ([1, 1], {"y": 1, "nobody": 1}):
        assert "orders" in refusal(client, route, **with_orders(wrong))["detail"]


def test_the_table_of_a_panel():
    frame = pd.DataFrame(
        LEVELS, pd.MultiIndex.from_product([list("abc"), range(1980, 2020)], names=["unit", "year"])
    )
    result = cointegrate.panel_estimate(frame, transform="log", method={"name": "pmg", "orders": [1, 1, 1]})
    table = result.to_markdown("estimates")
    assert f"| log(x1) | {result.coefficients['x1']['estimate']:.4f}***" in table
    assert all(row in table for row in ("| Adjustment |", "| Units | 3 |", "| N | 117 |"))
