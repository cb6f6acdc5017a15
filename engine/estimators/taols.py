"""Transformed and augmented OLS (Hwang and Sun, 2018), a form of Phillips' (2014) trend IV."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.columns import Columns, names_of
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import check_order
from cointegrate.engine.core.linalg import qr_factor, small_qr_factor
from cointegrate.engine.core.rank import checked_inverse
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.terms import completed


class Taols(Estimator):
    """OLS of y on x and Δx after all are projected on K slow cosines; t-ratios are Student t with K − 2k df.

    On t = 2..T the basis is cos(πj(s − ½)/n), j = 1..K, purged of D and orthonormalised.
    """

    name: Literal["taols"] = "taols"
    basis_size: Annotated[int, Field(ge=3, le=1_000_000)] | None = Field(
        None, description="K, which must exceed 2k. Default: 2k + 6. More is sharper, fewer is safer."
    )

    def columns(self, shape: Shape) -> float:
        size = self.basis_size or 2 * shape.regressors + 6
        return 2 * shape.regressors + 4 + (size if size < shape.nobs else 0)

    def fit(self, sample: Sample) -> Fit:
        k, count, rows = sample.k, sample.deterministic.width, sample.nobs - 1
        size = self.basis_size or max(2 * k + 1, min(2 * k + 6, rows - count - 2))
        check_order("basis_size", size, rows, count, 1)
        if size <= 2 * k:
            detail = f"`basis_size` is {size}, but {k} regressors need at least {2 * k + 1}."
            raise InputError("invalid_option", detail, "basis_size")
        cosines = np.cos(np.pi * np.arange(1, size + 1)[:, None] * (np.arange(rows) + 0.5) / rows)
        names = tuple(f"cosine {j + 1}" for j in range(size))
        basis = [sample.deterministic, Columns(names, cosines[None], 1)]
        series = [sample.x, sample.x.diff(), sample.y]
        factor = qr_factor([*basis, *series], (1, sample.nobs))
        split = count + size  # rows count..split − 1 of R hold the series in the orthonormalised cosines
        checked_inverse(factor[:, :split, :split], names_of(basis), sample.strict)
        projected = small_qr_factor(factor[:, count:split, split:])
        root = checked_inverse(projected, names_of(series), sample.strict, outcomes=1)[:, :k, :-1]
        df = size - 2 * k
        variance = projected[:, -1, -1] ** 2 / df
        slopes = np.matvec(root, projected[:, :-1, -1])
        covariance = variance[:, None, None] * (root @ root.mT)
        params, covariance = completed(sample, np.zeros(count, bool), slopes, covariance)
        return Fit(params, covariance, variance, 1, sample.nobs, {"basis_size": size}, df=df)
