"""Tests of one series, y. arch computes them; this module adds the guards and one source of p-values."""

from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, MaxLags, check_order, largest_lag, long_rule, top_for_cost
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import NullLaw, Outcome, PValueMethod, StatisticalTest, Surface, Tail


def without_dummies(sample: Sample) -> Array:
    """y less the estimated effect of seasonals and exog, in units of its own spread: (replications, time)."""
    values = sample.y.values
    if count := sample.dummies.width:
        effects = least_squares(sample.y, [sample.deterministic], sample.strict).coefficients[
            :, -count:, None
        ]
        values = remainder(sample.y, [sample.dummies], effects, (0, sample.nobs)).values
    if sample.trend != "n":
        values = values - values.mean(axis=2, keepdims=True)
    return np.asarray(values[:, 0] / values.std(axis=2))


class _FromArch(StatisticalTest):
    p_value_method: PValueMethod = Field(
        "asymptotic",
        description="The published limit, or the null simulated at this sample's size and settings.",
    )

    single_series = True
    fewest_regressors = 0
    longest_null = 500
    trends: ClassVar[tuple[Trend, ...]] = ("c", "ct")
    arch_class: ClassVar[str]

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        around = {"n": "", "c": " around a mean", "ct": " around a line", "ctt": " around a quadratic trend"}
        name = sample.y.names[0]
        return f"{name} has a unit root.", f"{name} is stationary{around[sample.trend]}."

    def seconds(self, shape: Shape) -> float:
        return 1.5e-3 + 2e-7 * shape.nobs * self.columns(shape)

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        raise NotImplementedError

    def _extras(self, results: list[Any]) -> dict[str, Any]:
        return {}

    def compute(self, sample: Sample) -> Outcome:
        from arch import unitroot
        from arch.utility.exceptions import InfeasibleTestException

        if sample.trend not in self.trends:
            detail = f"This test is defined for `trend` {' or '.join(self.trends)}, not {sample.trend}."
            raise InputError("invalid_option", detail, "trend")
        arguments, results = self._arguments(sample), []
        found = np.tile([[np.nan], [0], [0]], sample.size)
        for i, series in enumerate(without_dummies(sample)):
            try:
                result = getattr(unitroot, self.arch_class)(series, trend=sample.trend, **arguments)
                found[:, i] = result.stat, result.nobs, result.lags
                results.append(result)
            except (InfeasibleTestException, ValueError) as error:
                if sample.strict:
                    detail = (
                        f"The test cannot be run on {sample.y.names[0]!r}. {' '.join(str(error).split())}"
                    )
                    raise InputError("degenerate", detail) from error
        extras = self._extras(results) if sample.strict else {}
        return Outcome(found[0], found[1].astype(int), {"lags": found[2].astype(int)}, **extras)


def _mackinnon(sample: Sample, kind: Any) -> Surface:
    from arch.unitroot.unitroot import mackinnonp

    return lambda statistic: float(mackinnonp(statistic, sample.trend, dist_type=kind))


class _Augmented(_FromArch):
    lags: Order | Literal["aic", "bic"] = Field(
        "aic", description="Lagged differences, or the criterion for them."
    )
    max_lags: MaxLags = None

    def columns(self, shape: Shape) -> float:
        return 2 + top_for_cost(self.lags, self.max_lags, long_rule, shape.nobs)

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        lags: int | Criterion = self.lags
        columns = len(TREND_TERMS[sample.trend]) + 3
        top = largest_lag(lags, self.max_lags, long_rule(sample.nobs), sample.nobs - 1, columns, 1)
        return {"lags": top} if isinstance(lags, int) else {"max_lags": top, "method": lags}

    def _extras(self, results: list[Any]) -> dict[str, Any]:
        return {"root": np.array([1 + np.asarray(result.regression.params)[0] for result in results])}


