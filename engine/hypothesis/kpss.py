"""The stationarity test of Kwiatkowski, Phillips, Schmidt and Shin (1992), in arch's conventions."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.convolution import moving_sum
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.kernels import lag_products, lag_weights
from cointegrate.engine.core.linalg import cross
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import OfStationarity, Outcome, Surface
from cointegrate.engine.hypothesis.surfaces import kpss_surface
from cointegrate.engine.hypothesis.unit_root import Semiparametric


class Kpss(OfStationarity, Semiparametric):
    """The stationarity test of Kwiatkowski, Phillips, Schmidt and Shin (1992)."""

    name: Literal["kpss"] = "kpss"

    def surface(self, sample: Sample) -> Surface:
        """From the quantiles of the limit."""
        return kpss_surface(sample.trend)

    def compute(self, sample: Sample) -> Outcome:
        """ΣS_t²/(T²ω), where S_t sums the residuals of y on the trend terms, and ω is their Newey-West variance."""
        nobs, series = sample.nobs, self._series(sample)
        self._check_lags(sample)
        residuals = purge(series, [polynomial(sample.trend, nobs)], sample.strict).values
        lags = _automatic_lags(residuals) if self.lags is None else np.full(sample.size, float(self.lags))
        has_none, lags = np.isnan(lags), np.nan_to_num(lags)
        smoothed = moving_sum(residuals, lag_weights("bartlett", lags + 1, nobs))
        variance = cross(2 * smoothed - residuals, residuals)[:, 0, 0] / nobs
        sums = np.cumsum(residuals, axis=2)
        statistic = cross(sums, sums)[:, 0, 0] / (nobs**2 * variance)
        detail = f"{sample.y.names[0]!r} reverses so strongly that no rule can choose the lags. Give `lags`."
        statistic = sample.masked(statistic, has_none, "degenerate", detail)
        return Outcome(statistic, nobs, {"lags": lags.astype(np.int64)})


def _automatic_lags(residuals: Array) -> Array:
    """⌊1.1447·(T·s₁²/s₀²)^⅓⌋ for each of the (replications, 1, time) residuals (Hobijn, Franses and Ooms, 2004).

    s_q is the sum of |j|^q·γ_j over the autocovariances up to lag T^(2/9), on both sides. NaN if s₀ ≤ 0.
    """
    nobs = residuals.shape[2]
    products = lag_products(residuals, int(nobs ** (2 / 9)))[:, 0]
    s0 = products[:, 0] + 2 * products[:, 1:].sum(axis=1)
    s1 = 2 * products @ np.arange(products.shape[1])
    ratio = s1 / np.where(s0 > 0, s0, np.nan)
    return np.asarray(np.floor(np.minimum(1.1447 * np.cbrt(nobs * ratio**2), nobs)))
