"""The statistics that are watched: one for each row after the calibration, from that row and earlier ones alone."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray, compiled, dense
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, Lags, MaxLags, lags_for_cost, short_rule
from cointegrate.engine.core.level_terms import Procedure, with_lags
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.options import by_name
from cointegrate.engine.core.regression import least_squares, projection_weights
from cointegrate.engine.core.sample import Sample, Shape, by_group
from cointegrate.engine.estimators import ecm
from cointegrate.engine.estimators.distributed_lags import common_lags
from cointegrate.engine.estimators.fully_modified import FullyModifiedOls
from cointegrate.engine.monitor.watch import Watch

_SHORTEST_WINDOW = 4
_SPARE_ROWS = 10  # degrees of freedom. With fewer, the draws have too few residuals to resample


@dataclass(frozen=True, slots=True)
class Path:
    """A detector's statistics, and its automatic options as resolved."""

    statistics: Array  # (replications, watched rows)
    choices: dict[str, Any]


def equation_lags(sample: Sample, lags: int | Criterion, max_lags: int | None = None) -> IntArray:
    """Each replication's p in the regression of Δy on D, (y, x)_{t−1}, Δx and p lags of (Δy, Δx)."""
    return common_lags(ecm.system_of(sample), lags, max_lags)


def equation_rows(shape: Shape, lags: int) -> int:
    """The rows that leave that regression _SPARE_ROWS degrees of freedom."""
    per_lag = shape.regressors + 1 + shape.shifts
    columns = shape.deterministic + shape.regressors + (lags + 1) * per_lag
    return lags + 1 + columns + _SPARE_ROWS


class Cusum(Procedure):
    """Sums of the latest one-step errors of an error-correction equation. Quick, and robust to volatility.

    Δy_t is regressed on D, y_{t−1}, x_{t−1}, Δx at lags 0..p and Δy at lags 1..p in the calibration rows, which
    gives X and s². With e_t its later errors, a window of ℓ rows whose regressors sum to a scores
    (Σe)²/[max(ℓs², Σe²) + s²a'(X'X)⁻¹a]. The statistic is the best score of the last 4, 8, 16, ... watched rows.
    """

    name: Literal["cusum"] = "cusum"
    lags: Lags = "bic"
    max_lags: MaxLags = None

    exog_default = "levels"
    models_changes = True
    withstands_volatility: ClassVar[bool] = True

    def fewest_rows(self, shape: Shape) -> int:
        """The shortest calibration."""
        return equation_rows(shape, self.lags if isinstance(self.lags, int) else self.max_lags or 0)

    def columns(self, shape: Shape) -> float:
        """The width of the largest regression, apart from D."""
        per_lag = shape.regressors + 1 + shape.shifts
        return per_lag * (2 + lags_for_cost(self.lags, self.max_lags, short_rule, shape.nobs, per_lag))

    def path(self, watch: Watch) -> Path:
        """The statistics of a watch that is `net` of its level terms."""
        lags = equation_lags(watch.calibration, self.lags, self.max_lags)
        statistics = by_group(lags, lambda group, order: _cusum(watch.members(group), order))
        return Path(statistics, {"lags": lags})


def _cusum(watch: Watch, lags: int) -> Array:
    sample = watch.sample
    regressors = [
        sample.deterministic,
        with_lags(watch.jumps, lags),
        sample.levels.lag(1),
        sample.x.diff(),
        *sample.levels.diff().lags(1, lags),
    ]
    fitted = least_squares(sample.y.diff(), regressors, sample.strict, (lags + 1, watch.calibration_rows))
    errors = replace(fitted, rows=watch.watched).residuals().values[:, 0]
    later = join(regressors, watch.watched).values
    variance = fitted.ssr() / fitted.df
    return _best_scores(dense(errors), later, dense(fitted.root), variance, watch.counted(lags + 1))


