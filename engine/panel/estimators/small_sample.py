"""What the spread of the units' estimates misses: their covariance, and the bias that they share."""

from collections.abc import Callable

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.estimators.base import only
from cointegrate.engine.panel.means import date_sums


def shared_covariance(panel: Panel, scores: Callable[[Group], Columns]) -> Array:
    """The positive part of Σ_t Σ_{i≠j} s_it s_jt'/N², as in two-way clustering: (k, k).

    `scores` gives the s_it of a group, (units, k, time), such that θ̂_i − θ_i ≈ Σ_t s_it.
    Negative eigenvalues are set to zero after scaling, so that the units of x do not matter.
    """
    own = np.zeros((panel.k, panel.k))

    def counted(group: Group) -> Columns:
        nonlocal own
        of_group = scores(group)
        own += (of_group.values @ of_group.values.mT).sum(axis=0)
        return of_group

    sums = date_sums(panel, counted)[0][0]
    scale = np.sqrt(np.outer(np.diagonal(own), np.diagonal(own)))
    eigenvalues, vectors = np.linalg.eigh(np.nan_to_num((sums @ sums.T - own) / scale))
    return np.asarray(vectors * np.maximum(eigenvalues, 0) @ vectors.T * scale / panel.count**2)


def root_bias(root: Array | float, level_terms: int) -> Array | float:
    """T times the downward bias of a root ρ beside d terms in levels: d(1 + ρ) + 2ρ (Kendall, 1954, for d = 1)."""
    return level_terms * (1 + root) + 2 * root


def slope_bias(panel: Panel, slopes: Array, speeds: Array, level_terms: int) -> Array:
    """The likely bias of the mean of `slopes`, (units, k), whose adjustments are `speeds`, (units,).

    θ̂_i leans toward the unit's static OLS slope b_i, by the share of its speed φ̂_i = ρ̂_i − 1 that is itself bias.
    The result is median(b_i − θ̂_i)·min(1, `root_bias`·mean(1/T_i)/(1 − ρ)), at the median root ρ: (k,).
    Medians over the units keep a few wild ratios out of the figure.
    """

    def static(sample: Sample) -> Figures:
        return {"slopes": levels_regression(sample).coefficients[:, -sample.k :]}

    root = float(np.clip(1 + np.median(speeds), 0, 1 - 1e-9))
    share = root_bias(root, level_terms) * np.mean(1 / panel.lengths) / (1 - root)
    return np.asarray(np.median(only(panel.by_sample(static))["slopes"] - slopes, axis=0) * min(share, 1))
