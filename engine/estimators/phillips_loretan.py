"""The nonlinear error-correction estimator of Phillips and Loretan (1991)."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.columns import Columns, common_rows
from cointegrate.engine.core.lags import (
    Criterion,
    Lags,
    MaxLags,
    best_order,
    check_order,
    search_lags,
    short_rule,
    system_columns,
)
from cointegrate.engine.core.level_terms import jumps
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.distributed_lags import regressors_at
from cointegrate.engine.estimators.ecm import fit_at, system_of


def _ahead(sample: Sample, leads: int) -> list[Columns]:
    """Δx_{t+1} to Δx_{t+leads}."""
    return sample.x.diff().lags(-leads, -1)[::-1]


class NonlinearEcm(Estimator):
    """y_t = β'x_t + γ'D_t + Σ_{j=1..p+1} φ_j u_{t−j} + Σ_{j=−leads..p} δ_j'Δx_{t−j} + v_t, with u = y − β'x − γ'D.

    With these lags the model is `ecm` plus the leads, rearranged, so nonlinear least squares has a closed form.
    """

    name: Literal["phillips_loretan"] = "phillips_loretan"
    lags: Lags = "bic"
    max_lags: MaxLags = None
    leads: Order | Criterion = Field("bic", description="Leads of Δx, or the criterion that chooses them.")

    exog_default = "levels"
    models_changes = True

    def columns(self, shape: Shape) -> float:
        of_lags = system_columns(shape, self.lags, self.max_lags, 3)
        return of_lags + system_columns(shape, self.leads, None, 0)

    def _most_leads(self, sample: Sample) -> int:
        """The given leads, or else the most to search: they may use about a quarter of the free rows."""
        rows, columns = sample.nobs - 1, sample.deterministic.width + jumps(sample).width + 2 * sample.k + 1
        if isinstance(self.leads, int):
            check_order("leads", self.leads, rows, columns, sample.k + 1)
            return self.leads
        return max(0, min(short_rule(sample.nobs), (rows - 2 * columns) // (4 * sample.k + 2)))

    def _choose_leads(self, sample: Sample, orders: tuple[int, ...], max_lead: int) -> IntArray:
        if isinstance(self.leads, int) or not max_lead:
            return np.full(sample.size, max_lead)
        regressors = regressors_at(system_of(sample), np.array([orders]))
        blocks = [*regressors, *_ahead(sample, max_lead), sample.y.diff()]
        start, stop = common_rows(blocks)
        return best_order(qr_factor(blocks, (start, stop)), stop - start, self.leads, max_lead, sample.k)

    def fit(self, sample: Sample) -> Fit:
        """The lags are chosen with all the leads in place, and then the leads."""
        max_lead, changes = self._most_leads(sample), sample.levels.diff()
        always = [sample.deterministic, sample.levels.lag(1), sample.x.diff(), *_ahead(sample, max_lead)]
        rows = sample.nobs - 1 - max_lead
        chosen = search_lags(sample.y.diff(), always, changes, jumps(sample), self.lags, self.max_lags, rows)

        def at_lags(group: Sample, lags: int) -> Fit:
            orders = (lags + 1,) * changes.width

            def at_leads(members: Sample, leads: int) -> Fit:
                fit = fit_at(members, orders, *_ahead(members, leads))
                # With the future of x held fixed, the coefficient of y_{t−1} is no speed of adjustment.
                fit = replace(fit, adjustment=None, adjustment_std_error=None)
                return replace(fit, choices=fit.choices | {"leads": leads})

            return by_choice(group, self._choose_leads(group, orders, max_lead), at_leads)

        return by_choice(sample, chosen, at_lags)
