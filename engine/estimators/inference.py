"""t-ratios, intervals and Wald tests from a fit."""

from dataclasses import replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.linalg import LEFT_OUT, solve_positive
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.base import Estimator, Fit

_SIDES = np.array([-1.0, 1.0])


def estimate(sample: Sample, method: Estimator) -> Fit:
    """Fit, with NaN for every replication that has no finite estimate and standard error."""
    with np.errstate(all="ignore"):
        view = method.view(sample)
        fit = _restored(method.fit(view), view)
        errors = fit.std_errors() if fit.left_out is None else fit.std_errors() + fit.left_out
        failed = ~np.isfinite((fit.params + np.log(errors)).sum(axis=1))
    detail = (
        "The method has no finite estimate or standard error for these data. Try another, or fewer terms."
    )
    params = sample.masked(fit.params, failed, "degenerate", detail)
    return fit if params is fit.params else replace(fit, params=params)


def _restored(fit: Fit, view: Sample) -> Fit:
    """The fit in terms of the caller's series, where `view` is net of its level terms.

    If `net` took Γ_y'D out of y and Γ_x'D out of x, then γ gains Γ_y − Γ_xβ. Dummies that were left out are marked.
    """
    if not view.dummies.names and view.removed is None:
        return fit
    variances = np.diagonal(fit.covariance, axis1=1, axis2=2)
    fit = replace(fit, left_out=variances < LEFT_OUT**-1.5 * fit.long_run_variance[:, None])
    if view.removed is None:
        return fit
    k, count = view.k, fit.params.shape[1]
    terms, dummies = view.deterministic.width, view.dummies.width
    removed = view.removed[:, [*range(count - k - dummies), *range(terms - dummies, terms)]]
    jacobian = np.tile(np.eye(count), (view.size, 1, 1))
    jacobian[:, k:, :k] = -removed[:, :, 1:]
    params = np.matvec(jacobian, fit.params)
    params[:, k:] += removed[:, :, 0]
    return replace(fit, params=params, covariance=jacobian @ fit.covariance @ jacobian.mT)


def _is_normal(fit: Fit) -> bool:
    return isinstance(fit.df, float) and fit.df == np.inf


def wald_tail(fit: Fit, statistic: Array, restrictions: int) -> Array:
    """The upper tail at Wald statistics of shape (replications, any): χ², F, or the simulated mixture."""
    if fit.variance_ratios is not None:
        tails = special.chdtrc(restrictions, statistic[..., None] * fit.variance_ratios)
        return np.asarray(tails.mean(axis=-1))
    if _is_normal(fit):
        return np.asarray(special.chdtrc(restrictions, statistic))
    return np.asarray(special.fdtrc(restrictions, np.reshape(fit.df, (-1, 1)), statistic / restrictions))


def critical_value(fit: Fit, level: float) -> Array:
    """The two-sided critical value of a t-ratio: (1 or replications, 1)."""
    if fit.variance_ratios is None:
        if _is_normal(fit):
            return np.array([[special.ndtri((1 + level) / 2)]])
        return np.asarray(special.stdtrit(np.reshape(fit.df, (-1, 1)), (1 + level) / 2))
    from scipy.optimize import brentq

    scales = np.sqrt(fit.variance_ratios)
    return np.array([[brentq(lambda t: 2 * special.ndtr(-t * scales).mean() - (1 - level), 0, 1e9)]])


def p_values(fit: Fit, null: Array, k: int) -> Array:
    """Two-sided p-values of params = null, one parameter at a time."""
    values = wald_tail(fit, ((fit.params - null) / fit.std_errors()) ** 2, 1)
    if fit.inverted:
        values[:, :k] = fit.inverted.p_values(null[:k])
    return values


def confidence_sets(fit: Fit, level: float) -> Array:
    """(replications, parameters, pieces, 2), padded with NaN. Only an inverted test gives several pieces."""
    half = critical_value(fit, level) * fit.std_errors()
    intervals: Array = (fit.params[:, :, None] + half[:, :, None] * _SIDES)[:, :, None]
    if not fit.inverted:
        return intervals
    with np.errstate(all="ignore"):
        slopes = fit.inverted.confidence_sets(level)
    sets = np.full((*fit.params.shape, *slopes.shape[2:]), np.nan)
    sets[:, :, :1] = intervals
    sets[:, : slopes.shape[1]] = slopes
    return sets


def hull(sets: Array) -> Array:
    """The smallest interval around each set: (replications, parameters, 2)."""
    return np.stack([np.fmin.reduce(sets[..., 0], axis=-1), np.fmax.reduce(sets[..., 1], axis=-1)], axis=-1)


def tabulated(fit: Fit, level: float) -> Array:
    """(replications, parameters, 4): each estimate, its standard error and the ends of its interval.

    They are NaN where the method failed or a dummy was left out.
    """
    ends = hull(confidence_sets(fit, level))
    figures = np.concatenate([np.stack([fit.params, fit.std_errors()], axis=2), ends], axis=2)
    figures[np.isnan(fit.params) | (False if fit.left_out is None else fit.left_out)] = np.nan
    return figures


def contains(sets: Array, values: Array) -> BoolArray:
    """Whether each parameter's value lies in some piece of its confidence set: (replications, parameters)."""
    return np.asarray(((sets[..., 0] <= values[:, None]) & (values[:, None] <= sets[..., 1])).any(axis=-1))


def wald_statistic(fit: Fit, weights: Array, values: Array) -> Array:
    """(Rθ − r)'(RVR')⁻¹(Rθ − r) for each replication, where R is `weights` and r is `values`."""
    gap = (fit.params @ weights.T - values)[:, :, None]
    return np.asarray((gap.mT @ solve_positive(weights @ fit.covariance @ weights.T, gap))[:, 0, 0])
