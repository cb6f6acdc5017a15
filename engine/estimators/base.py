"""What every estimator takes and gives."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, Protocol

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.regression import FirstStage, Regression
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.terms import long_run_covariance, passing_terms

CovarianceKind = Annotated[
    Literal["long_run", "classical", "hc0"],
    Field(description="Standard errors from the long-run variance, from SSR/(n − columns), or White's."),
]

NONSTANDARD = Note(
    "nonstandard_inference",
    "If the regressors are endogenous, this method's t-ratios are not asymptotically normal, and its p-values "
    "and intervals can mislead badly. Prefer `bootstrap_lr`, `taols` or a fully modified method for inference.",
)


class InvertedTest(Protocol):
    """Inference on the slopes that comes from a test, not from a standard error."""

    def p_values(self, slopes: Array) -> Array:
        """(replications, k) for slopes of shape (k,)."""

    def check_level(self, level: float) -> int:
        """The number of draws that may lie beyond the critical value. Raises InputError if the level allows no set."""

    def confidence_sets(self, level: float) -> Array:
        """(replications, k, pieces, 2), padded with NaN."""


@dataclass(frozen=True, slots=True)
class Fit:
    """Estimates of (β, γ) in y = β'x + γ'D + u. A failed replication holds NaN."""

    params: Array  # (replications, k + d)
    covariance: Array  # (replications, k + d, k + d)
    long_run_variance: Array  # (replications,): the variance that scales the covariance
    start: int | IntArray  # the rows of the final regression
    stop: int | IntArray
    choices: dict[str, Any] = field(default_factory=dict)  # automatic options, as resolved
    notes: tuple[Note, ...] = ()
    df: float | IntArray = np.inf  # t-ratios are Student t with these degrees of freedom...
    variance_ratios: Array | None = None  # ...or normal over the root of these simulated ratios
    inverted: InvertedTest | None = None
    trend: Trend | None = None  # set if the method overrides the sample's
    first_stage: FirstStage | None = None
    adjustment: Array | None = None  # (replications, 1 or 1 + k): the response of Δy (and Δx) to u_{t−1}
    adjustment_std_error: Array | None = None
    left_out: BoolArray | None = None  # (replications, k + d): the dummies that its rows say nothing about

    def terms(self, sample: Sample) -> Columns:
        """D as the method used it, which is the sample's unless the method overrode `trend`."""
        return (replace(sample, trend=self.trend) if self.trend else sample).deterministic

    def residuals(self, sample: Sample) -> Columns:
        """y − β'x − γ'D on every row."""
        return remainder(sample.y, [sample.x, self.terms(sample)], self.params[:, :, None], (0, sample.nobs))

    def std_errors(self) -> Array:
        """The roots of the diagonal of the covariance: (replications, k + d)."""
        return np.sqrt(self.covariance.diagonal(0, 1, 2))


class Estimator(Procedure):
    """The options of a method that estimates y = β'x + γ'D + u, and the method itself."""

    def fit(self, sample: Sample) -> Fit:
        """Estimate on the method's `view` of a sample. `inference.estimate` takes any sample."""
        raise NotImplementedError

    def half_life(self, sample: Sample, fit: Fit) -> Array | None:
        """The half-life of a deviation from the persistence profile, for a batch of one. None without dynamics."""
        return None


def slopes_first(coefficients: Array, covariance: Array, sample: Sample) -> tuple[Array, Array]:
    """Reorder from the regression's (D, x, anything else) to (x, D)."""
    count = sample.deterministic.width
    order = np.array([*range(count, count + sample.k), *range(count)])
    return coefficients[:, order], covariance[:, order[:, None], order]


def static_fit(
    sample: Sample, regression: Regression, kind: CovarianceKind, lrv: LongRun, *notes: Note, **choices: Any
) -> Fit:
    """The fit of a regression on (D, x, ...) with covariance ω̂₁₁(X̂'X̂)⁻¹, or a short-run one."""
    if kind == "long_run":
        estimate = lrv.estimate(regression.residuals(), sample.strict)
        _, variance = estimate.conditional(sample)
        fit = scaled_fit(sample, regression, variance, choices | {"lrv": estimate.choices})
        return replace(fit, notes=notes)
    variance, covariance = regression.ssr() / regression.df, regression.short_run_covariance(kind)
    return Fit(
        *slopes_first(regression.coefficients, covariance, sample),
        variance,
        *regression.rows,
        choices=choices,
        notes=notes,
        df=regression.df if kind == "classical" else np.inf,
        first_stage=regression.first_stage,
    )


def scaled_fit(sample: Sample, regression: Regression, variance: Array, choices: dict[str, Any]) -> Fit:
    """The fit of a regression on (D, x, ...) whose error has this long-run variance."""
    covariance = long_run_covariance(regression, variance, passing_terms(sample))
    params, covariance = slopes_first(regression.coefficients, covariance, sample)
    return Fit(params, covariance, variance, *regression.rows, choices, first_stage=regression.first_stage)
