"""For panels in which x also moves toward the relation: a test for that, and an estimate that allows for it.

An ARDL model leaves out the equations of x. If they hold error correction too, each unit's slope has a bias of
order 1/T that no number of units averages away. Johansen's slopes have little median bias, but no finite mean.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.linalg import invert_upper, small_qr_factor
from cointegrate.engine.core.regression import Regression, least_squares, purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.dickey_fuller import adf_regression
from cointegrate.engine.hypothesis.unit_root import Adf
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.estimators.ardl import long_run_scores
from cointegrate.engine.panel.estimators.base import Estimates, PanelFit, only
from cointegrate.engine.panel.estimators.small_sample import root_bias, shared_covariance, slope_bias
from cointegrate.engine.panel.factor import static_residuals
from cointegrate.engine.panel.pooling import purged_factor

_FEEDBACK_LEVEL = 0.01  # higher finds weaker feedback, but the test rejects too often when adjustment is slow
# The mean ADF t-ratio below which an x counts as stationary. That of random walks is about −1.5, or −2.2 with a trend.
_STATIONARY = {"c": -2.3, "ct": -2.8}


def _short_run(sample: Sample, lags: int) -> list[Columns]:
    return [sample.deterministic, *sample.levels.diff().lags(1, lags)]


def finds_feedback(panel: Panel, lags: int) -> bool:
    """Whether x plainly responds to the relation. Never with a stationary x, whose own reversion passes for that."""
    for j in range(1, len(panel.names)):
        adf = panel.series([j]).by_sample(lambda sample: {"t": run_test(sample, Adf(lags=lags)).statistic})
        if adf["t"].mean() < _STATIONARY[panel.trend]:
            return False
    return _feedback_p_value(panel, lags) <= _FEEDBACK_LEVEL


def _feedback_p_value(panel: Panel, lags: int) -> float:
    """The p-value of the null that no Δx responds to the lagged deviation y − θ'x.

    For each x, the units' partial correlations are averaged, and their t-ratio has N − 1 degrees of freedom.
    The result is k times the least two-sided p-value (Bonferroni's bound), and so may exceed one.

    Deviations are from the median slopes, since a unit's own would tie them to its later Δx. A response is still
    biased by the bias of the deviation's root, times the slope of x's shock on the deviation's (Stambaugh, 1999).
    Many units would make that significant, so it is taken out.
    """
    own = panel.by_sample(lambda sample: {"slopes": _johansen_slopes(sample, lags)[0]})
    slopes = np.median(only(own)["slopes"], axis=0)

    def parts(group: Group) -> tuple[Array, Array, int]:
        """The lagged deviation, its change and Δx, purged and of length one: (batch, k + 2, rows).

        Also the ratio of the first two's lengths, (batch, 1), and the first row.
        """
        sample = panel.sample(group)
        deviation = replace(sample.y, values=sample.y.values - slopes[None] @ sample.x.values)
        series = join([deviation.lag(1), deviation.diff(), sample.x.diff()])
        purged = purge(series, _short_run(sample, lags), strict=False)
        lengths = np.linalg.norm(purged.values, axis=2, keepdims=True)
        return purged.values / lengths, lengths[:, 0] / lengths[:, 1], purged.start

    def figures(group: Group) -> Figures:
        values, scale, _ = parts(group)
        response = np.matvec(values[:, 1:], values[:, 0])
        shocks = values[:, 1:] - response[:, :, None] * values[:, :1]
        slope = np.matvec(shocks[:, 1:], shocks[:, 0]) / (1 - response[:, :1] ** 2)
        bias = root_bias(1 + response[:, :1] / scale, panel.shape.deterministic) / values.shape[2]
        return {"response": response[:, 1:] + slope * scale * bias}

    def scores(group: Group) -> Columns:
        values, _, start = parts(group)
        products = values[:, 2:] * values[:, :1]
        return Columns(panel.names[1:], products - products.mean(axis=2, keepdims=True), start)

    responses = only(panel.by_unit(figures))["response"]
    variance = responses.var(axis=0, ddof=1) / panel.count + np.diagonal(shared_covariance(panel, scores))
    ratio = np.abs(responses.mean(axis=0) / np.sqrt(variance)).max()
    return float(2 * panel.k * special.stdtr(panel.count - 1, -ratio))


def _reduced_rank(sample: Sample, lags: int) -> Regression:
    """The first canonical variate of the changes on the lagged levels. Its coefficients are Johansen's vector."""
    changes = sample.levels.diff()
    width = sample.k + 1
    own = _short_run(sample, lags)
    levels = [sample.x.lag(1), sample.y.lag(1)]
    factor = np.nan_to_num(purged_factor(own, [*levels, changes])["factor"][:, :, width:])
    root = invert_upper(small_qr_factor(factor))
    weights = root @ np.linalg.svd(np.nan_to_num(factor[:, :width] @ root))[2][:, :1].mT
    return least_squares(Columns(("",), weights.mT @ changes.values, 1), [*own, *levels], strict=False)


def _johansen_slopes(sample: Sample, lags: int) -> tuple[Array, Columns]:
    """The slopes, (batch, k), and each row's share of their error, (batch, k, time)."""
    return long_run_scores(_reduced_rank(sample, lags), sample.x.names)


def _median_error(values: Array) -> Array:
    """The standard deviation of the median over all resamples of the units (Maritz and Jarrett, 1978)."""
    count = len(values)
    weights = np.diff(special.betainc((count + 1) / 2, (count + 1) / 2, np.arange(count + 1) / count))
    ordered = np.sort(values, axis=0)
    return np.asarray(np.sqrt(weights @ (ordered - weights @ ordered) ** 2))


def system_median(panel: Panel, ardl: PanelFit, lags: int, level_terms: int) -> PanelFit:
    """The ARDL fit, with the median of the units' rank-one Johansen (1988) slopes in place of its own.

    The covariance is the median's resampling variance plus `shared_covariance`.
    The bias is `slope_bias`, at the speeds of ADF regressions on the units' static residuals.
    `lags` counts lagged differences, and `level_terms` the terms in levels beside y.
    """

    def figures(group: Group) -> Figures:
        regression = _reduced_rank(panel.sample(group), lags)
        slopes, influence = long_run_scores(regression, panel.names[1:])
        own = adf_regression(static_residuals(panel, group), lags)
        return {
            "slopes": slopes,
            "errors": np.linalg.norm(influence.values, axis=2) * np.sqrt(regression.nobs / regression.df),
            "speed": own.coefficients[:, -1],
        }

    johansen = only(panel.by_unit(figures))
    error = _median_error(johansen["slopes"])
    units = Estimates(johansen["slopes"], johansen["errors"])

    def scores(group: Group) -> Columns:
        """Of equal length, since a wild unit moves a median no more than any other."""
        own = _johansen_slopes(panel.sample(group), lags)[1]
        scale = error[:, None] * np.sqrt(panel.count) / np.linalg.norm(own.values, axis=2, keepdims=True)
        return replace(own, values=own.values * scale)

    return replace(
        ardl,
        slopes=np.median(units.values, axis=0),
        covariance=np.diag(error**2) + shared_covariance(panel, scores),
        units=units,
        bias=slope_bias(panel, units.values, johansen["speed"], level_terms),
    )
