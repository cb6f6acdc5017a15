"""The correlograms that guide the choice of a bandwidth or of τ."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.kernels import lag_products
from cointegrate.engine.core.lags import check_order
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.linalg import cross
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.static import static_regression


@dataclass(frozen=True, slots=True)
class Correlations:
    """The autocorrelations of û, its correlations with Δx, and the PIV estimate at each lag."""

    auto: Array  # (replications, max_lag + 1)
    cross: Array  # (replications, k, 2·max_lag + 1), for lags −max_lag..max_lag
    covariance_ratio: Array  # (replications, k, max_lag + 1)


def correlations(sample: Sample, residuals: Columns, max_lag: int) -> Correlations:
    """Σû_tû_{t−j}/Σû² and Σû_tΔx_{t−j}/√(Σû²ΣΔx²) of demeaned series (Hansen and Phillips, 1990, IV).

    The covariance ratio at τ is the PIV estimate, the sample form of (3) in Marmol et al. (2002).
    """
    check_order("max_lag", max_lag, sample.nobs - 1, sample.deterministic.width + sample.k, 1)
    sample = net(sample)
    error, change = _unit_length(residuals.values), _unit_length(sample.x.diff().values)
    tail, nobs = _unit_length(residuals.values[:, :, 1:]), sample.nobs - 1
    leads = [cross(change[:, :, j:], tail[:, :, : nobs - j]) for j in range(max_lag, 0, -1)]
    lags = [cross(change[:, :, : nobs - j], tail[:, :, j:]) for j in range(max_lag + 1)]
    lenient = replace(sample, strict=False)
    ratios = [static_regression(lenient, sample.y, sample.x.lag(j)).coefficients for j in range(max_lag + 1)]
    return Correlations(
        lag_products(error, max_lag)[:, 0],
        np.concatenate(leads + lags, axis=2),
        np.stack(ratios, axis=2)[:, -sample.k :],
    )


def _unit_length(series: Array) -> Array:
    centred = series - series.mean(axis=2, keepdims=True)
    return np.asarray(centred / np.linalg.norm(centred, axis=2, keepdims=True))
