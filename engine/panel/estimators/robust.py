"""The default estimator: an ARDL mean group whose interval allows for common shocks, feedback and small T.

`benchmarks.panel_inference` measures the coverage that its rules give together; no benchmark varies their constants.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.panel.data import Group, Panel, UnusableUnitsError
from cointegrate.engine.panel.estimators.ardl import (
    ArdlEstimator,
    Orders,
    UnitModels,
    long_run_scores,
    long_run_terms,
    short_run_terms,
)
from cointegrate.engine.panel.estimators.base import PanelFit
from cointegrate.engine.panel.estimators.small_sample import shared_covariance, slope_bias
from cointegrate.engine.panel.estimators.system import feedback_p_value, system_median
from cointegrate.engine.panel.factor import Factor
from cointegrate.engine.panel.means import (
    less_common,
    linked_means,
    on_dates,
    per_size,
    shared_series,
    unit_sizes,
)

Treatment = Literal["kept", "removed", "modelled"]

_FEWEST_TO_REMOVE = 5  # with fewer units, each one is too large a part of the mean
_FEEDBACK_LEVEL = 0.01  # higher finds weaker feedback, but the test rejects too often when adjustment is slow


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
        "the median of the units' Johansen slopes. `auto` tests for it at 1%.",
    )

    allows_common_shocks = True

    def seconds(self, shape: Shape, count: int) -> float:
        """Eight plain fits, for the treatments of common shocks, the scores and the test of feedback."""
        return 8 * super().seconds(shape, count)

    def fit(self, panel: Panel) -> PanelFit:
        """Scale the units to like size, fit the ARDL mean group, and replace it if x adjusts too.

        The likelihood is reported in the units of the data.
        """
        sizes = unit_sizes(panel)
        panel = per_size(panel, sizes)
        fit = self._ardl(panel)
        assert fit.log_likelihood is not None
        fit = replace(fit, log_likelihood=fit.log_likelihood - float(fit.rows @ np.log(sizes)))
        if self.feedback:
            panel, level_terms = _treated(panel, fit.choices["common_shocks"])
            lags = max(fit.choices["orders"]) - 1
            try:
                if self.feedback is True or feedback_p_value(panel, lags) <= _FEEDBACK_LEVEL:
                    return _announced(system_median(panel, fit, lags, level_terms), panel)
            except UnusableUnitsError:  # `auto` gives up no unit
                if self.feedback is True:
                    raise
        return replace(fit, choices=fit.choices | {"feedback": False})

    def _ardl(self, panel: Panel) -> PanelFit:
        """The mean group, under the treatment of common shocks that is asked for or that the data call for."""
        treatment = self.common_shocks
        shared = shared_series(panel)
        # A shock to both x and the errors hides from the residuals, but shows in y.
        in_errors, in_y = (Factor.of(data).is_strong for data in (panel, panel.series([0])))
        if treatment == "kept" or (treatment == "auto" and not (in_errors or in_y)):
            return self._fit(panel, "kept")
        if shared or panel.count < _FEWEST_TO_REMOVE:
            cause = f"all units share {listed(shared)}" if shared else f"there are only {panel.count} units"
            if treatment != "auto":
                detail = f"Common shocks cannot be removed: {cause}."
                raise InputError("invalid_option", detail, "common_shocks")
            message = f"Common shocks were left in, since {cause}. The interval allows for those that pass, "
            note = Note("common_shocks_kept", message + "but not for a common trend that x does not explain.")
            return replace(self._fit(panel, "kept"), notes=(note,) if in_errors else ())
        if treatment != "auto":
            return self._fit(panel, treatment)
        removed = self._fit(panel, "removed")
        try:
            modelled = self._fit(panel, "modelled")
        except UnusableUnitsError:  # no unit is given up for a refinement
            return removed
        variance_ratio = (np.diagonal(modelled.covariance) / np.diagonal(removed.covariance)).mean()
        return modelled if variance_ratio < 0.5 else removed

    def _fit(self, panel: Panel, treatment: Treatment) -> PanelFit:
        panel, level_terms = _treated(panel, treatment)
        orders = self.chosen_orders(panel)
        fit = UnitModels.of(panel, orders).mean_group()
        assert fit.unit_adjustment is not None
        return replace(
            fit,
            covariance=fit.covariance + shared_covariance(panel, lambda group: _scores(panel, group, orders)),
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


def _scores(panel: Panel, group: Group, orders: Orders) -> Columns:
    """Each row's share of the error in its unit's θ̂: (batch, k, time)."""
    sample = panel.sample(group)
    *terms, change = long_run_terms(sample)
    regressors = [sample.deterministic, *short_run_terms(sample, orders), *terms]
    return long_run_scores(least_squares(change, regressors, strict=False), sample.x.names)[1]


def _announced(fit: PanelFit, panel: Panel) -> PanelFit:
    subject = listed(panel.names[1:]) if panel.k == 1 else "some x"
    message = (
        f"The estimate allows for {subject} also moving toward the relation, which would bias an ARDL model. "
        "It is the median of the units' Johansen slopes. `feedback` overrides the choice."
    )
    notes = (*fit.notes, Note("regressors_adjust", message))
    return replace(fit, choices=fit.choices | {"feedback": True}, notes=notes)
