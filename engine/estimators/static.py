"""The uncorrected static regression, by least squares or with a filtered trend as instrument."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.regression import Regression, instrumental_variables, least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators.base import NONSTANDARD, CovarianceKind, Estimator, Fit, static_fit
from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott
from cointegrate.engine.filters.registry import Filter

_APPROXIMATE = Note(
    NONSTANDARD.code,
    "A filtered trend removes much of the bias from endogeneity, but the t-ratios are only roughly normal: "
    "the instrument keeps the long-run correlation of x with the error. Check against `bootstrap_lr`.",
)


def static_regression(sample: Sample, outcome: Columns, excluded: Columns | None) -> Regression:
    """`outcome` on (D, x): by OLS, or with `excluded` as the instruments of x."""
    if excluded is None:
        return least_squares(outcome, [sample.deterministic, sample.x], sample.strict)
    return instrumental_variables(outcome, [sample.deterministic], sample.x, [excluded], sample.strict)


def levels_regression(sample: Sample) -> Regression:
    """OLS of y on (D, x)."""
    return static_regression(sample, sample.y, None)


class Ols(Estimator):
    """Least squares of y on x and D (Engle and Granger, 1987)."""

    name: Literal["ols"] = "ols"
    covariance: CovarianceKind = "long_run"
    lrv: LongRunOption = LongRun()

    def fit(self, sample: Sample) -> Fit:
        return static_fit(sample, levels_regression(sample), self.covariance, self.lrv, NONSTANDARD)


class FilterIv(Estimator):
    """IV with the filtered trend of each x as its instrument (Bårdsen and Haldrup, 2006)."""

    name: Literal["filter_iv"] = "filter_iv"
    filter: Filter = Field(HodrickPrescott(), description="The filter whose trend is the instrument.")
    covariance: CovarianceKind = "long_run"
    lrv: LongRunOption = LongRun()

    def seconds(self, shape: Shape) -> float:
        return super().seconds(shape) + 8e-9 * shape.nobs * shape.regressors * self.filter.passes(shape.nobs)

    def fit(self, sample: Sample) -> Fit:
        x = sample.x.values
        # Measuring from the first value keeps every filter, fractional ones too, blind to the origin of x.
        parts = self.filter.decompose(x - x[:, :, :1], sample.periods_per_year)
        trends = Columns(tuple(f"trend of {name}" for name in sample.x.names), parts.trend(x), parts.start)
        regression = static_regression(sample, sample.y, trends)
        notes = (_APPROXIMATE, *parts.notes)
        return static_fit(sample, regression, self.covariance, self.lrv, *notes, filter=parts.choices)
