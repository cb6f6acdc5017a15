"""Designs that are vector error-correction models: one that the caller specifies, and one fitted to data."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cointegrate.engine.core.arrays import Array, IntArray, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.options import Options, by_name
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.recursion import largest_root, levels_form, vector_autoregress
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import Dynamics
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr, lag_rule, system_of
from cointegrate.engine.estimators.bootstrap.subset import narrowed
from cointegrate.engine.estimators.corrections import known_error
from cointegrate.engine.estimators.johansen import check_rank, on_first_series
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.simulation.designs import Design, Moderate, Positive

Vector = tuple[Moderate, ...]
Matrix = tuple[Vector, ...]


class Gaussian(Options):
    """Normal shocks."""

    name: Literal["gaussian"] = "gaussian"

    def reshape(self, shocks: Array, random: np.random.Generator, nobs: int) -> Array:
        """Turn standard normal shocks of shape (time, series, replications) into this law."""
        return shocks


class StudentT(Options):
    """Multivariate Student t shocks, scaled to have covariance Σ."""

    name: Literal["student_t"] = "student_t"
    df: float = Field(5.0, gt=2, le=1e6, description="Degrees of freedom.")

    def reshape(self, shocks: Array, random: np.random.Generator, nobs: int) -> Array:
        return shocks * np.sqrt((self.df - 2) / random.chisquare(self.df, shocks[:, :1].shape))


class VarianceShift(Options):
    """Normal shocks whose scale changes once."""

    name: Literal["variance_shift"] = "variance_shift"
    at: float = Field(0.5, gt=0, lt=1, description="The share of the sample before the change.")
    ratio: Positive = Field(3.0, description="The standard deviation afterwards, relative to before.")

    def reshape(self, shocks: Array, random: np.random.Generator, nobs: int) -> Array:
        shocks[len(shocks) - nobs + int(self.at * nobs) :] *= self.ratio
        return shocks


class Garch(Options):
    """Independent GARCH(1, 1) shocks of unit variance, mixed to have covariance Σ."""

    name: Literal["garch"] = "garch"
    alpha: float = Field(0.1, ge=0, lt=1, description="The weight of the last squared shock.")
    beta: float = Field(0.85, ge=0, lt=1, description="The weight of the last variance.")

    @model_validator(mode="after")
    def _has_a_variance(self) -> Self:
        if self.alpha + self.beta >= 1:
            raise ValueError("`alpha` + `beta` must be below 1")
        return self

    def reshape(self, shocks: Array, random: np.random.Generator, nobs: int) -> Array:
        variance = np.ones(shocks.shape[1:])
        for row in shocks:
            row *= np.sqrt(variance)
            variance = 1 - self.alpha - self.beta + self.alpha * row**2 + self.beta * variance
        return shocks


_ErrorLaw = Gaussian | StudentT | VarianceShift | Garch


def _paths(given: Array, matrices: Array, start: int) -> Array:
    """Run the VAR on (time, series, replications) and return (replications, series, time)."""
    paths = dense(given)
    vector_autoregress(paths, dense(matrices), start)
    return paths.transpose(2, 1, 0)


class Vecm(Design):
    """Δz_t = intercept + αβ'z_{t−1} + ΣΓ_jΔz_{t−j} + ε_t for z = (y, x1, ..., xk)."""

    name: Literal["vecm"] = "vecm"
    alpha: Vector | Matrix = Field(
        min_length=2, max_length=200, description="One value, or row, for each series."
    )
    beta: Vector | Matrix = Field(
        description="Shaped like `alpha`, such as [1, −2] for y = 2x; or just the k slopes."
    )
    gamma: tuple[Matrix, ...] = Field(
        (), max_length=24, description="The matrices Γ₁, Γ₂, ..., each by rows."
    )
    sigma: Matrix | None = Field(None, description="The covariance of ε. Default: the identity.")
    intercept: Vector | None = Field(None, description="One constant for each equation. Default: zeros.")
    errors: Annotated[_ErrorLaw, Field(discriminator="name"), by_name(_ErrorLaw)] = Field(
        Gaussian(), description="The law of ε."
    )

    @property
    def regressors(self) -> int:
        return len(self.alpha) - 1

    def _array(self, field: str, *shape: int) -> Array:
        values = np.array(getattr(self, field), dtype=object)
        if values.size != np.prod(shape) or (values.size and values.shape not in (shape, shape[:-1])):
            raise ValueError(f"`{field}` must have the shape {shape} to match the {len(self.alpha)} series")
        return values.astype(float).reshape(shape)

    def _vectors(self) -> tuple[Array, Array]:
        width, first = len(self.alpha), self.alpha[0]
        rank = len(first) if isinstance(first, tuple) else 1
        if rank == 1 and len(self.beta) == width - 1:
            return self._array("alpha", width, 1), np.vstack([[1.0], -self._array("beta", width - 1, 1)])
        return self._array("alpha", width, rank), self._array("beta", width, rank)

    def _matrices(self, cointegrated: bool) -> Array:
        (alpha, beta), width = self._vectors(), len(self.alpha)
        return levels_form(alpha @ beta.T * cointegrated, self._array("gamma", len(self.gamma), width, width))

    def _mixing(self) -> Array:
        width = len(self.alpha)
        sigma = np.eye(width) if self.sigma is None else self._array("sigma", width, width)
        if (
            not np.allclose(sigma, sigma.T, atol=0)
            or np.linalg.eigvalsh(sigma)[0] <= 1e-14 * np.abs(sigma).max()
        ):
            raise ValueError("`sigma` must be symmetric and positive definite")
        return np.asarray(np.linalg.cholesky(sigma), dtype=float)

    @model_validator(mode="after")
    def _is_a_stable_system(self) -> Self:
        self._mixing()
        if self.intercept is not None:
            self._array("intercept", len(self.alpha), 1)
        if len(self.alpha) * (len(self.gamma) + 1) > 600:
            raise ValueError("the number of series times (lags + 1) can be at most 600")
        if (root := largest_root(self._matrices(True))) > 1 + 1e-6:
            raise ValueError(
                f"the system is explosive, with a root of {root:.4g}; check the signs of α and β"
            )
        return self

    def truth(self) -> Array | None:
        _, beta = self._vectors()
        return -beta[1:, 0] / beta[0, 0] if beta.shape[1] == 1 and abs(beta[0, 0]) > 1e-12 else None

    def is_cointegrated(self) -> bool:
        alpha, beta = self._vectors()
        return bool((alpha @ beta.T).any())

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        matrices, width = self._matrices(cointegrated), len(self.alpha)
        shocks = self.errors.reshape(normals(random, self.length, width, size), random, self.nobs)
        shocks = self._mixing() @ shocks + np.reshape(self.intercept or 0.0, (-1, 1))
        paths = _paths(
            np.concatenate([np.zeros((len(matrices), width, size)), shocks]), matrices, len(matrices)
        )
        return self._sample(paths[:, 0], paths[:, 1:], trend)


