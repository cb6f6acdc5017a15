"""The instrumental-variable estimators of Hansen and Phillips (1990): IVZ, IVS and IVK."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import TREND_TERMS
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import check_order
from cointegrate.engine.core.options import Seed
from cointegrate.engine.core.random import generator, normals
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators.base import NONSTANDARD, CovarianceKind, Fit, static_fit
from cointegrate.engine.estimators.corrections import Correctable, Correction
from cointegrate.engine.estimators.static import static_regression


class _Instrumented(Correctable):
    correction: Correction = Field("none", description="The semiparametric correction, if any.")
    covariance: CovarianceKind = "long_run"

    related: ClassVar[bool] = False  # whether the instruments' shocks can be correlated with the error
    count_option: ClassVar[str]

    @model_validator(mode="after")
    def _corrections_need_the_long_run_covariance(self) -> Self:
        if self.correction != "none" and self.covariance != "long_run":
            raise ValueError("a `correction` has its own long-run covariance, so leave `covariance` out")
        return self

    def _count(self) -> int:
        raise NotImplementedError

    def _instruments(self, sample: Sample) -> Columns:
        raise NotImplementedError

    def columns(self, shape: Shape) -> float:
        count = self._count() if self._count() < shape.nobs else 0  # too many are refused at no cost
        return super().columns(shape) + 2 * count

    def fit(self, sample: Sample) -> Fit:
        rows = sample.nobs if self.correction == "none" else sample.nobs - 1
        check_order(self.count_option, self._count(), rows, sample.deterministic.width, 1)
        excluded = self._instruments(sample)
        if excluded.width < sample.k:
            detail = (
                f"{sample.k} regressors need at least {sample.k} instruments, and there are {excluded.width}."
            )
            raise InputError("too_few_instruments", detail, self.count_option)
        if self.correction != "none":
            corrected = self.correct(sample, self.correction, excluded, self.related)
            return corrected.as_fit(sample, self.correction)
        regression = static_regression(sample, sample.y, excluded)
        return static_fit(sample, regression, self.covariance, self.lrv, NONSTANDARD)


class Iv(_Instrumented):
    """Two-stage least squares with the caller's instruments."""

    name: Literal["iv"] = "iv"
    instruments: tuple[str, ...] = Field(
        min_length=1, description="Names of series, at least one for each x."
    )

    related = True
    count_option = "instruments"

    def series_needed(self) -> tuple[str, ...]:
        return self.instruments + super().series_needed()

    def _count(self) -> int:
        return len(self.instruments)

    def _instruments(self, sample: Sample) -> Columns:
        return sample.named(self.instruments, "instruments")


class SpuriousIv(_Instrumented):
    """IV with independent Gaussian random walks, which are relevant through spurious regression."""

    name: Literal["spurious_iv"] = "spurious_iv"
    count: int = Field(8, ge=1, le=1_000_000, description="The number of random walks.")
    seed: Seed = 0

    count_option = "count"

    def _count(self) -> int:
        return self.count

    def _instruments(self, sample: Sample) -> Columns:
        size = sample.size if sample.stream else 1
        shocks = normals(generator(self.seed, *sample.stream or ()), size, self.count, sample.nobs)
        if sample.clock is not None:
            shocks = shocks * np.sqrt(np.diff(sample.clock, prepend=-1))[:, None]
        return Columns(tuple(f"walk {i + 1}" for i in range(self.count)), np.cumsum(shocks, axis=2))


class DeterministicIv(_Instrumented):
    """IV with functions of time. With neither `powers` nor `frequencies`, the frequencies are 1 and 2."""

    name: Literal["deterministic_iv"] = "deterministic_iv"
    powers: tuple[Annotated[float, Field(gt=0, le=100)], ...] = Field((), description="Each p gives (t/T)^p.")
    frequencies: tuple[Annotated[float, Field(gt=0, le=1e6)], ...] = Field(
        (), description="Each λ gives the sine and the cosine of 2πλt/T."
    )

    count_option = "frequencies"

    def _frequencies(self) -> tuple[float, ...]:
        return self.frequencies if self.frequencies or self.powers else (1.0, 2.0)

    def _count(self) -> int:
        return len(self.powers) + 2 * len(self._frequencies())

    def _instruments(self, sample: Sample) -> Columns:
        time = (sample.periods + 1) / (sample.periods[:, -1:] + 1)
        # Powers that the trend already holds are among the instruments anyway.
        in_trend = range(len(TREND_TERMS[sample.trend]))
        columns = {f"(t/T)^{p:g}": time**p for p in self.powers if p not in in_trend}
        for frequency in self._frequencies():
            if 2 * frequency >= sample.nobs:
                detail = f"Frequency {frequency:g} is too high: it must be below T/2 = {sample.nobs / 2:g}."
                raise InputError("too_many_terms", detail, "frequencies")
            angle = 2 * np.pi * frequency * time
            columns |= {f"sin {frequency:g}": np.sin(angle), f"cos {frequency:g}": np.cos(angle)}
        values = np.reshape(list(columns.values()), (len(columns), *time.shape))
        return Columns(tuple(columns), values.swapaxes(0, 1))

    def fit(self, sample: Sample) -> Fit:
        fit = super().fit(sample)
        fit.choices["frequencies"] = list(self._frequencies())
        return fit