@compiled("f8[:,::1](f8[:,::1], f8[:,:,::1], f8[:,:,::1], f8[::1], b1[::1])")
def _best_scores(errors: Array, regressors: Array, root: Array, variance: Array, counted: BoolArray) -> Array:
    """The best window's score at each row, from running sums. (X'X)⁻¹ = root·root', so a'(X'X)⁻¹a = |root'a|²."""
    size, width, rows = regressors.shape
    best = np.zeros((size, rows))
    counts, sums, squares = np.zeros(rows + 1), np.zeros(rows + 1), np.zeros(rows + 1)
    whitened_sums = np.zeros((rows + 1, width))
    for r in range(size):
        for t in range(rows):
            weight = 1.0 if counted[t] else 0.0
            counts[t + 1] = counts[t] + weight
            sums[t + 1] = sums[t] + weight * errors[r, t]
            squares[t + 1] = squares[t] + weight * errors[r, t] ** 2
            for j in range(width):
                whitened = 0.0
                for i in range(j + 1):
                    whitened += root[r, i, j] * regressors[r, i, t]
                whitened_sums[t + 1, j] = whitened_sums[t, j] + weight * whitened
            length, first = _SHORTEST_WINDOW, t + 1
            while first > 0:
                first = max(t + 1 - length, 0)
                length *= 2
                if counts[t + 1] == counts[first]:
                    continue
                leverage = 0.0
                for j in range(width):
                    leverage += (whitened_sums[t + 1, j] - whitened_sums[first, j]) ** 2
                noise = max((counts[t + 1] - counts[first]) * variance[r], squares[t + 1] - squares[first])
                score = (sums[t + 1] - sums[first]) ** 2 / (noise + variance[r] * leverage)
                if not score <= best[r, t]:  # so a failed replication stays NaN
                    best[r, t] = score
    return best


class WagnerWied(Procedure):
    """Squared partial sums of fully modified residuals, after Wagner and Wied. Slow, and upset by volatility.

    `fmols` on the calibration rows gives û⁺_t on t ≥ 2, with partial sums S_t. With L = c + horizon, the statistic
    is |Σ_{c<i≤t} S_i² − Σ_{i≤c} S_i²|/[ω̂₁.₂L²(t/L)³]. The power is 5 with a linear trend.
    """

    name: Literal["wagner_wied"] = "wagner_wied"
    lrv: LongRunOption = LongRun()

    exog_default = "levels"
    withstands_volatility: ClassVar[bool] = False

    def fewest_rows(self, shape: Shape) -> int:
        """The shortest calibration, which the model behind the draws sets."""
        return equation_rows(shape, 0)

    def path(self, watch: Watch) -> Path:
        """The statistics of a watch that is `net` of its level terms."""
        sample, c = watch.sample, watch.calibration_rows
        if sample.trend == "ctt":
            detail = "`wagner_wied` has no weights for a quadratic trend. Use `cusum`, or another `trend`."
            raise InputError("invalid_option", detail, "trend")
        fitted = FullyModifiedOls(lrv=self.lrv).correct(watch.calibration, "fully_modified")
        x = sample.x
        if sample.trend == "ct":
            trend = [sample.trend_terms("ct")]
            x = remainder(x, trend, projection_weights(x, trend, sample.strict, (0, c)), (0, sample.nobs))
        regressors = [sample.deterministic, sample.x, x.diff()]
        weights = np.concatenate([fitted.coefficients[:, :, None], fitted.endogeneity], axis=1)
        residuals = remainder(sample.y, regressors, weights, (1, sample.nobs)).values[:, 0]
        residuals[:, c - 1 :] *= watch.counted(1)
        squares = residuals.cumsum(axis=1) ** 2
        excess = squares[:, c - 1 :].cumsum(axis=1) - squares[:, : c - 1].sum(axis=1, keepdims=True)
        length = c + watch.horizon
        elapsed = np.arange(c + 1, sample.nobs + 1) / length
        scale = fitted.variance[:, None] * length**2 * elapsed ** (5 if sample.trend == "ct" else 3)
        return Path(np.abs(excess) / scale, {"lrv": fitted.choices["lrv"]})


AnyDetector = Cusum | WagnerWied
Detector = Annotated[AnyDetector, Field(discriminator="name"), by_name(AnyDetector)]
