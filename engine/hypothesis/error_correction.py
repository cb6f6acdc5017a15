"""Tests of δ = 0 in an error-correction regression: by IV (Enders, Im and Lee) and their OLS twins."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator
from scipy import special

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.lags import Lags, MaxLags, check_order, lags_for_cost, search_lags, short_rule
from cointegrate.engine.core.level_terms import jumps, with_lags
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.options import Number
from cointegrate.engine.core.persistence import first_autocorrelation, relation_half_life
from cointegrate.engine.core.regression import Regression, instrumental_variables, least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.corrections import known_error
from cointegrate.engine.hypothesis.base import (
    FittedRegression,
    NullLaw,
    Outcome,
    StatisticalTest,
    Surface,
    by_lags,
)

Gap = Annotated[int, Field(ge=1, le=1_000_000)]

_SIGNAL_STEP = math.pi / 32  # of arctan q: finer is more exact, but fewer samples then share a null
_LONGEST_RANGE = 40  # the most values of m in `m_range`
_PERSISTENT = 0.8  # a covariate with a first autocorrelation this large does not count as stationary
# The null of a long sample is simulated on a shorter one with the same m/T. Longer is more exact, but slower.
_FINE_GAP = 10  # if the shrunken m is at least this, rounding it changes m/T by at most 5%
_SHORT_GAP = 4  # m is not shrunk below this, where the null depends on m itself as well as on m/T
_LONGEST_FOR_SMALL_GAP = 20_000
_BETA_IGNORED = Note(
    "option_ignored", "This test leaves the long-run coefficients free, so `beta` plays no part."
)


def default_gap(nobs: int) -> int:
    """The m with about the best size-adjusted power; `benchmarks/choice_of_m.py` gives the evidence."""
    return max(3, round(nobs / 12))


@dataclass(frozen=True, slots=True)
class _Terms:
    """The series of one test's regression, before its lags are chosen."""

    outcome: Columns
    levels: Columns  # not yet lagged; the first is tested
    lagged: Columns  # as they enter the regression
    current: list[Columns]  # D_t, and Δx_t where it belongs
    dynamics: Columns  # the differences that enter with lags
    vector: Array | None
    jumps: Columns

    def short_run(self, lags: int) -> list[Columns]:
        """The regressors other than the lagged levels."""
        return [*self.current, *self.dynamics.lags(1, lags), with_lags(self.jumps, lags)]


def single_equation_half_life(sample: Sample, outcome: Outcome) -> Array:
    """`relation_half_life` of each replication, at the β and the lags of its test."""

    def run(group: Sample, members: IntArray, lags: int) -> Array:
        return relation_half_life(group, None if outcome.vector is None else outcome.vector[members], lags)

    return by_lags(sample, outcome, run)


