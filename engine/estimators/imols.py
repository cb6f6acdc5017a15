"""Integrated modified OLS (Vogelsang and Wagner, 2014)."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.layout import Layout
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.linalg import cross
from cointegrate.engine.core.long_run import LagWindow, LongRun, LongRunOption
from cointegrate.engine.core.options import Seed
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.regression import Regression, least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators.base import Estimator, Fit, slopes_first
from cointegrate.engine.estimators.corrections import innovations
from cointegrate.engine.estimators.static import levels_regression

FIXED_B_BLOCKS, FIXED_B_BLOCK, FIXED_B_LONGEST = 40, 100, 500

FixedBKernel = Literal["bartlett", "parzen", "quadratic_spectral"]

_FAR_FROM_ZERO = Note(
    "origin_matters",
    "IM-OLS takes x to start near zero, and its answer moves when a constant is added to x. Here x starts far "
    'from zero; `"origin": "first"` measures it from its first value, which removes that dependence.',
).suggesting("Measure x from its first value, so that its origin plays no part.", method={"origin": "first"})


class IntegratedModifiedOls(Estimator):
    """OLS of the partial sums of y on the partial sums of D and x, and on x itself.

    With S those regressors and c_t = Σ_{s≥t} S_s, the covariance is ω̂(S'S)⁻¹C'C(S'S)⁻¹.
    """

    name: Literal["imols"] = "imols"
    inference: Literal["standard", "fixed_b"] = Field(
        "standard",
        description="ω̂₁.₂ from `lrv` with normal t-ratios, or fixed-b with simulated critical values.",
    )
    lrv: LongRunOption = LongRun()
    b: float = Field(0.2, gt=0, le=1, description="For `fixed_b`: the bandwidth as a share of T.")
    kernel: FixedBKernel = Field("bartlett", description="For `fixed_b`: the kernel.")
    seed: Seed = 0
    origin: Literal["zero", "first"] = Field(
        "zero", description="Where the added x is measured from. `first` makes the fit blind to shifts of x."
    )

    def columns(self, shape: Shape) -> float:
        return 5 * shape.regressors + 3 * shape.deterministic + 4

    def fit(self, sample: Sample) -> Fit:
        regression, reversed_sums = _integrated_regression(sample, self.origin)
        choices, ratios = {}, None
        if self.inference == "standard":
            shocks = innovations(sample, sample.x, sample.trend)
            estimate = self.lrv.estimate(join([levels_regression(sample).residuals(), shocks]), sample.strict)
            _, variance = estimate.conditional(sample, sample.k)
            choices["lrv"] = estimate.choices
        else:
            variance = _fixed_b_variance(regression, reversed_sums, self.kernel, self.b, sample.strict)
            nobs = null_length(sample.nobs, regression.root.shape[1])
            ratios = _variance_ratios(Layout.of(sample, nobs), sample.k, self.kernel, self.b, self.seed)
        spread = regression.root @ cross(reversed_sums, reversed_sums) @ regression.root.mT
        params, covariance = slopes_first(regression.coefficients, variance[:, None, None] * spread, sample)
        x = sample.x.values
        far = self.origin == "zero" and bool((np.abs(x[:, :, 0]) > np.ptp(x, axis=2)).any())
        notes = (_FAR_FROM_ZERO,) if far else ()
        return Fit(params, covariance, variance, *regression.rows, choices, notes, variance_ratios=ratios)


def null_length(nobs: int, columns: int) -> int:
    """The length at which the fixed-b null of a regression is simulated."""
    return min(nobs, max(FIXED_B_LONGEST, 10 * columns))


def _partial_sums(block: Columns) -> Columns:
    names = tuple(f"Σ{name}" for name in block.names)
    return Columns(names, np.cumsum(block.values, axis=2), 0, block.optional)


def _integrated_regression(sample: Sample, origin: str) -> tuple[Regression, Array]:
    """The regression, and c_t for its orthonormalised regressors."""
    x = sample.x
    added = replace(x, values=x.values - x.values[:, :, :1]) if origin == "first" else x
    regressors = [_partial_sums(sample.deterministic), _partial_sums(x), added]
    regression = least_squares(_partial_sums(sample.y), regressors, sample.strict)
    return regression, np.cumsum(regression.orthonormal()[:, :, ::-1], axis=2)[:, :, ::-1]


def _fixed_b_variance(
    regression: Regression, reversed_sums: Array, kernel: FixedBKernel, b: float, strict: bool
) -> Array:
    """σ̃*² of Vogelsang and Wagner (2014): the kernel variance of the differenced residuals, at bandwidth bT.

    Σ_{s≤t} c_s joins the regression first, which makes the residuals independent of the estimates.
    """
    # The sums of seasonal dummies repeat those among the regressors, so some of these may add nothing.
    names = tuple(f"adjustment {i + 1}" for i in range(reversed_sums.shape[1]))
    extra = Columns(names, reversed_sums, optional=True)
    adjusted = least_squares(regression.outcome, [*regression.regressors, _partial_sums(extra)], strict)
    shocks = adjusted.residuals().diff().values
    one_sided, _ = LagWindow(kernel=kernel, bandwidth=b * regression.nobs).one_sided_sum(shocks)
    count = shocks.shape[2]
    return np.asarray((2 * count * one_sided - cross(shocks, shocks))[:, 0, 0] / regression.nobs)


@lru_cache(maxsize=128)  # more than the methods of one request, which would else evict each other in turn
def _variance_ratios(layout: Layout, k: int, kernel: FixedBKernel, b: float, seed: int) -> Array:
    """Draws of σ̃*²/ω₁.₂. A t-ratio is a standard normal over the root of such a draw, and independent of it."""

    def draw(random: np.random.Generator, size: int) -> Array:
        shocks = normals(random, size, k + 1, layout.nobs)
        null = net(layout.around(shocks[:, :1], np.cumsum(shocks[:, 1:], axis=2)))
        return _fixed_b_variance(*_integrated_regression(null, "zero"), kernel, b, strict=False)

    ratios = Draws(FIXED_B_BLOCKS * FIXED_B_BLOCK, seed, block_size=FIXED_B_BLOCK).collect(draw)
    return ratios[ratios > 0]
