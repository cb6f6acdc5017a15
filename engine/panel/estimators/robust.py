"""An ARDL mean group whose interval allows for common shocks, feedback and small T.

`benchmarks.panel_inference` measures the coverage that its rules give together; no benchmark varies their constants.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.panel.common_shocks import removes_shocks
from cointegrate.engine.panel.data import Panel, UnusableUnitsError
from cointegrate.engine.panel.estimators.ardl import ArdlEstimator, UnitModels, unit_scores
from cointegrate.engine.panel.estimators.base import PanelFit
from cointegrate.engine.panel.estimators.small_sample import shared_covariance, slope_bias
from cointegrate.engine.panel.estimators.system import finds_feedback, system_median
from cointegrate.engine.panel.means import less_common, linked_means, on_dates, per_size, unit_sizes

Treatment = Literal["kept", "removed", "modelled"]


class RobustMeanGroup(ArdlEstimator):
    """The mean of the units' ARDL long-run coefficients, with four safeguards.

    Common shocks are taken out where the data show them. The variance adds to `between` any positive covariance
    of different units' scores on the same date. And the interval reaches further on the side of the likely bias.
    If x also adjusts, the estimate is the median of the units' Johansen slopes.
    """

    name: Literal["robust_mean_group"] = "robust_mean_group"
    common_shocks: Treatment | Literal["auto"] = Field(
        "auto",
        description="`removed` subtracts the cumulated mean change of each series. `modelled` also gives each unit "
        "its own coefficients on that mean of x, which unequal slopes call for. `auto` is `kept` unless y or "
        "the errors share a strong factor, then `removed`, or `modelled` if that halves the variance.",
    )
    feedback: bool | Literal["auto"] = Field(
        "auto",
        description="Whether x also moves toward the relation, which biases an ARDL model. If so, the estimate is "
        "the median of the units' Johansen slopes. `auto` tests for it at 1%, unless an x is plainly stationary.",
    )

    allows_common_shocks = True

    def seconds(self, shape: Shape, count: int) -> float:
        """Eight plain fits, for the treatments of common shocks, the scores and the test of feedback."""
        return 8 * super().seconds(shape, count)

    def fit(self, panel: Panel) -> PanelFit:
        """Scale the units to like size, fit the ARDL mean group, and replace it if x adjusts too."""
        sizes = unit_sizes(panel)
        panel = per_size(panel, sizes)
        fit = self._ardl(panel, sizes)
        if self.feedback:
            panel, level_terms = _treated(panel, fit.choices["common_shocks"])
            lags = max(fit.choices["orders"]) - 1
            try:
                if self.feedback is True or finds_feedback(panel, lags):
                    return _announced(system_median(panel, fit, lags, level_terms), panel)
            except UnusableUnitsError:  # `auto` gives up no unit
                if self.feedback is True:
                    raise
        return replace(fit, choices=fit.choices | {"feedback": False})

    def _ardl(self, panel: Panel, sizes: Array) -> PanelFit:
        """The mean group, under the treatment of common shocks that is asked for or that the data call for."""
        removes, notes = removes_shocks(panel, self.common_shocks)
        if not removes:
            return replace(self._fit(panel, sizes, "kept"), notes=notes)
        if self.common_shocks != "auto":
            return self._fit(panel, sizes, self.common_shocks)
        removed = self._fit(panel, sizes, "removed")
        try:
            modelled = self._fit(panel, sizes, "modelled")
        except UnusableUnitsError:  # no unit is given up for a refinement
            return removed
        variance_ratio = (np.diagonal(modelled.covariance) / np.diagonal(removed.covariance)).mean()
        return modelled if variance_ratio < 0.5 else removed

    def _fit(self, panel: Panel, sizes: Array, treatment: Treatment) -> PanelFit:
        panel, level_terms = _treated(panel, treatment)
        orders = self.chosen_orders(panel)
        fit = UnitModels.of(panel, orders, sizes).mean_group()
        assert fit.unit_adjustment is not None
        across_units = shared_covariance(panel, lambda group: unit_scores(panel, group, orders))
        return replace(
            fit,
            covariance=fit.covariance + across_units,
            bias=slope_bias(panel, fit.units.values, fit.unit_adjustment.values, level_terms),
            choices=fit.choices | {"common_shocks": treatment},
        )


def _treated(panel: Panel, treatment: Treatment) -> tuple[Panel, int]:
    """The panel, and the number of terms in levels that its regressions have beside y."""
    means = linked_means(panel)
    if treatment != "kept":
        panel = less_common(panel, means)
    if treatment == "modelled":
        panel = panel.mapped(lambda group: group.joined_by(_with_changes(on_dates(means[:, 1:], group))))
        return panel, panel.shape.deterministic + 2 * panel.k
    return panel, panel.shape.deterministic + panel.k


def _with_changes(levels: Array) -> Columns:
    columns = Columns(("mean",) * levels.shape[1], levels)
    return join([columns, columns.diff().padded(columns.stop)])


def _announced(fit: PanelFit, panel: Panel) -> PanelFit:
    subject = listed(panel.names[1:]) if panel.k == 1 else "some x"
    message = (
        f"The estimate allows for {subject} also moving toward the relation, which would bias an ARDL model. "
        "It is the median of the units' Johansen slopes. `feedback` overrides the choice."
    )
    notes = (*fit.notes, Note("regressors_adjust", message))
    return replace(fit, choices=fit.choices | {"feedback": True}, notes=notes)
