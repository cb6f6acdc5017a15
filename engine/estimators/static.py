"""The uncorrected static regression, by least squares or with a filtered trend as instrument."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.persistence import first_autocorrelation
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.regression import Regression, instrumental_variables, least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.base import NONSTANDARD, CovarianceKind, Estimator, Fit, static_fit
from cointegrate.engine.estimators.dols import LeadsAndLags
from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott
from cointegrate.engine.filters.registry import Filter

_APPROXIMATE = Note(
    NONSTANDARD.code,
    "A filtered trend removes much of the bias from endogeneity, but the t-ratios are only roughly normal: "
    "the instrument keeps the long-run correlation of x with the error. Check against `bootstrap_lr`.",
)
INSTRUMENT_IS_X = "instrument_is_x"
_NOTHING_REMOVED = 0.05  # the cycle's variance over that of Δx, below which x is its own instrument
_SCALES = np.unique(2 ** np.arange(20) * np.array([[1], [3]]))  # 1, 2, 3, 4, 6, 8, 12, ...


def static_regression(sample: Sample, outcome: Columns, excluded: Columns | None) -> Regression:
    """`outcome` on (D, x): by OLS, or with `excluded` as the instruments of x."""
    if excluded is None:
        return least_squares(outcome, [sample.deterministic, sample.x], sample.strict)
    return instrumental_variables(outcome, [sample.deterministic], sample.x, [excluded], sample.strict)


def levels_regression(sample: Sample) -> Regression:
    """OLS of y on (D, x)."""
    return static_regression(sample, sample.y, None)


def less_bias(regression: Regression, bias: Array) -> Regression:
    """The regression with n(X̂'X̂)⁻¹Π'·bias taken from its coefficients.

    `bias` is (replications, count, 1): the covariances of the last `count` instruments with the error. Π holds the
    first-stage coefficients of those instruments, and is the identity in least squares.
    """
    stage, root = regression.first_stage, regression.root
    shift = stage.coefficients[:, -bias.shape[1] :].mT @ bias if stage else bias
    correction = regression.nobs * (root @ (root[:, -shift.shape[1] :].mT @ shift))[:, :, 0]
    return replace(regression, coefficients=regression.coefficients - correction)


class Ols(Estimator):
    """Least squares of y on x and D (Engle and Granger, 1987)."""

    name: Literal["ols"] = "ols"
    covariance: CovarianceKind = "long_run"
    lrv: LongRunOption = LongRun()

    def fit(self, sample: Sample) -> Fit:
        return static_fit(sample, levels_regression(sample), self.covariance, self.lrv, NONSTANDARD)


class FilterIv(Estimator):
    """IV with the filtered trend of each x as its instrument (Bårdsen and Haldrup, 2006).

    With `leads` or `lags`, the regression also holds Δx_{t+j}, j = −lags..leads, as in dynamic OLS.
    """

    name: Literal["filter_iv"] = "filter_iv"
    filter: Filter = Field(
        HodrickPrescott(),
        description="The filter whose trend is the instrument. Given by name alone, it follows T and the "
        "persistence of the OLS residuals. Once any setting is given, the rest follow the dates.",
    )
    lags: Order | Criterion | None = Field(
        None, description="Lags of Δx, or the criterion that chooses them."
    )
    leads: Order | Criterion | None = Field(
        None, description="Leads of Δx. With neither, the regression is static."
    )
    covariance: CovarianceKind = "long_run"
    lrv: LongRunOption = LongRun()

    def _dynamics(self) -> LeadsAndLags | None:
        if self.lags is None and self.leads is None:
            return None
        return LeadsAndLags(lags=self.lags or 0, leads=self.leads or 0)

    def columns(self, shape: Shape) -> float:
        dynamics = self._dynamics()
        return super().columns(shape) + (dynamics.columns(shape) if dynamics else 0)

    def seconds(self, shape: Shape) -> float:
        return super().seconds(shape) + 8e-9 * shape.nobs * shape.regressors * self.filter.passes()

    def fit(self, sample: Sample) -> Fit:
        smoother, doubts = self.filter.as_instrument(sample.periods_per_year)
        follows_data = self.filter.is_bare and None in dict(smoother).values()
        removes_nothing: list[BoolArray] = []
        notes = [_APPROXIMATE, *doubts]

        def at_scale(group: Sample, scale: int) -> Fit:
            dynamics = self._dynamics()
            orders = dynamics.choose(group) if dynamics else np.full(group.size, -1)
            return by_choice(group, orders, lambda members, packed: at_orders(members, scale, packed))

        def at_orders(group: Sample, scale: int, packed: int) -> Fit:
            x = group.x.values
            frequency = scale * smoother.instrument_scale if follows_data else sample.periods_per_year
            # Measuring from the first value keeps every filter, fractional ones too, blind to the origin of x.
            parts = smoother.decompose(x - x[:, :, :1], frequency)
            notes.extend(parts.notes)
            removes_nothing.append(parts.cycle.var(axis=2) < _NOTHING_REMOVED * np.diff(x).var(axis=2))
            trends = Columns(tuple(f"trend of {name}" for name in group.x.names), parts.trend(x), parts.start)
            return self._regress(group, trends, packed, parts.choices)

        fit = by_choice(sample, _time_scale(sample) if follows_data else np.ones(sample.size, int), at_scale)
        if names := sample.x.where(np.concatenate(removes_nothing).mean(axis=0) > 0.5).names:
            message = (
                f"The filter takes almost nothing out of {listed(names)}, so the instrument is x itself and the "
                "estimate is that of OLS. Use `hp`, or smooth more."
            )
            notes.append(Note(INSTRUMENT_IS_X, message))
        return replace(fit, notes=tuple(dict.fromkeys(notes)))

    def _regress(self, sample: Sample, trends: Columns, packed: int, settings: dict[str, Any]) -> Fit:
        if packed < 0:
            regression = static_regression(sample, sample.y, trends)
            return static_fit(sample, regression, self.covariance, self.lrv, filter=settings)
        lags, leads = divmod(packed, sample.nobs)
        changes = join(sample.x.diff().lags(-leads, lags))
        regression = instrumental_variables(
            sample.y, [sample.deterministic, changes], sample.x, [trends], sample.strict
        )
        wider = replace(sample, x=join([changes, sample.x]))  # the instrumented columns come last
        choices: dict[str, Any] = {"filter": settings, "lags": lags, "leads": leads}
        fit = static_fit(wider, regression, self.covariance, self.lrv, **choices)
        kept = slice(changes.width, None)
        return replace(fit, params=fit.params[:, kept], covariance=fit.covariance[:, kept, kept])


def _time_scale(sample: Sample) -> IntArray:
    """What stands in for the periods per year in a filter's defaults: f = ¼√(T(1 + ρ)/(1 − ρ)), at most T/10.

    ρ is the autocorrelation of the OLS residuals. HP then has λ = 6.25f⁴, and cuts off at 10f periods. A shorter
    cut-off leaves the error's own movements in the instrument, and a longer one weakens the instrument.
    `benchmarks/paper_defaults.py` sets this rule beside fixed values of λ. f is rounded to one of _SCALES, so that
    replications can be filtered together.
    """
    residuals = levels_regression(sample).residuals().values
    root = np.clip(np.nan_to_num(first_autocorrelation(residuals)), 0, 1 - 1e-9)
    wanted = np.minimum(np.sqrt(sample.nobs * (1 + root) / (1 - root)) / 4, sample.nobs / 10)
    return np.asarray(_SCALES[np.abs(np.log(_SCALES / wanted[:, None])).argmin(axis=1)])