class Fitted(Design):
    """The model of `bootstrap_lr` fitted to a sample at any rank, with its residuals resampled.

    Paths start from the sample's own first observations, and keep its terms and gaps. `exog` shifts the levels
    unless the sample says otherwise.
    """

    data: Any  # the Sample, net of its level terms
    exog_enters: Any  # as the caller gave it, for the methods that are run on the draws
    dynamics: Any
    static: Any
    beta: tuple[float, ...]
    lags: int
    rank: int

    @staticmethod
    def of(
        sample: Sample,
        lags: int | Criterion = "aic",
        nobs: int | None = None,
        burn_in: int = 0,
        rank: int = 1,
    ) -> "Fitted":
        # The model is that of (y − b'x, x) for the OLS b: the same process, but tight relations keep their digits.
        check_rank(rank, sample)
        own = narrowed(sample, rank)
        static = np.pad(levels_regression(own).coefficients[0, -own.k :], (rank - 1, 0))
        exog_enters = sample.exog_enters
        sample = BootstrapLr().view(replace(sample, y=known_error(sample, tuple(static))))
        system = system_of(sample)
        order = int(system.choose_lags(lags, system.largest_lag(lags, None, lag_rule(sample.nobs)))[0])
        solution = system.solve(order, strict=True)
        relations = on_first_series(system, solution, rank)
        dynamics = Dynamics.weighted(system, solution, solution.weights(relations.impact))
        design = Fitted.model_construct(
            nobs=nobs or sample.nobs,
            burn_in=burn_in,
            data=sample,
            exog_enters=exog_enters,
            dynamics=dynamics,
            static=static,
            beta=tuple((static - relations.beta[0, -sample.k :, 0]).tolist()),
            lags=order,
            rank=rank,
        )
        if (sample.exog or sample.events) and design.length > sample.nobs:
            detail = f"`exog`, `breaks` and `outliers` cover {sample.nobs} observations, so `nobs` plus "
            detail += "`burn_in` can be at most that."
            raise InputError("invalid_option", detail, "nobs")
        if design.length <= 2 * order + 2:
            raise InputError("invalid_option", f"`nobs` is too small for the model's {order} lags.", "nobs")
        root = largest_root(levels_form(dynamics.impact[0], dynamics.short_run[0]))
        if design.length * np.log(root) > np.log(100):
            detail = f"The model fitted to these series is explosive (root {root:.3f}), so it cannot stand in for them."
            raise InputError("explosive_model", detail)
        return design

    @property
    def regressors(self) -> int:
        return len(self.beta)

    def truth(self) -> Array:
        return np.array(self.beta)

    def shape(self, trend: Trend) -> Shape:
        shape: Shape = replace(self.data, trend=trend).shape
        return replace(shape, nobs=self.nobs)

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        data: Sample = self.data
        dynamics: Dynamics = self.dynamics
        length, start = self.length, self.lags + 1
        setting = _setting(data, 0, max(length, data.nobs))
        layout = system_of(setting)
        terms = layout.terms(self.lags).values[0, :, :length]
        observed = join([data.y, data.x]).values[0]
        residuals = dynamics.residuals[0] - dynamics.residuals[0].mean(axis=1, keepdims=True)
        given = residuals[:, random.integers(residuals.shape[1], size=(length, size))].swapaxes(0, 1)
        given = given + (dynamics.terms[0] @ terms).T[:, :, None]
        if not cointegrated:  # keep the drift that the equilibrium's mean gave
            given += (dynamics.impact[0] @ observed.mean(axis=1))[:, None]
        given[:start] = observed.T[:start, :, None]
        paths = _paths(given, levels_form(dynamics.impact[0] * cointegrated, dynamics.short_run[0]), start)
        if data.removed is not None:
            paths = paths + data.removed.mT @ setting.deterministic.rows(0, length)
        sample = self._sample(paths[:, 0] + self.static @ paths[:, 1:], paths[:, 1:], trend)
        drawn: dict[str, Any] = {"y": sample.y, "x": sample.x, "instruments": sample.instruments}
        return replace(
            _setting(data, self.burn_in, length), **drawn, trend=trend, exog_enters=self.exog_enters
        )


def _setting(data: Sample, start: int, stop: int) -> Sample:
    """The terms and the clock of `data` on these rows, which may run past its end, around series of zeros."""
    blank, rows = Columns(("",), np.zeros((1, 1, stop - start))), np.arange(start, stop)

    def continued(counts: IntArray) -> IntArray:
        return np.asarray(counts[:, np.minimum(rows, data.nobs - 1)] + np.maximum(rows - data.nobs + 1, 0))

    exog, events = (
        block and Columns(block.names, block.rows(start, stop)) for block in (data.exog, data.events)
    )
    clock = None if data.clock is None else continued(data.clock) - data.clock[0, min(start, data.nobs - 1)]
    phases = continued(data.periods if data.phases is None else data.phases)
    terms: dict[str, Any] = {"exog": exog, "events": events, "clock": clock, "phases": phases}
    return replace(data, y=blank, x=blank, **terms, removed=None, strict=False)