class _ErrorCorrection(StatisticalTest):
    lags: Lags = "aic"
    max_lags: MaxLags = None
    beta: tuple[Number, ...] | None = Field(
        None, description="A known β, one value for each x. By default it is estimated by OLS."
    )

    exog_default = "changes"
    models_changes = True
    free_levels: ClassVar[bool] = False  # y and x enter one by one instead of as z
    explains_z: ClassVar[bool] = False  # Δz instead of Δy is the dependent variable
    conditions_on_x: ClassVar[bool] = True

    def columns(self, shape: Shape) -> float:
        per_lag = 1 + shape.regressors if self.conditions_on_x else 1
        max_lag = lags_for_cost(self.lags, self.max_lags, short_rule, shape.nobs, per_lag)
        return per_lag * (max_lag + 2) + shape.regressors + 3

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        if sample.k:
            return super().hypotheses(sample)
        name = sample.y.names[0]
        return f"{name} has a unit root.", f"{name} is stationary, given any `exog`."

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        return single_equation_half_life(sample, outcome)

    def _has_signal(self) -> bool:
        return self.beta is not None and self.conditions_on_x and not self.free_levels

    def law(self, nuisance: float) -> NullLaw:
        ratio = math.tan(nuisance * _SIGNAL_STEP)
        return NullLaw(signal=ratio) if self._has_signal() else NullLaw(covariate=ratio)

    def _nuisance(self, sample: Sample, levels: Columns) -> Array | None:
        """The null moves with the share of Δz that Δx (if β is known) and stationary covariates explain."""
        held = [polynomial("c", sample.nobs), jumps(sample)]
        drivers, change = _covariates(sample), sample.x.diff()
        if self._has_signal():
            drivers.append(change)
        elif self.conditions_on_x or self.beta is None:
            held.append(change)
        return _signal_to_noise(levels.select(slice(1)).diff(), held, drivers) if drivers else None

    def under_null(self, sample: Sample) -> Self:
        return self.model_copy(update={"beta": None if self.beta is None else (0.0,) * sample.k})

    def _terms(self, sample: Sample) -> _Terms:
        vector = None
        if self.free_levels:
            levels = sample.levels
        elif self.beta is None:
            terms = [sample.trend_terms(sample.trend), sample.lasting_shifts]
            static = least_squares(sample.y, [*terms, sample.x], sample.strict)
            levels = replace(static.residuals(), names=("z",))
            vector = static.coefficients[:, -sample.k :]
        else:
            levels = replace(known_error(sample, self.beta), names=("z",))
            vector = np.tile(self.beta, (sample.size, 1))
        outcome = (levels if self.explains_z else sample.y).diff()
        current, dynamics = [sample.deterministic], outcome
        if self.conditions_on_x:
            change = sample.x.diff()
            current.append(change)
            dynamics = join([outcome, change])
        return _Terms(outcome, levels, levels.lag(1), current, dynamics, vector, jumps(sample))

    def _spare_rows(self, sample: Sample, columns: int) -> tuple[int, int]:
        """The rows of the regression at lag zero, and the instrument's gap m, which is zero for OLS."""
        return sample.nobs - 1, 0

    def _regress(self, sample: Sample, terms: _Terms, lags: int, m: int) -> tuple[Regression, Array]:
        regression = least_squares(terms.outcome, [*terms.short_run(lags), terms.lagged], sample.strict)
        return regression, regression.short_run_covariance("classical")

    def compute(self, sample: Sample) -> Outcome:
        whole = self._terms(sample)
        always, spare = [*whole.current, whole.lagged], len(self.series_needed())
        rows, m = self._spare_rows(sample, sum(block.width for block in (*always, whole.jumps)) + spare)
        # The OLS twin chooses the lags, because the IV residuals are no measure of fit.
        chosen = search_lags(
            whole.outcome, always, whole.dynamics, whole.jumps, self.lags, self.max_lags, rows, spare
        )

        def run(group: Sample, lags: int) -> Outcome:
            terms = whole if group is sample else self._terms(group)
            regression, covariance = self._regress(group, terms, lags, m)
            first = -terms.levels.width
            levels = regression.coefficients[:, first:]
            return Outcome(
                levels[:, 0] / np.sqrt(covariance[:, first, first]),
                regression.nobs,
                {"lags": lags} | ({"m": m} if m else {}),
                vector=-levels[:, 1:] / levels[:, :1] if self.free_levels and sample.k else terms.vector,
                fitted=FittedRegression(regression, covariance),
            )

        outcome = by_choice(sample, chosen, run)
        notes = (_BETA_IGNORED,) if self.free_levels and self.beta is not None else ()
        return replace(outcome, nuisance=self._nuisance(sample, whole.levels), notes=notes)


def _covariates(sample: Sample) -> list[Columns]:
    """The `exog` series in the equation of the changes that are neither dummies nor persistent."""
    if not sample.exog or sample.exog_enters == "levels":
        return []
    series = sample.exog.values[0]
    roots = first_autocorrelation(series[:, None])
    chosen = [i for i, root in enumerate(roots) if abs(root) < _PERSISTENT and len(np.unique(series[i])) > 3]
    return [sample.exog.select(slice(i, i + 1)) for i in chosen]


def _signal_to_noise(change: Columns, held: list[Columns], drivers: list[Columns]) -> Array:
    """arctan q as a whole number of _SIGNAL_STEP, for each replication.

    q² is the variance of `change` that the drivers explain beyond the `held` terms, over the residual variance.
    Kremers, Ericsson and Dolado (1992) show the null to depend on it, as Hansen (1995) does for covariates.
    """
    count, rows = sum(block.width for block in drivers), change.stop - 1
    column = qr_factor([*held, *drivers, change], (1, change.stop))[:, :, -1]
    noise = column[:, -1] ** 2 / (rows + 1 - column.shape[1])
    signal = np.maximum((column[:, -count - 1 : -1] ** 2).sum(axis=1) - count * noise, 0) / rows
    return np.asarray(np.minimum(np.round(np.arctan(np.sqrt(signal / noise)) / _SIGNAL_STEP), 15))


