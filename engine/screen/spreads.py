"""The spreads y − βx − γ'D of screened pairs, and their test on rows that played no part in choosing them."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.work import block_size
from cointegrate.engine.estimators.rolling import windows
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.p_values import judged
from cointegrate.engine.hypothesis.unit_root import Adf
from cointegrate.engine.screen.pairs import Pairs

_HOLDOUT_TEST = Adf(lags="bic", p_value_method="simulated", draws=5000)
_FIGURES = ("intercept", "spread_std", "z_score", "holdout_p_value", "z_score_holdout")


def spreads(pairs: Pairs, beta: Array, fitted: int) -> dict[str, Array]:
    """The figures of each pair's spread, by name. γ and the standard deviation come from the first `fitted` rows.

    `z_score` is the spread's last value in those deviations. On any later rows, `holdout_p_value` is of an ADF test
    of the fixed spread, and `z_score_holdout` is its mean in deviations; both are NaN if there are none.
    """
    model, size = pairs.model, block_size(pairs.model.nobs)
    figures = {name: np.full(len(beta), np.nan) for name in _FIGURES}
    for first in range(0, len(beta), size):
        part = slice(first, first + size)
        y, x = pairs.series[pairs.y[part]], pairs.series[pairs.x[part]]
        gap = Columns(("spread",), (y - beta[part, None] * x)[:, None])
        gamma = projection_weights(gap, [model.deterministic], False, (0, fitted))
        spread = remainder(gap, [model.deterministic], gamma, (0, model.nobs)).values[:, 0]
        std = spread[:, :fitted].std(axis=1, ddof=1)
        figures["intercept"][part] = 0 * std if model.trend == "n" else gamma[:, 0, 0]  # NaN without a β
        figures["spread_std"][part] = std
        figures["z_score"][part] = spread[:, -1] / std
        if fitted < model.nobs:
            held_out = windows(model, np.array([fitted]), model.nobs - fitted)
            later = Columns(gap.names, dense(gap.values[:, :, fitted:]))
            held_out = replace(held_out, y=later, x=no_columns(held_out.nobs), exog_enters="levels")
            outcome = run_test(held_out, _HOLDOUT_TEST)
            figures["holdout_p_value"][part] = judged(held_out, _HOLDOUT_TEST, outcome)[1]
            figures["z_score_holdout"][part] = spread[:, fitted:].mean(axis=1) / std
    return figures