class Adf(_Augmented):
    """The augmented Dickey-Fuller test."""

    name: Literal["adf"] = "adf"

    trends = ("n", "c", "ct", "ctt")
    arch_class = "ADF"

    def surface(self, sample: Sample) -> Surface:
        return _mackinnon(sample, "adf-t")


class DickeyFullerGls(_Augmented):
    """The Dickey-Fuller test after GLS detrending (Elliott, Rothenberg and Stock, 1996)."""

    name: Literal["dfgls"] = "dfgls"

    arch_class = "DFGLS"

    def surface(self, sample: Sample) -> Surface:
        return _mackinnon(sample, "dfgls")


class ZivotAndrews(_Augmented):
    """The smallest ADF t-ratio over the dates of a break in the trend terms (Zivot and Andrews, 1992)."""

    name: Literal["zivot_andrews"] = "zivot_andrews"
    trim: float = Field(
        0.15, ge=0.05, le=0.33, description="The share at each end in which no break may lie."
    )

    arch_class = "ZivotAndrews"
    longest_null = 200

    def seconds(self, shape: Shape) -> float:
        return super().seconds(shape) + shape.nobs * (4e-5 + 6e-10 * shape.nobs * self.columns(shape))

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        null, alternative = super().hypotheses(sample)
        return null, f"{alternative[:-1]} that may break once."

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        # The lags may not reach past the first break date.
        most = int(sample.nobs * self.trim) - 2
        if most < 0:
            detail = f"{sample.nobs} observations leave too few before the first break date. Raise `trim`."
            raise InputError("too_few_observations", detail, "trim")
        option, asked = ("lags", self.lags) if isinstance(self.lags, int) else ("max_lags", self.max_lags)
        check_order(option, asked or 0, most + 2, 0, 1)
        arguments = super()._arguments(sample)
        arguments[option] = min(arguments[option], most)
        return arguments | {"trim": self.trim}

    def _extras(self, results: list[Any]) -> dict[str, Any]:
        # arch keeps the statistic of each date, but has no public name for the date of the smallest.
        return {"break_row": np.array([np.nanargmin(result._all_stats) for result in results])}

    def surface(self, sample: Sample) -> Surface:
        from arch.unitroot.critical_values.zivot_andrews import za_critical_values

        percent, quantile = za_critical_values[sample.trend].T
        return lambda statistic: float(np.interp(statistic, quantile, percent / 100))


class _Semiparametric(_FromArch):
    lags: Order | None = Field(None, description="Newey-West lags. By default arch's rule picks them.")

    def seconds(self, shape: Shape) -> float:
        lags = top_for_cost("aic" if self.lags is None else self.lags, None, long_rule, shape.nobs, per_lag=0)
        return 1.5e-3 + shape.nobs * (3e-6 + 3e-9 * lags)

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        check_order("lags", self.lags or 0, sample.nobs, 1, 1)
        return {"lags": self.lags}


class PhillipsPerron(_Semiparametric):
    """The Z_t test of Phillips and Perron (1988)."""

    name: Literal["phillips_perron"] = "phillips_perron"

    trends = ("n", "c", "ct")
    arch_class = "PhillipsPerron"

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        default = {"lags": min(long_rule(sample.nobs), sample.nobs // 3)}
        return default if self.lags is None else super()._arguments(sample)

    def surface(self, sample: Sample) -> Surface:
        return _mackinnon(sample, "adf-t")


class Kpss(_Semiparametric):
    """The stationarity test of Kwiatkowski, Phillips, Schmidt and Shin (1992)."""

    name: Literal["kpss"] = "kpss"

    arch_class = "KPSS"

    def tail(self, other: str = "") -> Tail:
        return "right"

    def law(self, nuisance: float) -> NullLaw:
        return NullLaw(y_order=0)

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        unit_root, stationary = super().hypotheses(sample)
        return stationary, unit_root

    def surface(self, sample: Sample) -> Surface:
        from arch.unitroot.unitroot import kpss_crit

        trend: Any = sample.trend
        return lambda statistic: float(kpss_crit(statistic, trend)[0])
