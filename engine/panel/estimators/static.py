"""Means and pooled forms of regressions in levels: FM-OLS, DOLS and common correlated effects."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.dols import DynamicOls, LeadsAndLags
from cointegrate.engine.estimators.registry import method_named
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.estimators.base import (
    BETWEEN,
    Estimates,
    PanelEstimator,
    PanelFit,
    between,
    only,
    positive_inverse,
)
from cointegrate.engine.panel.means import level_means, on_dates, shared_series
from cointegrate.engine.panel.pooling import purged_factor, solved

Covariance = Annotated[
    Literal["between", "model"], Field(description=f"{BETWEEN}, and `model` from their own variances.")
]


class _Levels(PanelEstimator):
    """Unit i gives slopes b_i with covariance ω_i A_i⁻¹.

    A mean group takes their mean, with `model` covariance Σω_i A_i⁻¹/N². Pooling takes A⁻¹ΣA_i b_i with A = ΣA_i:
    `model` is A⁻¹(Σω_i A_i)A⁻¹, and `between` is N/(N − 1)·A⁻¹[ΣA_i(b_i − b̄)(b_i − b̄)'A_i]A⁻¹.
    """

    name: str
    covariance: Covariance = "between"

    def units(self, panel: Panel) -> Figures:
        """`slopes`, their `covariance`, the `variance` ω_i and the `rows`; the rest are the units' choices."""
        raise NotImplementedError

    def fit(self, panel: Panel) -> PanelFit:
        """Average or pool the units' slopes. `between` has N − 1 degrees of freedom, and `model` is normal."""
        figures = only(self.units(panel))
        count = panel.count
        slopes = figures.pop("slopes")
        covariances = figures.pop("covariance")
        variances = figures.pop("variance")
        rows = figures.pop("rows")
        if "pooled" in self.name:
            moments = variances[:, None, None] * positive_inverse(covariances)
            weights = positive_inverse(moments.sum(axis=0)) @ moments
            estimate = np.matvec(weights, slopes).sum(axis=0)
            gaps = np.matvec(weights, slopes - slopes.mean(axis=0))
            spread = gaps.T @ gaps * count / (count - 1)
            model = (weights @ covariances @ weights.mT).sum(axis=0)
        else:
            estimate = slopes.mean(axis=0)
            spread = between(slopes)
            model = covariances.sum(axis=0) / count**2
        covariance, df = (spread, count - 1) if self.covariance == "between" else (model, np.inf)
        units = Estimates.of(slopes, covariances)
        return PanelFit(estimate, covariance, df, units, rows, unit_choices=figures)


class _Corrected(_Levels):
    lrv: LongRunOption = LongRun()

    caveat = Note(
        "interval_unreliable",
        "FM-OLS and DOLS keep some bias in each unit, and adding units narrows the interval around that bias. "
        "With slow adjustment, 95% intervals can cover far less often. Compare with `pooled_bewley`.",
    )

    def single(self) -> Estimator:
        """The single-series estimator that each unit gets."""
        return method_named("fmols", lrv=self.lrv)

    def columns(self, shape: Shape) -> float:
        """Those of the single-series estimator, and an allowance for its long-run covariance."""
        return self.single().columns(shape) + 6

    def units(self, panel: Panel) -> Figures:
        """Each unit's own fit, with its own corrections, bandwidth, leads and lags. ω_i is its long-run variance."""

        def figures(sample: Sample) -> Figures:
            fit = inference.estimate(sample, self.single())
            k = sample.k
            counts = {"rows": fit.stop - fit.start, "bandwidth": fit.choices["lrv"]["bandwidth"]}
            counts |= {name: fit.choices[name] for name in ("lags", "leads") if name in fit.choices}
            return {name: np.broadcast_to(values, sample.size) for name, values in counts.items()} | {
                "slopes": fit.params[:, :k],
                "covariance": fit.covariance[:, :k, :k],
                "variance": fit.long_run_variance,
            }

        return panel.by_sample(figures)


class _Dynamic(LeadsAndLags, _Corrected):
    def single(self) -> Estimator:
        """DOLS with these leads and lags."""
        return DynamicOls(lrv=self.lrv, **{name: getattr(self, name) for name in LeadsAndLags.model_fields})


class GroupFmols(_Corrected):
    """The mean of the units' FM-OLS slopes (Pedroni, 2000)."""

    name: Literal["group_fmols"] = "group_fmols"

    has_group_t = True


class PooledFmols(_Corrected):
    """The units' FM-OLS slopes, weighted by the variation of x. Each unit makes its own corrections."""

    name: Literal["pooled_fmols"] = "pooled_fmols"
    covariance: Covariance = "model"


class GroupDols(_Dynamic):
    """The mean of the units' DOLS slopes (Pedroni, 2001)."""

    name: Literal["group_dols"] = "group_dols"

    has_group_t = True


class PooledDols(_Dynamic):
    """DOLS with common slopes, and each unit's own leads and lags (Mark and Sul, 2003)."""

    name: Literal["pooled_dols"] = "pooled_dols"
    covariance: Covariance = "model"


def _shared_regressors(panel: Panel) -> list[str]:
    return [name for name in shared_series(panel) if name != panel.names[0]]


class _CommonEffects(_Levels):
    covariance: Literal["between"] = Field("between", description=f"{BETWEEN}.")

    adds_means = allows_common_shocks = True
    caveat = Note(
        "interval_unreliable",
        "CCE is a static regression. If shocks to x and y are correlated, it is biased by more than the width of "
        "its interval at usual T. Compare with `pooled_bewley`.",
    )

    def fit(self, panel: Panel) -> PanelFit:
        """As for any regression in levels, with a warning about the slope of an x that all units share."""
        fit = super().fit(panel)
        if not (shared := _shared_regressors(panel)):
            return fit
        message = (
            f"All units share {listed(shared)}. Such a slope also takes up any unobserved common factor that moves "
            "with the series, and its interval does not allow for that. The other slopes are not affected."
        )
        return replace(fit, notes=(Note("shared_regressor", message),))

    def units(self, panel: Panel) -> Figures:
        """OLS of y on x, once D and each date's means of y and x are purged. ω_i is SSR/(rows − columns).

        An x that all units share is an observed factor, and has no mean of its own. The other means are purged of
        it, which changes no other slope. Without that, the mean of y would absorb its mean effect.
        """
        is_shared = np.isin(panel.names, _shared_regressors(panel))
        means = level_means(panel)[:, ~is_shared]

        def fit(group: Group) -> Figures:
            sample = panel.sample(group)
            common = Columns(("mean",) * means.shape[1], on_dates(means, group))
            if is_shared.any():
                common = purge(common, [sample.deterministic, sample.levels.where(is_shared)], strict=False)
            purged = purged_factor([sample.deterministic, common], [sample.x, sample.y])
            slopes, root, ssr = solved(purged["factor"])
            variance = ssr / (purged["rows"] - purged["own"] - panel.k)
            covariance = variance[:, None, None] * (root @ root.mT)
            return {"slopes": slopes, "covariance": covariance, "variance": variance, "rows": purged["rows"]}

        return panel.by_unit(fit)


class CceMeanGroup(_CommonEffects):
    """The mean of the units' OLS slopes, with the means over units of y and x added (Pesaran, 2006)."""

    name: Literal["cce_mg"] = "cce_mg"


class CcePooled(_CommonEffects):
    """The pooled form of `cce_mg` (Pesaran, 2006)."""

    name: Literal["cce_pooled"] = "cce_pooled"
