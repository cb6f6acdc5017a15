"""The strongest common shock among the units, in time linear in the rows."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.regression import purge
from cointegrate.engine.panel.data import Group, Panel
from cointegrate.engine.panel.means import date_means

_ITERATIONS = 40  # of the power method: more cost time, and refine only a factor that barely leads the next
# Over the largest eigenvalue of noise, which serial correlation and short samples raise. A lower margin takes
# such noise for a factor, and a higher one misses weak factors.
_MARGIN = 1.3


def static_residuals(panel: Panel, group: Group) -> Columns:
    """The OLS residuals of each unit's y on its D and x: (batch, 1, time)."""
    sample = panel.sample(group)
    return purge(sample.y, [sample.deterministic, sample.x], strict=False)


def standardised(panel: Panel, series: list[Columns]) -> sparse.csr_array:
    """One series for each group as a (units, periods) matrix, each row centred and of length one."""
    values, units, periods = [], [], []
    for group, block in zip(panel.groups, series, strict=True):
        centred = block.values[:, 0] - block.values[:, 0].mean(axis=1, keepdims=True)
        values.append(np.nan_to_num(centred / np.linalg.norm(centred, axis=1, keepdims=True)).ravel())
        units.append(np.repeat(group.units, centred.shape[1]))
        periods.append(group.periods[:, block.start :].ravel())
    places = np.concatenate(units), np.concatenate(periods)
    return sparse.csr_array((np.concatenate(values), places), shape=(panel.count, panel.periods))


@dataclass(frozen=True, slots=True)
class Factor:
    """The first principal component of the changes in the units' static residuals."""

    loadings: Array
    share: float  # of their variance
    is_strong: bool  # whether that is clearly more than independent units would give

    @staticmethod
    def of(panel: Panel) -> "Factor":
        """For a panel of one replication, by the power method on ZZ'.

        Z is (units, periods): the `standardised` changes, with zeros where a unit is absent.
        The factor is strong if its eigenvalue exceeds `_MARGIN`·(1 + √Σ1/(T_i − 1))². In a balanced panel, the
        square is Marchenko and Pastur's upper edge for the eigenvalues of N independent series.
        """
        changes = standardised(panel, [static_residuals(panel, group).diff() for group in panel.groups])
        loadings, eigenvalue = np.ones(panel.count), 0.0
        for _ in range(_ITERATIONS):
            loadings = changes @ (loadings @ changes)
            eigenvalue = float(np.linalg.norm(loadings))
            loadings /= eigenvalue or 1.0
        edge = (1 + np.sqrt((1 / (panel.lengths - 1)).sum())) ** 2
        return Factor(loadings, eigenvalue / panel.count, bool(eigenvalue > _MARGIN * edge))

    def path(self, panel: Panel) -> Columns:
        """The component in levels, for these data or for draws with the same units: (replications, 1, periods)."""

        def weighted(group: Group) -> Columns:
            changes = static_residuals(panel, group).diff()
            weights = np.tile(self.loadings[group.units], panel.size)[:, None, None]
            weights = weights / changes.values.std(axis=2, keepdims=True)
            return Columns(("common",), changes.values * weights, 1)

        return Columns(("common",), np.cumsum(date_means(panel, weighted), axis=2))
