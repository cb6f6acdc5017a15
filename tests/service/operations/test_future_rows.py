"""Forecasts that take the future from the last rows of the table."""

import pandas as pd
import pytest

from tests.service.operations.support import answer, codes, refusal, relation

WHOLE = {name: [100 + value for value in values] for name, values in relation(nobs=64, k=2).items()}
PAST = {name: values[:60] for name, values in WHOLE.items()}
LATER = {name: values[60:] for name, values in WHOLE.items()}
VECM = {"restricted_exog": ["x2"], "rank": 1, "draws": 19, "transform": "log"}


def ending_early(*names):
    return WHOLE | {name: PAST[name] + [None] * 4 for name in names}


def test_ardl_takes_x_from_the_rows_without_y(client):
    options = {"draws": 0, "transform": "log_diff"}
    found = answer(client, "ardl", series=ending_early("y"), **options)
    given = answer(
        client, "ardl", series=PAST, future={name: LATER[name] for name in ("x1", "x2")}, **options
    )
    assert found["forecast"] == given["forecast"]
    assert codes(found) - codes(given) == {"sample_trimmed", "future_from_table"}


def test_future_values_that_are_given_come_before_the_table(client):
    found = answer(client, "ardl", series=ending_early("y"), future={"x1": [1, 2]}, draws=0)
    given = answer(client, "ardl", series=PAST, future={"x1": [1, 2], "x2": LATER["x2"][:2]}, draws=0)
    assert found["forecast"] == given["forecast"]


def test_a_vecm_forecasts_as_far_as_its_future_values_and_keeps_its_responses(client):
    found = answer(client, "vecm", series=ending_early("y", "x1"), **VECM)
    given = answer(client, "vecm", series=PAST, future_exog={"x2": LATER["x2"]}, **VECM)
    assert found["forecast"] == given["forecast"]
    assert found["forecast"]["y"]["index"] == ["61", "62", "63", "64"]
    assert len(found["impulse_responses"]["y"]["y"]["estimate"]) == 13


def test_a_horizon_beyond_the_future_values_is_refused_with_a_way_out(client):
    body = {"series": ending_early("y", "x1"), "horizon": 9, **VECM}
    suggestions = refusal(client, "vecm", **body)["suggestions"]
    assert [each["options"] for each in suggestions] == [{"horizon": 4}, {"forecast": False}]
    for each in suggestions:
        answer(client, "vecm", **body | each["options"])


def test_the_forecast_keeps_the_dates_of_the_table(client):
    days = pd.bdate_range("2024-01-01", periods=65).strftime("%Y-%m-%d").delete(61).tolist()  # a holiday
    assert (
        answer(client, "ardl", series=ending_early("y"), index=days, draws=0)["forecast"]["index"]
        == days[60:]
    )


@pytest.mark.parametrize(
    "body",
    [
        {"series": WHOLE, "end": 60},
        {"series": ending_early("y", "x1")},
        {"series": ending_early("y") | {"x1": PAST["x1"] + [0] * 4}, "transform": "log"},
    ],
)
def test_rows_that_are_cut_off_or_unusable_give_no_forecast(client, body):
    assert answer(client, "ardl", **body, draws=0)["forecast"] is None