class InstrumentedTest(_ErrorCorrection):
    """Each level v_{t−1} has the stationary instrument v_{t−1} − v_{t−1−m−p}, on t = m+p+2..T."""

    m: Gap | None = Field(
        None, description="The gap in the instrument. Default: T/12 rounded, and at least 3."
    )
    m_range: tuple[Gap, Gap] | None = Field(
        None, description="Also report the test for each m in this range."
    )
    covariance: Literal["classical", "hc0"] = Field("classical", description="SSR/n, or White's.")
    instruments: tuple[str, ...] = Field((), description="Further instruments, by name.")

    @field_validator("m_range")
    @classmethod
    def _range_is_short(cls, span: tuple[int, int] | None) -> tuple[int, int] | None:
        if span and not 0 <= span[1] - span[0] < _LONGEST_RANGE:
            raise ValueError(
                f"give the first and the last m, in that order and at most {_LONGEST_RANGE} in all"
            )
        return span

    def series_needed(self) -> tuple[str, ...]:
        return self.instruments

    def columns(self, shape: Shape) -> float:
        return super().columns(shape) + len(self.instruments)

    def surface(self, sample: Sample) -> Surface:
        return lambda statistic: float(special.ndtr(statistic))

    def under_null(self, sample: Sample) -> Self:
        update = {"m": self.m or default_gap(sample.nobs), "m_range": None}
        return super().under_null(sample).model_copy(update=update)

    def simulated_length(self, nobs: int) -> int:
        """The null moves with m/T however small m is, so the length is one at which m shrinks to a whole number."""
        if self.m is None or self.m * self.longest_null >= _FINE_GAP * nobs:
            return self.longest_null
        shrunk = max(math.ceil(self.m * self.longest_null / nobs), min(self.m, _SHORT_GAP))
        return min(shrunk * nobs // self.m, _LONGEST_FOR_SMALL_GAP)

    def shrunk(self, ratio: float, k: int) -> Self:
        return super().shrunk(ratio, k).model_copy(update={"m": self.m and max(1, round(self.m * ratio))})

    def _spare_rows(self, sample: Sample, columns: int) -> tuple[int, int]:
        m = self.m or default_gap(sample.nobs)
        check_order("m", m, sample.nobs - 1, columns, 1)
        return sample.nobs - 1 - m, m

    def _regress(self, sample: Sample, terms: _Terms, lags: int, m: int) -> tuple[Regression, Array]:
        excluded = [terms.lagged.diff(m + lags), sample.named(self.instruments, "instruments")]
        regression = instrumental_variables(
            terms.outcome, terms.short_run(lags), terms.lagged, excluded, sample.strict
        )
        return regression, regression.short_run_covariance(self.covariance, regression.nobs)


class IvEcm(InstrumentedTest):
    """Δy on z_{t−1} = y − β'x, Δx and lags, with a stationary instrument: (6) in Enders, Im and Lee."""

    name: Literal["iv_ecm"] = "iv_ecm"


class _FreeLevels(_ErrorCorrection):
    x_lags: tuple[Literal[0, 1], ...] | None = Field(
        None,
        description="For each x, 0 to date its level t, or 1 for t − 1. The regression then holds no Δx, as in "
        "equation (25) of Enders, Im and Lee.",
    )

    free_levels = True
    fewest_regressors = 0

    def _terms(self, sample: Sample) -> _Terms:
        terms = super()._terms(sample)
        if self.x_lags is None:
            return terms
        if len(self.x_lags) != sample.k:
            detail = f"`x_lags` has {len(self.x_lags)} values, but there are {sample.k} regressors. Give one for each."
            raise InputError("invalid_option", detail, "x_lags")
        dated = [sample.x.select(slice(i, i + 1)).lag(lag) for i, lag in enumerate(self.x_lags)]
        lagged = join([sample.y.lag(1), *dated], (1, sample.nobs))
        return replace(terms, lagged=lagged, current=[sample.deterministic], dynamics=terms.outcome)


class IvAdl(_FreeLevels, InstrumentedTest):
    """Δy on the lagged levels of y and x, Δx and lags, each level instrumented: (7) in Enders, Im and Lee."""

    name: Literal["iv_adl"] = "iv_adl"


class IvEngleGranger(InstrumentedTest):
    """Δz on z_{t−1} and lags of Δz, with a stationary instrument: (8) in Enders, Im and Lee."""

    name: Literal["iv_eg"] = "iv_eg"

    explains_z = True
    conditions_on_x = False


class IvEngleGrangerPlus(InstrumentedTest):
    """`iv_eg` with Δx added, which lifts the common-factor restriction: (19) in Enders, Im and Lee."""

    name: Literal["iv_eg_plus"] = "iv_eg_plus"

    explains_z = True


class EcmTest(_ErrorCorrection):
    """The OLS t-ratio of z_{t−1} in the conditional model (Kremers, Ericsson and Dolado, 1992)."""

    name: Literal["ecm"] = "ecm"


class AdlTest(_FreeLevels):
    """The OLS t-ratio of y_{t−1} with the levels of x free (Banerjee, Dolado and Mestre, 1998)."""

    name: Literal["adl"] = "adl"
