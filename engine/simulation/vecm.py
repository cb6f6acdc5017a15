"""A design that is a vector error-correction model of the caller's own, and the laws of its shocks."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.options import Options, by_name
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.recursion import largest_root, levels_form
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.simulation.designs import Design, Moderate, Positive, var_paths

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
        """Multiply by √((df − 2)/χ²_df), with one χ² draw for all the series of a date."""
        return shocks * np.sqrt((self.df - 2) / random.chisquare(self.df, shocks[:, :1].shape))


class VarianceShift(Options):
    """Normal shocks whose scale changes once."""

    name: Literal["variance_shift"] = "variance_shift"
    at: float = Field(0.5, gt=0, lt=1, description="The share of the sample before the change.")
    ratio: Positive = Field(3.0, description="The standard deviation afterwards, relative to before.")

    def reshape(self, shocks: Array, random: np.random.Generator, nobs: int) -> Array:
        """Multiply by `ratio` after the share `at` of the last `nobs` rows, in place."""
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
        """ε_t = √h_t·z_t with h_{t+1} = 1 − α − β + αε_t² + βh_t and h₁ = 1, in place."""
        variance = np.ones(shocks.shape[1:])
        for row in shocks:
            row *= np.sqrt(variance)
            variance = 1 - self.alpha - self.beta + self.alpha * row**2 + self.beta * variance
        return shocks


_ErrorLaw = Gaussian | StudentT | VarianceShift | Garch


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
        """k, the number of series beside y."""
        return len(self.alpha) - 1

    def _array(self, field: str, *shape: int) -> Array:
        values = np.array(getattr(self, field), dtype=object)
        if values.size != np.prod(shape) or (values.size and values.shape not in (shape, shape[:-1])):
            raise ValueError(f"`{field}` must have the shape {shape} to match the {len(self.alpha)} series")
        return values.astype(float).reshape(shape)

    def _vectors(self) -> tuple[Array, Array]:
        """α and β, each (series, rank). Slopes b alone stand for β = (1, −b')'."""
        width, first = len(self.alpha), self.alpha[0]
        rank = len(first) if isinstance(first, tuple) else 1
        if rank == 1 and len(self.beta) == width - 1:
            return self._array("alpha", width, 1), np.vstack([[1.0], -self._array("beta", width - 1, 1)])
        return self._array("alpha", width, rank), self._array("beta", width, rank)

    def _matrices(self, cointegrated: bool) -> Array:
        """The lag matrices of the VAR in levels: (lags + 1, series, series)."""
        alpha, beta = self._vectors()
        gamma = self._array("gamma", len(self.gamma), len(alpha), len(alpha))
        return levels_form(alpha @ beta.T * cointegrated, gamma)

    def _mixing(self) -> Array:
        """The lower Cholesky factor of Σ."""
        width = len(self.alpha)
        sigma = np.eye(width) if self.sigma is None else self._array("sigma", width, width)
        is_symmetric = np.allclose(sigma, sigma.T, atol=0)
        if not is_symmetric or np.linalg.eigvalsh(sigma)[0] <= 1e-14 * np.abs(sigma).max():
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
            hint = "check the signs of α and β"
            raise ValueError(f"the system is explosive, with a root of {root:.4g}; {hint}")
        return self

    def truth(self) -> Array | None:
        """The slopes −β_x/β_y, if there is one relation and y is in it: (k,)."""
        _, beta = self._vectors()
        return -beta[1:, 0] / beta[0, 0] if beta.shape[1] == 1 and abs(beta[0, 0]) > 1e-12 else None

    def is_cointegrated(self) -> bool:
        """Whether αβ' is not zero."""
        alpha, beta = self._vectors()
        return bool((alpha @ beta.T).any())

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` paths that start from zeros. Without `cointegrated`, αβ' is 0."""
        matrices = self._matrices(cointegrated)
        width = len(self.alpha)
        shocks = self.errors.reshape(normals(random, self.length, width, size), random, self.nobs)
        shocks = self._mixing() @ shocks + np.reshape(self.intercept or 0.0, (-1, 1))
        initial_values = np.zeros((len(matrices), width, size))
        paths = var_paths(np.concatenate([initial_values, shocks]), matrices, len(matrices))
        return self._sample(paths[:, 0], paths[:, 1:], trend)
