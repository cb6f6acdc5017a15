"""The default estimator: an ARDL mean group whose interval allows for common shocks and for small T."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.panel.data import Figures, Group, Panel, UnusableUnitsError
from cointegrate.engine.panel.estimators.ardl import (
    ArdlEstimator,
    Orders,
    long_run,
    long_run_terms,
    short_run_terms,
)
from cointegrate.engine.panel.estimators.base import PanelFit, only
from cointegrate.engine.panel.estimators.mean_group import mean_group
from cointegrate.engine.panel.factor import Factor
from cointegrate.engine.panel.means import date_sums, less_common, linked_means, on_dates, shared_series

Treatment = Literal["kept", "removed", "modelled"]

_FEWEST_TO_REMOVE = 5  # with fewer units, each one is too large a part of the mean


class RobustMeanGroup(ArdlEstimator):
    """The mean of the units' ARDL long-run coefficients, with three safeguards.

    Common shocks are taken out where the data show them. The variance adds to `between` any positive covariance
    of different units' scores on the same date. And the interval reaches further on the side of the likely bias.
    """

    name: Literal["robust_mean_group"] = "robust_mean_group"
    common_shocks: Treatment | Literal["auto"] = Field(
        "auto",
        description="`removed` subtracts the cumulated mean change of each series. `modelled` also gives each unit "
        "its own coefficients on that mean of x, which unequal slopes call for. `auto` is `kept` unless y or "
        "the errors share a strong factor, then `removed`, or `modelled` if that halves the variance.",
    )

    allows_common_shocks = True

    def seconds(self, shape: Shape, count: int) -> float:
        return 4 * super().seconds(shape, count)

    def fit(self, panel: Panel) -> PanelFit:
        treatment, shared = self.common_shocks, shared_series(panel)
        # A shock to both x and the errors hides from the residuals, but shows in y.
        in_errors, in_y = (Factor.of(data).is_strong for data in (panel, panel.series([0])))
        if treatment == "kept" or (treatment == "auto" and not (in_errors or in_y)):
            return self._fit(panel, "kept")
        if shared or panel.count < _FEWEST_TO_REMOVE:
            cause = f"all units share {listed(shared)}" if shared else f"there are only {panel.count} units"
            if treatment != "auto":
                raise InputError(
                    "invalid_option", f"Common shocks cannot be removed: {cause}.", "common_shocks"
                )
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
        return (
            modelled
            if (np.diagonal(modelled.covariance) / np.diagonal(removed.covariance)).mean() < 0.5
            else removed
        )

    def _fit(self, panel: Panel, treatment: Treatment) -> PanelFit:
        means = linked_means(panel)
        if treatment != "kept":
            panel = less_common(panel, means)
        if treatment == "modelled":
            panel = panel.mapped(lambda group: group.joined_by(_with_changes(on_dates(means[:, 1:], group))))
        orders = self.chosen_orders(panel)
        fit = mean_group(panel, orders)
        level_terms = panel.shape.deterministic + panel.k * (1 + (treatment == "modelled"))
        return replace(
            fit,
            covariance=fit.covariance + _shared_covariance(panel, orders),
            bias=_bias(panel, fit, level_terms),
            choices=fit.choices | {"common_shocks": treatment},
        )


def _with_changes(levels: Array) -> Columns:
    columns = Columns(("mean",) * levels.shape[1], levels)
    return join([columns, columns.diff().padded(columns.stop)])


def _shared_covariance(panel: Panel, orders: Orders) -> Array:
    """The positive part of Σ_t Σ_{i≠j} s_it s_jt'/N², where θ̂_i − θ_i ≈ Σ_t s_it (as in two-way clustering)."""
    own = np.zeros((panel.k, panel.k))

    def scores(group: Group) -> Columns:
        nonlocal own
        sample, levels = panel.sample(group), slice(-len(panel.names), None)
        *terms, change = long_run_terms(sample)
        regression = least_squares(
            change, [sample.deterministic, *short_run_terms(sample, orders), *terms], False
        )
        gradient = long_run(regression.coefficients[:, levels], regression.root[:, levels])[1]
        values = gradient @ regression.orthonormal() * regression.residuals().values
        own += (values @ values.mT).sum(axis=0)
        return Columns(sample.x.names, values, regression.rows[0])

    sums = date_sums(panel, scores)[0][0]
    scale = np.sqrt(np.outer(np.diagonal(own), np.diagonal(own)))
    roots, vectors = np.linalg.eigh(np.nan_to_num((sums @ sums.T - own) / scale))
    return np.asarray(vectors * np.maximum(roots, 0) @ vectors.T * scale / panel.count**2)


def _bias(panel: Panel, fit: PanelFit, level_terms: int) -> Array:
    """θ̂_i leans toward the unit's static OLS slope, by the share of φ̂_i that is itself bias.

    The root ρ = 1 + φ of a regression with d terms in levels has a bias of about −(d(1 + ρ) + 2ρ)/T, as Kendall
    (1954) finds for d = 1. Medians over the units keep a few wild ratios out of the figure.
    """

    def static(sample: Sample) -> Figures:
        regression = least_squares(sample.y, [sample.deterministic, sample.x], strict=False)
        return {"slopes": regression.coefficients[:, -sample.k :]}

    assert fit.unit_adjustment is not None
    root = float(np.clip(1 + np.median(fit.unit_adjustment.values), 0, 1 - 1e-9))
    share = (level_terms * (1 + root) + 2 * root) * np.mean(1 / panel.lengths) / (1 - root)
    return np.asarray(
        np.median(only(panel.by_sample(static))["slopes"] - fit.units.values, axis=0) * min(share, 1)
    )
