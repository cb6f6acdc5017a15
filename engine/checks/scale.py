"""Two signs that series are on the wrong scale, or say the same thing twice."""

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray

_DOUBLES = 2.0
_HIGHEST_RATE = 30.0  # in percent
_STEADY = 2.0  # the t-ratio of the mean growth
_CLEAR_GAIN = 8.0  # a walk in levels passes a log-likelihood ratio of c with a chance of about e^−c at most
_SMALL_GAP = 0.05  # of a usual change; rounding a unit step to one decimal leaves 0.03
_TAKES_PART = 0.05  # of the largest weight


def better_in_logs(values: Array) -> BoolArray:
    """Which rows of a (series, time) array clearly change in proportion to their level.

    The gain is the log-likelihood ratio of a Gaussian random walk with drift in log x against one in x:
    n/2·log(var Δx / var Δlog x) − Σ log x_t. It is summed over the candidates, which belong on one scale. A series
    that never doubles is none, nor is one that may be a rate of interest: small, and with no steady growth.
    """
    lowest, highest = values.min(axis=1), values.max(axis=1)
    chosen = (lowest > 0) & (highest > _DOUBLES * lowest)
    if not chosen.any():
        return np.asarray(chosen)
    logs = np.log(values[chosen])
    growth = np.diff(logs)
    count = growth.shape[1]
    is_steady = growth.mean(axis=1) ** 2 * count > _STEADY**2 * growth.var(axis=1)
    is_candidate = is_steady | (highest[chosen] > _HIGHEST_RATE)
    with np.errstate(all="ignore"):
        gain = count / 2 * np.log(np.diff(values[chosen]).var(axis=1) / growth.var(axis=1)) - logs[:, 1:].sum(
            axis=1
        )
    chosen[chosen] = is_candidate & (gain[is_candidate].sum() > _CLEAR_GAIN)
    return np.asarray(chosen)


def nearly_collinear(values: Array) -> BoolArray:
    """Which rows of a (series, time) array make up a combination that hardly moves.

    Each is centred and measured in standard deviations of its changes. The least eigenvalue of their covariance is
    then the variance of the tightest combination of unit length, which is near 1 even in a close relation.
    """
    if len(values) < 2 or not (steps := np.diff(values).std(axis=1, keepdims=True)).all():
        return np.zeros(len(values), bool)
    centred = (values - values.mean(axis=1, keepdims=True)) / steps
    variances, vectors = np.linalg.eigh(centred @ centred.T / (values.shape[1] - 1))
    weights = np.abs(vectors[:, 0])
    return np.asarray((variances[0] < _SMALL_GAP**2) & (weights > _TAKES_PART * weights.max()))
