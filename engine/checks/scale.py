"""Two signs that series are on the wrong scale, or say the same thing twice."""

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray

_DOUBLES = 2.0
_CLEAR_GAIN = 8.0  # a walk in levels passes a log-likelihood ratio of c with a chance of about e^−c at most
_SMALL_GAP = 0.05  # of a usual change; rounding a unit step to one decimal leaves 0.03
_TAKES_PART = 0.05  # of the largest weight


def better_in_logs(values: Array) -> BoolArray:
    """Which rows of a (series, time) array change in proportion to their level. None, unless one clearly does.

    The gain is the log-likelihood ratio of a Gaussian random walk with drift in log x against one in x:
    n/2·log(var Δx / var Δlog x) − Σ log x_t. A series that never doubles looks the same on either scale.
    """
    lowest = values.min(axis=1)
    chosen = (lowest > 0) & (values.max(axis=1) > _DOUBLES * lowest)
    if not chosen.any():
        return np.asarray(chosen)
    logs = np.log(values[chosen])
    with np.errstate(all="ignore"):
        ratio = np.diff(values[chosen]).var(axis=1) / np.diff(logs).var(axis=1)
        gain = (logs.shape[1] - 1) / 2 * np.log(ratio) - logs[:, 1:].sum(axis=1)
    chosen[chosen] = (gain > 0) & (gain > _CLEAR_GAIN).any()
    return np.asarray(chosen)


def nearly_collinear(values: Array) -> BoolArray:
    """Which rows of a (series, time) array make up a combination that hardly moves.

    Each is centred and measured in standard deviations of its changes. The least eigenvalue of their covariance is
    then the variance of the tightest combination of unit length, which is near 1 even in a close relation.
    """
    steps = np.diff(values).std(axis=1, keepdims=True)
    if len(values) < 2 or not steps.all():
        return np.zeros(len(values), bool)
    variances, vectors = np.linalg.eigh(np.cov(values / steps))
    weights = np.abs(vectors[:, 0])
    return np.asarray((variances[0] < _SMALL_GAP**2) & (weights > _TAKES_PART * weights.max()))
