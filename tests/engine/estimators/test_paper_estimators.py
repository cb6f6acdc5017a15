"""The defaults and the dynamic forms of the papers' estimators."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from cointegrate.engine.core.random import generator
from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott
from cointegrate.engine.simulation.designs import FractionalEcm, PhillipsLoretan
from tests.engine.samples import draw, fit, sample_of

Y, X, _ = draw(k=1)
SAMPLE, y, x = sample_of(Y, X), Y[0], X[0, 0]
MARMOL = FractionalEcm(nobs=300).draw(generator(0), 500, "c")


def coverage(**options):
    found = fit(MARMOL, **options)
    return (np.abs(found.params[:, 0] - 1) < 1.96 * found.std_errors()[:, 0]).mean()


def codes(found):
    return {note.code for note in found.notes}


def test_fm_piv_covers_by_default_and_keeps_the_papers_form():
    assert coverage(name="fm_piv") > 0.85
    assert coverage(name="fm_piv", lag=3) == coverage(name="fm_piv", tail_correction=False) < 0.4


@pytest.mark.parametrize("name", ["hp", "baxter_king", "christiano_fitzgerald"])
def test_filter_iv_covers_whatever_the_dates(name):
    assert coverage(name="filter_iv", filter=name) > 0.88
    annual, daily = (
        fit(replace(SAMPLE, periods_per_year=n), name="filter_iv", filter=name) for n in (1, 260)
    )
    np.testing.assert_array_equal(annual.params, daily.params)
    np.testing.assert_array_equal(
        fit(SAMPLE, name="filter_iv", filter={"name": name} | annual.choices["filter"]).params, daily.params
    )


@pytest.mark.parametrize(
    ("given", "periods_per_year", "rest"),
    [
        ({"name": "baxter_king", "low": 6, "high": 32}, None, {"lags": 12}),
        ({"name": "baxter_king", "high": 32, "lags": 12}, 4, {"low": 6}),
        ({"name": "christiano_fitzgerald", "drift": False}, 12, {"low": 18, "high": 96}),
        ({"name": "hamilton", "horizon": 8}, 12, {"lags": 12}),
    ],
)
def test_a_partly_given_filter_takes_the_rest_from_the_dates(given, periods_per_year, rest):
    found = fit(replace(SAMPLE, periods_per_year=periods_per_year), name="filter_iv", filter=given)
    np.testing.assert_array_equal(found.params, fit(SAMPLE, name="filter_iv", filter=given | rest).params)
    assert ("frequency_assumed" in codes(found)) == (periods_per_year is None)
    assert ("noisy_instrument" in codes(found)) == (given["name"] != "hamilton")


def test_filter_iv_warns_of_a_poor_instrument():
    sample = PhillipsLoretan().draw(generator(0), 20, "c")
    assert "instrument_is_x" in codes(fit(sample, name="filter_iv", filter="local_level"))
    assert "instrument_is_x" not in codes(
        fit(sample, name="filter_iv", filter={"name": "hp", "lambda": 6.25})
    )
    assert "noisy_instrument" in codes(
        fit(sample, name="filter_iv", filter={"name": "baxter_king", "low": 6})
    )


def test_dynamic_filter_iv_instruments_the_regression_of_dynamic_ols():
    found = fit(
        SAMPLE, name="filter_iv", filter={"name": "hp", "lambda": 400}, leads=1, lags=1, covariance="hc0"
    )
    trend, dx = HodrickPrescott(smoothing=400).decompose(X, None).trend(X)[0, 0], np.diff(x)
    others = np.c_[np.ones(117), dx[:-2], dx[1:-1], dx[2:]]
    regressors, instruments = np.c_[x[2:-1], others], np.c_[trend[2:-1], others]
    weights = np.linalg.solve(instruments.T @ regressors, instruments.T)
    errors = y[2:-1] - regressors @ weights @ y[2:-1]
    np.testing.assert_allclose(found.params[0], (weights @ y[2:-1])[:2])
    np.testing.assert_allclose(found.std_errors()[0], np.linalg.norm(weights * errors, axis=1)[:2])


def test_phillips_loretan_is_nonlinear_least_squares():
    t, dx = np.arange(2, 118), np.diff(x, prepend=np.nan)

    def innovations(p):
        u = y - p[0] * x - p[1]
        return u[t] - p[2] * u[t - 1] - p[3] * u[t - 2] - p[4:] @ dx[t + np.arange(-1, 3)[:, None]]

    best = optimize.least_squares(innovations, [1, 3, 0, 0, 0, 0, 0, 0], xtol=1e-14, ftol=1e-14)
    variances = np.diag(np.linalg.inv(best.jac.T @ best.jac)) * 2 * best.cost / (len(t) - 8)
    found = fit(SAMPLE, name="phillips_loretan", lags=1, leads=2)
    np.testing.assert_allclose(
        [found.params[0], found.std_errors()[0]], [best.x[:2], variances[:2] ** 0.5], rtol=1e-5
    )
