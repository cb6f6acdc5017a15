"""The Engle-Granger test of many pairs at once.

With u = y − βx, the sums that the ADF regression needs (see `dickey_fuller`) are quadratic in β:

    Σu² = Σy² − β²Σx²,   ΣΔu_tΔu_{t−h} = ΣΔy_tΔy_{t−h} − βΣ(Δy_tΔx_{t−h} + Δx_tΔy_{t−h}) + β²ΣΔx_tΔx_{t−h}.

So each series' own sums are found once, and matrix products give the cross sums for a tile of y at a time.
"""

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.kernels import lag_products
from cointegrate.engine.core.lags import long_rule
from cointegrate.engine.core.linalg import dot
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.rank import ROUNDING
from cointegrate.engine.core.regression import purge
from cointegrate.engine.hypothesis.dickey_fuller import adf_from_sums, adf_of_series, lag_search
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.screen.pairs import Pairs
from cointegrate.engine.screen.weighted import weighted_t_ratios

# A quadratic form that cancels to less than this share has lost too many digits, and is redone directly.
_TIGHT = 1e-4
_TILE_VALUES = 2**20


def engle_granger(pairs: Pairs, test: EngleGranger, weighted: bool) -> Array:
    """(3, pairs): the t-ratios and slopes as `test` gives them one by one, and any `weighted_t_ratios`.

    A t-ratio of NaN marks an exact fit.
    """
    count, nobs = pairs.series.shape
    max_lag, penalty = lag_search(test.lags, test.max_lags, long_rule(nobs), nobs)
    series = Columns(("",), pairs.series[:, None])
    levels = dense(purge(series, [pairs.model.deterministic], False).values[:, 0])
    changes = np.diff(levels)
    own = np.column_stack([lag_products(changes[None], max_lag)[0], (levels**2).sum(axis=1)])
    norms = np.linalg.norm(pairs.series, axis=1)
    results = np.full((3, len(pairs.y)), np.nan)

    def run(members: IntArray) -> None:
        y, x = pairs.y[members], pairs.x[members]
        left, right = slice(y.min(), y.max() + 1), slice(x.min(), x.max() + 1)
        shifted = np.zeros((left.stop - left.start, max_lag + 1, nobs - 1))  # Δy_{t−h} + Δy_{t+h}
        for lag in range(max_lag + 1):
            shifted[:, lag, lag:] += changes[left, : nobs - 1 - lag]
            shifted[:, lag, : nobs - 1 - lag] += changes[left, lag:]
        cross = (changes[right] @ shifted.reshape(-1, nobs - 1).T).reshape(-1, len(shifted), max_lag + 1)
        cells = x - right.start, y - left.start
        betas = (levels[right] @ levels[left].T)[cells] / own[x, -1]
        t_ratios, lags = _t_ratios(levels, norms, own, cross[cells], betas, y, x, penalty)
        results[:2, members] = t_ratios, betas
        if weighted:
            results[2, members] = weighted_t_ratios(levels, y, x, betas, lags)

    tile = max(1, min(32, _TILE_VALUES // ((max_lag + 1) * nobs)))
    order = np.argsort(pairs.y, kind="stable")
    tiles = np.split(order, np.searchsorted(pairs.y[order], range(tile, count, tile)))
    parallel_map(run, [members for members in tiles if len(members)])
    return results


@compiled(
    "Tuple((f8[::1], i8[::1]))(f8[:,::1], f8[::1], f8[:,::1], f8[:,::1], f8[::1], i8[::1], i8[::1], f8)"
)
def _t_ratios(
    levels: Array,
    norms: Array,
    own: Array,
    cross: Array,
    betas: Array,
    y: IntArray,
    x: IntArray,
    penalty: float,
) -> tuple[Array, IntArray]:
    """The t-ratios and the lags.

    `own` is (series, P + 2): the lag products at 0..P, then the sum of squares. `cross` is (pairs, P + 1).
    """
    nobs, max_lag = levels.shape[1], cross.shape[1] - 1
    ends = max_lag + 2
    t_ratios, lags = np.full(len(y), np.nan), np.zeros(len(y), np.int64)
    scratch = np.zeros((3, ends, ends))
    products, head, tail = np.empty(max_lag + 1), np.empty(ends), np.empty(ends)
    residual, change = np.empty(nobs), np.empty(nobs - 1)
    for pair in range(len(y)):
        i, j, beta = y[pair], x[pair], betas[pair]
        squares = own[i, -1] - beta**2 * own[j, -1]
        for h in range(max_lag + 1):
            products[h] = own[i, h] - beta * cross[pair, h] + beta**2 * own[j, h]
        if squares > _TIGHT * own[i, -1] and products[0] > _TIGHT * own[i, 0]:
            for t in range(ends):
                head[t] = levels[i, t] - beta * levels[j, t]
                tail[t] = levels[i, nobs - ends + t] - beta * levels[j, nobs - ends + t]
            t_ratios[pair], lags[pair] = adf_from_sums(squares, products, head, tail, nobs, penalty, scratch)
        else:
            for t in range(nobs):
                residual[t] = levels[i, t] - beta * levels[j, t]
            if np.sqrt(dot(residual, residual)) > ROUNDING * (norms[i] + abs(beta) * norms[j]):
                t_ratios[pair], lags[pair] = adf_of_series(residual, max_lag, penalty, change, scratch)
    return t_ratios, lags
