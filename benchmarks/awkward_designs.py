"""Series with seasons, breaks, outliers, covariates, gaps or dynamics, each with its term declared."""

import numpy as np
from scipy.signal import lfilter

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample

DESIGNS = (
    "clean",
    "seasons",
    "10σ shift",
    "10σ outlier",
    "covariate",
    "gap, drift",
    "AR(0.5)",
    "AR(−0.5)",
    "σ triples",
    "σ falls",
    "MA(−0.5)",
)
_BURN_IN, _GAP = 50, 20


def autoregression(shocks, root):
    return lfilter([1], [1, -root], shocks)


def draw(design, seed, size, error_root, nobs=100, k=1, trend="c"):
    """y = Σx + u, where x wanders and u has this root. The design's term then shifts y and, less, each x.

    The last designs add no term, but shape the changes of x and the shocks to u alike.
    """
    random = np.random.default_rng([seed, DESIGNS.index(design)])
    gap = _GAP * (design == "gap, drift")
    shocks = random.normal(size=(size, k + 1, _BURN_IN + nobs + gap))
    shocks[:, 0] = 0.5 * shocks[:, 1] + 0.75**0.5 * shocks[:, 0]
    shocks = autoregression(shocks, {"AR(0.5)": 0.5, "AR(−0.5)": -0.5}.get(design, 0))
    shocks[:, :, _BURN_IN + nobs // 2 :] *= 3 if design == "σ triples" else 1
    shocks[:, :, : _BURN_IN + nobs // 4] *= 3 if design == "σ falls" else 1
    shocks[:, :, 1:] -= 0.5 * shocks[:, :, :-1] * (design == "MA(−0.5)")
    x = np.cumsum(shocks[:, 1:] + 0.5 * bool(gap), axis=2)
    y = x.sum(axis=1, keepdims=True) + autoregression(shocks[:, :1], error_root)
    rows, time, fields = np.r_[: nobs // 2, nobs // 2 + gap : nobs + gap], np.arange(nobs), {}
    term = np.zeros(nobs)
    if design == "seasons":
        term, fields = np.array([3.0, -3, 0, 0])[time % 4], {"seasonal": 4}
    elif design in ("10σ shift", "10σ outlier"):
        term = 10.0 * (time >= 0.4 * nobs if design == "10σ shift" else time == 0.4 * nobs)
        fields = {"events": Columns(("event",), term[None, None] / 10)}
    elif design == "covariate":
        term = 2 * autoregression(random.normal(size=nobs), 0.5)
        fields = {"exog": Columns(("w",), term[None, None] / 2), "exog_enters": "levels"}
    elif gap:
        fields = {"clock": rows[None]}
    names = tuple(f"x{j + 1}" for j in range(k))
    y, x = y[:, :, _BURN_IN + rows] + term, x[:, :, _BURN_IN + rows] + 0.3 * term
    return Sample(Columns(("y",), y), Columns(names, x), trend, stream=(seed,), **fields)
