"""The tests of one series that no hot path needs, which arch computes one replication at a time."""

from functools import cache
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import check_order, long_rule, search_factor
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import Outcome, Surface
from cointegrate.engine.hypothesis.surfaces import dickey_fuller_surface, zivot_andrews_surface
from cointegrate.engine.hypothesis.unit_root import Augmented, OfOneSeries, Semiparametric


@cache
def _stoppable(name: str) -> Any:
    """arch's class, with a checkpoint in the regression that Zivot-Andrews repeats for each date."""
    from arch import unitroot

    plain = getattr(unitroot, name)

    def regress(*arguments: Any) -> Any:
        checkpoint()
        return plain._quick_ols(*arguments)

    return type(name, (plain,), {"_quick_ols": staticmethod(regress)})


class _FromArch(OfOneSeries):
    arch_class: ClassVar[str]

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        raise NotImplementedError

    def _extras(self, results: list[Any]) -> dict[str, Any]:
        return {}

    def compute(self, sample: Sample) -> Outcome:
        from arch.utility.exceptions import InfeasibleTestException

        values = self._series(sample).values[:, 0]
        if sample.trend != "n":
            values = values - values.mean(axis=1, keepdims=True)
        arguments, results = self._arguments(sample), []
        statistic = np.full(sample.size, np.nan)
        nobs, lags = np.zeros((2, sample.size), int)
        for i, series in enumerate(values / values.std(axis=1, keepdims=True)):
            checkpoint()
            try:
                result = _stoppable(self.arch_class)(series, trend=sample.trend, **arguments)
                statistic[i], nobs[i], lags[i] = result.stat, result.nobs, result.lags
                results.append(result)
            except (InfeasibleTestException, ValueError) as error:
                if sample.strict:
                    reason = " ".join(str(error).split())
                    detail = f"The test cannot be run on {sample.y.names[0]!r}. {reason}"
                    raise InputError("degenerate", detail) from error
        extras = self._extras(results) if sample.strict else {}
        return Outcome(statistic, nobs, {"lags": lags}, **extras)


class ZivotAndrews(Augmented, _FromArch):
    """The smallest ADF t-ratio over the dates of a break in the trend terms (Zivot and Andrews, 1992)."""

    name: Literal["zivot_andrews"] = "zivot_andrews"
    trim: float = Field(
        0.15, ge=0.05, le=0.33, description="The share at each end in which no break may lie."
    )

    arch_class = "ZivotAndrews"
    longest_null = 200

    def seconds(self, shape: Shape) -> float:
        columns = self.columns(shape)
        return 1.5e-3 + shape.nobs * (4e-5 + 2e-7 * columns + 6e-10 * shape.nobs * columns)

    def limit_applies(self, sample: Sample) -> bool:
        """Not across gaps, where the movement of a random walk looks like a break."""
        return super().limit_applies(sample) and sample.clock is None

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
        max_lag = min(self._max_lag(sample), most)
        if isinstance(self.lags, int):
            return {"lags": max_lag, "trim": self.trim}
        series = self._series(sample)
        always, change = [polynomial("ct", sample.nobs), series.lag(1)], series.diff()
        _, max_lag, _ = search_factor(lambda lags: [*always, *change.lags(1, lags), change], max_lag)
        return {"max_lags": max_lag, "method": self.lags, "trim": self.trim}

    def _extras(self, results: list[Any]) -> dict[str, Any]:
        # arch keeps the statistic of each date, but has no public name for the date of the smallest.
        return {"break_row": np.array([np.nanargmin(result._all_stats) for result in results])}

    def surface(self, sample: Sample) -> Surface:
        return zivot_andrews_surface(sample.trend)


class PhillipsPerron(Semiparametric, _FromArch):
    """The Z_t test of Phillips and Perron (1988)."""

    name: Literal["phillips_perron"] = "phillips_perron"

    trends = ("n", "c", "ct")
    arch_class = "PhillipsPerron"

    def _arguments(self, sample: Sample) -> dict[str, Any]:
        self._check_lags(sample)
        return {"lags": min(long_rule(sample.nobs), sample.nobs // 3) if self.lags is None else self.lags}

    def surface(self, sample: Sample) -> Surface:
        return dickey_fuller_surface(sample.trend)
