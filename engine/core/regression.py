"""Least squares and instrumental variables, for a batch, by QR.

Put a constant first among the regressors: the factorisation then centres every later column.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, common_rows, join, names_of
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import (
    cross,
    invert_upper,
    left_out,
    qr_factor,
    remainder,
    small_qr_factor,
)
from cointegrate.engine.core.rank import checked_inverse, first_dependent, listed

MIN_DEGREES_OF_FREEDOM = 2


@dataclass(frozen=True, slots=True)
class FirstStage:
    """The projection X̂ = ZΠ of the instrumented regressors, which come last in the regression."""

    instruments: list[Columns]  # the exogenous regressors, then the excluded instruments
    coefficients: Array  # Π: (replications, instruments, instrumented)
    explained: Array  # the instrumented regressors in the orthonormalised excluded instruments
    unexplained: Array  # the triangular factor of the first-stage residuals

    def strength(self) -> tuple[Array, Array]:
        """Shea's (1997) partial R² of each regressor, and the smallest squared canonical correlation.

        Both describe the sample and need no stationarity, unlike the first-stage F statistic.
        """
        total = invert_upper(small_qr_factor(np.concatenate([self.explained, self.unexplained], axis=1)))
        projected = invert_upper(small_qr_factor(self.explained))
        correlations = np.linalg.svd(self.explained @ total, compute_uv=False)
        return (total**2).sum(axis=2) / (projected**2).sum(axis=2), correlations[:, -1] ** 2


@dataclass(frozen=True, slots=True)
class Regression:
    """A fit of `outcome` on the regressors X over `rows`. X̂ is X, or in IV its projection on the instruments."""

    outcome: Columns
    regressors: list[Columns]
    rows: tuple[int, int]
    coefficients: Array  # (replications, regressors)
    root: Array  # (X̂'X̂)⁻¹ = root·root', upper triangular
    first_stage: FirstStage | None = None

    @property
    def nobs(self) -> int:
        """The number of rows in the regression."""
        return self.rows[1] - self.rows[0]

    @property
    def df(self) -> int | IntArray:
        """Rows less the columns in use. Those can differ between replications that have dummies of their own."""
        df = self.nobs - int(self.coefficients.shape[1])
        if not any(block.optional for block in self.regressors):
            return df
        each = df + left_out(self.root).sum(axis=1)
        return int(each[0]) if (each == each[0]).all() else np.asarray(each)

    def residuals(self) -> Columns:
        """û = y − Xb, with X itself and not X̂: (replications, 1, rows)."""
        return remainder(self.outcome, self.regressors, self.coefficients[:, :, None], self.rows)

    def ssr(self) -> Array:
        """Σû² of each replication."""
        residuals = self.residuals().values
        return cross(residuals, residuals)[:, 0, 0]

    def last_t_ratio(self) -> Array:
        """The classical t-ratio of the last regressor."""
        error = self.root[:, -1, -1] * np.sqrt(self.ssr() / self.df)
        return np.asarray(self.coefficients[:, -1] / error)

    def covariance(self, variance: Array) -> Array:
        """variance·(X̂'X̂)⁻¹."""
        return variance[:, None, None] * (self.root @ self.root.mT)

    def orthonormal(self) -> Array:
        """The columns of X̂ made orthonormal: root'X̂."""
        projected = join(self.regressors, self.rows).values
        if stage := self.first_stage:
            fitted = stage.coefficients.mT @ join(stage.instruments, self.rows).values
            projected[:, -fitted.shape[1] :] = fitted
        return self.root.mT @ projected

    def short_run_covariance(self, kind: Literal["classical", "hc0"], df: int | None = None) -> Array:
        """SSR/df·(X̂'X̂)⁻¹, or White's (1980) (X̂'X̂)⁻¹(Σ û²x̂x̂')(X̂'X̂)⁻¹."""
        if kind == "classical":
            return self.covariance(self.ssr() / (df or self.df))
        scores = self.orthonormal() * self.residuals().values
        return self.root @ cross(scores, scores) @ self.root.mT


def _usable_rows(blocks: Sequence[Columns], rows: tuple[int, int] | None, width: int) -> tuple[int, int]:
    start, stop = rows or common_rows(blocks)
    if stop - start < width + MIN_DEGREES_OF_FREEDOM:
        detail = (
            f"{max(stop - start, 0)} usable observations cannot bear {width} terms. Add at least "
            f"{width + MIN_DEGREES_OF_FREEDOM - (stop - start)} more observations, or use fewer terms."
        )
        raise InputError("too_few_observations", detail, "series")
    return start, stop


def least_squares(
    outcome: Columns, regressors: Sequence[Columns], strict: bool, rows: tuple[int, int] | None = None
) -> Regression:
    """(X'X)⁻¹X'y on the rows that all the blocks cover, unless `rows` narrows them."""
    blocks = [*regressors, outcome]
    names = names_of(blocks)
    rows = _usable_rows(blocks, rows, len(names) - 1)
    factor = qr_factor(blocks, rows)
    inverse = checked_inverse(factor, names, strict, outcomes=1)
    root = inverse[:, :-1, :-1]
    return Regression(outcome, list(regressors), rows, np.matvec(root, factor[:, :-1, -1]), root)


def instrumental_variables(
    outcome: Columns,
    exogenous: Sequence[Columns],
    instrumented: Columns,
    excluded: Sequence[Columns],
    strict: bool,
) -> Regression:
    """(X̂'X̂)⁻¹X̂'y with X = [exogenous, instrumented] projected on Z = [exogenous, excluded]."""
    instruments = [*exogenous, *excluded]
    blocks = [*instruments, instrumented, outcome]
    names = names_of(instruments)
    n_z = len(names)
    n_exog = sum(block.width for block in exogenous)
    rows = _usable_rows(blocks, None, n_z)
    factor = qr_factor(blocks, rows)
    projection = checked_inverse(factor[:, :n_z, :n_z], names, strict) @ factor[:, :n_z, n_z:-1]
    # The first n_z rows of R hold Q_z'X and Q_z'y. Least squares on them is the second stage.
    second = small_qr_factor(np.concatenate([factor[:, :n_z, :n_exog], factor[:, :n_z, n_z:]], axis=2))
    root = invert_upper(second[:, :-1, :-1])
    unidentified = first_dependent(second[:, :-1, :-1], root) >= 0
    if strict and unidentified.any():
        detail = f"The instruments {listed(names[n_exog:])} do not identify {listed(instrumented.names)}."
        raise InputError("collinear", f"{detail} Use other instruments, or fewer regressors.")
    root[unidentified | np.isnan(projection[:, 0, 0])] = np.nan
    stage = FirstStage(instruments, projection, factor[:, n_exog:n_z, n_z:-1], factor[:, n_z:-1, n_z:-1])
    coefficients = np.matvec(root, second[:, :-1, -1])
    return Regression(outcome, [*exogenous, instrumented], rows, coefficients, root, stage)


def projection_weights(
    target: Columns, regressors: Sequence[Columns], strict: bool, rows: tuple[int, int]
) -> Array:
    """The least-squares coefficients of each column of `target`: (replications, regressors, columns)."""
    names = names_of(regressors)
    count = len(names)
    factor = qr_factor([*regressors, target], _usable_rows([target], rows, count))
    return checked_inverse(factor[:, :count, :count], names, strict) @ factor[:, :count, count:]


def purge(target: Columns, regressors: Sequence[Columns], strict: bool) -> Columns:
    """The residuals of each column of `target` on the regressors."""
    if not names_of(regressors):
        return target
    rows = common_rows([*regressors, target])
    return remainder(target, regressors, projection_weights(target, regressors, strict, rows), rows)
