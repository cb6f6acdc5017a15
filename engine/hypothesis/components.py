"""The statistics that the combined test joins. All have the same lags, and the same weights for the rows.

| name | statistic |
|---|---|
| `adl`, `adl_gls` | the t-ratio of y_{t−1} in the regression of Δy on the levels, Δx and the lags |
| `adl_of_x` | the least such t-ratio with an x in the place of y |
| `trace`, `trace_gls` | Johansen's trace at rank zero |
| `engle_granger_gls` | the ADF t-ratio of the residual of y on x |
| `common_factor` | the same, with β fitted to quasi-differences |
| `point_optimal` | the P_T of Elliott, Rothenberg and Stock (1996) for that residual |
| `without_x` | the χ² p-value of leaving x_{t−1} and Δx_t out of the first regression |

Those that end in `_gls` take the series less their trend and breaks, fitted by GLS (Perron and Rodríguez, 2016).
"""

from dataclasses import replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.linalg import invert_upper, left_out, qr_factor, remainder
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.sample import Sample, by_group
from cointegrate.engine.core.vecm import Canonical, System
from cointegrate.engine.hypothesis.unit_root import gls_detrended, quasi_differenced


def components(sample: Sample, system: System, lags: IntArray, with_common_factor: bool) -> dict[str, Array]:
    """Each statistic for each replication, at its own `lags`. `system` is that of the sample, with its scales."""
    scales, width, rows = system.scales, sample.k + 1, (0, sample.nobs)
    terms, root = lasting_terms(sample), _local_root(sample)
    detrended = gls_detrended(sample.levels, terms, root, False, scales) if terms.names else sample.levels
    by_gls = detrended_system(sample, detrended, scales)
    y, x = detrended.select(slice(1)), detrended.select(slice(1, None))
    gap = remainder(y, [x], projection_weights(y.scaled(scales), [x.scaled(scales)], False, rows), rows)
    if with_common_factor:
        quasi_gap, ssr_excess = _common_factor_fit(sample, terms, root, scales)

    def at_lags(members: IntArray, order: int) -> dict[str, Array]:
        own_scales = None if scales is None else scales[members]
        plain, gls = (each.members(members).solve(order, sample.strict) for each in (system, by_gls))
        ratios = _adl_ratios(plain, width)
        group = {
            "adl": ratios[:, 0],
            "adl_gls": _adl_ratios(gls, width)[:, 0],
            "engle_granger_gls": weighted_adf(gap.members(members), order, own_scales)[0],
            "trace": plain.statistics().sum(axis=1),
            "trace_gls": gls.statistics().sum(axis=1),
            "adl_of_x": ratios[:, 1:].min(axis=1),
        }
        if with_common_factor:
            t_ratio, long_run_variance = weighted_adf(quasi_gap.members(members), order, own_scales)
            group["common_factor"] = t_ratio
            group["point_optimal"] = ssr_excess[members] / long_run_variance
            group["without_x"] = _without_x(plain, width)
        return group

    return by_group(lags, at_lags)


def detrended_system(sample: Sample, detrended: Columns, scales: Array | None) -> System:
    """The system of series from which the trend has been taken, and which therefore has no trend terms."""
    return replace(System.of_case(sample.with_levels(detrended, trend="n", removed=None), 1), scales=scales)


def lasting_terms(sample: Sample) -> Columns:
    """What GLS takes out: the trend terms and the breaks. A model with no constant has nothing taken out."""
    terms = sample.trend_terms(sample.trend)
    return join([terms, sample.lasting_shifts]) if terms.names else terms


def _local_root(sample: Sample) -> float:
    """1 − c/T, the root against which the GLS tests are tuned. c grows with the terms and regressors."""
    c = (9 if sample.trend in ("n", "c") else 14.5) + 4 * sample.k
    return max(0.0, 1 - c / sample.nobs)


def _common_factor_fit(
    sample: Sample, terms: Columns, root: float, scales: Array | None
) -> tuple[Columns, Array]:
    """The gap u of y = γ'D + β'x + u, fitted as if u were an AR(1) with this root, and S(root) − root·S(1).

    S(r) is the SSR of the regression in quasi-differences at r. Near one, β comes mostly from the changes. It cannot
    then bend to make a wandering gap look stationary, so the test is nearly as strong as one with β known. That
    holds where the short-run slope is the long-run one: the common-factor restriction.
    """
    rows, regressors = (0, sample.nobs), [terms, sample.x]

    def factor_at(root: float) -> Array:
        blocks = [quasi_differenced(block, root).scaled(scales) for block in (*regressors, sample.y)]
        return qr_factor(blocks, rows)

    local, unit = factor_at(root), factor_at(1.0)
    coefficients = invert_upper(local[:, :-1, :-1]) @ local[:, :-1, -1:]
    gap = remainder(sample.y, regressors, coefficients, rows)
    return gap, local[:, -1, -1] ** 2 - root * unit[:, -1, -1] ** 2


def weighted_adf(gap: Columns, lags: int, scales: Array | None) -> tuple[Array, Array]:
    """The t-ratio of u_{t−1} in Δu_t = δu_{t−1} + Σγ_jΔu_{t−j} + e_t, and the long-run variance σ²/(1 − Σγ)²."""
    change = gap.diff()
    blocks = [block.scaled(scales) for block in (*change.lags(1, lags), gap.lag(1), change)]
    factor = qr_factor(blocks, (lags + 1, gap.stop))
    sigma = factor[:, -1, -1] / np.sqrt(gap.stop - 2 * lags - 2)
    coefficients = np.matvec(invert_upper(factor[:, :-1, :-1]), factor[:, :-1, -1])
    return factor[:, -2, -1] / sigma, (sigma / (1 - coefficients[:, :lags].sum(axis=1))) ** 2


def _adl_ratios(solution: Canonical, width: int) -> Array:
    """For each series, the t-ratio of its own lagged level in the regression of its change on all else.

    That is a function of their partial correlation, which is read off the inverse of the moment matrix.
    """
    inverse = solution.inverse[:, -2 * width :, -2 * width :]
    levels, changes = inverse[:, :width], inverse[:, width:]
    partial = -(levels * changes).sum(axis=2) / np.sqrt((levels**2).sum(axis=2) * (changes**2).sum(axis=2))
    df = solution.nobs - solution.factor.shape[1] + 1 + left_out(solution.inverse).sum(axis=1, keepdims=True)
    return np.asarray(partial * np.sqrt(df / (1 - partial**2)))


def _without_x(solution: Canonical, width: int) -> Array:
    """The χ²(2k) p-value of n·log(SSR without x_{t−1} and Δx_t / SSR with them), in the equation of Δy."""
    change_of_y = -width
    # The factor's last columns are y_{t−1}, x_{t−1}, Δy and Δx, so its rows below y_{t−1} hold the smaller model's SSR.
    ssr_without = (solution.factor[:, -2 * width + 1 :, change_of_y] ** 2).sum(axis=1)
    ssr_with = 1 / (solution.inverse[:, change_of_y] ** 2).sum(axis=1)
    statistic = solution.nobs * np.log(np.maximum(ssr_without / ssr_with, 1))
    return np.asarray(special.chdtrc(2 * (width - 1), statistic))
