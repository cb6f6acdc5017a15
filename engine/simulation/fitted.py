"""The design that is fitted to a caller's data.

With z = (y − b'x, x')' for the OLS slopes b, it draws from

    Δz_t = Πz_{t−1} + Σ_j Γ_j Δz_{t−j} + ΦD_t + ε_t,

where Π has the given rank, and each ε_t is picked with replacement from the centred residual vectors.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.recursion import largest_root, levels_form
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import Dynamics
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr, lag_rule, system_of
from cointegrate.engine.estimators.bootstrap.subset import narrowed
from cointegrate.engine.estimators.corrections import known_error
from cointegrate.engine.estimators.johansen import check_rank, on_first_series
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.simulation.designs import Design, var_paths


class Fitted(Design):
    """The model of `bootstrap_lr` fitted to a sample at any rank, with its residuals resampled.

    Paths start from the sample's own first observations, and keep its terms and gaps. `exog` shifts the levels
    unless the sample says otherwise.
    """

    data: Any  # the Sample, net of its level terms
    exog_enters: Any  # as the caller gave it, for the methods that are run on the draws
    dynamics: Any  # Π, Γ, Φ and the residuals
    static: Any  # b: (k,)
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
        """Fit the model to a batch of one. Draws have `nobs` rows, by default those of the sample.

        A model whose largest root would grow a shock a hundredfold over one path is refused.
        """
        # The model is that of (y − b'x, x) for the OLS b: the same process, but tight relations keep their digits.
        check_rank(rank, sample)
        own = narrowed(sample, rank)
        static = np.pad(levels_regression(own).coefficients[0, -own.k :], (rank - 1, 0))
        exog_enters = sample.exog_enters
        sample = BootstrapLr().view(replace(sample, y=known_error(sample, tuple(static))))
        system = system_of(sample)
        order = int(system.search_lags(lags, None, lag_rule(sample.nobs))[0])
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
        """k, the number of x."""
        return len(self.beta)

    def truth(self) -> Array:
        """The fitted slopes of y's relation: (k,)."""
        return np.array(self.beta)

    def shape(self, trend: Trend) -> Shape:
        """The shape of the data, with these trend terms and the length of a draw."""
        shape: Shape = replace(self.data, trend=trend).shape
        return replace(shape, nobs=self.nobs)

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` paths from the data's first observations. Without `cointegrated`, Π is 0."""
        data: Sample = self.data
        dynamics: Dynamics = self.dynamics
        length, start = self.length, self.lags + 1
        setting = _setting(data, 0, max(length, data.nobs))
        terms = system_of(setting).terms(self.lags).values[0, :, :length]
        observed = data.levels.values[0]
        residuals = dynamics.residuals[0] - dynamics.residuals[0].mean(axis=1, keepdims=True)
        forcing = residuals[:, random.integers(residuals.shape[1], size=(length, size))].swapaxes(0, 1)
        forcing = forcing + (dynamics.terms[0] @ terms).T[:, :, None]
        if not cointegrated:  # keep the drift that the equilibrium's mean gave
            forcing += (dynamics.impact[0] @ observed.mean(axis=1))[:, None]
        forcing[:start] = observed.T[:start, :, None]
        matrices = levels_form(dynamics.impact[0] * cointegrated, dynamics.short_run[0])
        paths = var_paths(forcing, matrices, start)
        if data.removed is not None:
            paths = paths + data.removed.mT @ setting.deterministic.rows(0, length)
        sample = self._sample(paths[:, 0] + self.static @ paths[:, 1:], paths[:, 1:], trend)
        drawn: dict[str, Any] = {"y": sample.y, "x": sample.x, "instruments": sample.instruments}
        kept = _setting(data, self.burn_in, length)
        return replace(kept, **drawn, trend=trend, exog_enters=self.exog_enters)


def _setting(data: Sample, start: int, stop: int) -> Sample:
    """The terms and the clock of `data` on these rows, which may run past its end, around series of zeros."""
    blank = Columns(("",), np.zeros((1, 1, stop - start)))
    rows = np.arange(start, stop)

    def continued(counts: IntArray) -> IntArray:
        return np.asarray(counts[:, np.minimum(rows, data.nobs - 1)] + np.maximum(rows - data.nobs + 1, 0))

    exog, events = (
        block and Columns(block.names, block.rows(start, stop)) for block in (data.exog, data.events)
    )
    clock = None if data.clock is None else continued(data.clock) - data.clock[0, min(start, data.nobs - 1)]
    phases = continued(data.periods if data.phases is None else data.phases)
    terms: dict[str, Any] = {"exog": exog, "events": events, "clock": clock, "phases": phases}
    return replace(data, y=blank, x=blank, **terms, removed=None, strict=False)
