"""A test of error correction given common factors.

Where the units share a strong factor, the test works on the series net of their common shocks. The bootstrap's model
is fitted to those series too: one fitted to the data would lend the units the dynamics of the factor.
"""

from typing import Literal, Self

import numpy as np
from pydantic import Field, field_validator

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.lags import check_order, system_columns
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.panel.common_shocks import COMMON_SHOCKS, CommonShocks, net_of_shocks, removes_shocks
from cointegrate.engine.panel.data import Figures, Panel
from cointegrate.engine.panel.estimators.ardl import best_lags
from cointegrate.engine.panel.hypothesis.base import BootstrapTest, PanelOutcome, Published, seasonal_lags
from cointegrate.engine.panel.means import less_level_terms
from cointegrate.engine.panel.pooling import purged_factor, residuals_at, solved, stacked

_T_RANGE = (-6.0, 3.0)  # of a unit's t-ratio, so that no unit decides alone


class FactorEcm(BootstrapTest):
    """The mean t-ratio of the units' error correction, given common factors. It has only a bootstrap p-value.

    It also rejects if y is stationary given those factors, whatever x is. So check that a slope is not zero.
    """

    name: Literal["factor_ecm"] = "factor_ecm"
    common_shocks: CommonShocks = Field("auto", description=COMMON_SHOCKS)
    lags: Order | Literal["aic", "bic"] = Field(
        "aic",
        description="Lagged differences. A criterion picks one number for all units, at least `seasonal` − 1 "
        "if T allows.",
    )

    main = "t_bar"

    @field_validator("draws")
    @classmethod
    def _has_draws(cls, draws: int | None) -> int | None:
        if draws == 0:
            raise ValueError("this test has no published p-value, so it needs draws")
        return draws

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        """Those of any test of cointegration, given the common factors if they were taken out."""
        null, alternative = super().hypotheses(panel)
        given = "Given common factors, " if self.common_shocks == "removed" or panel.time_effects else ""
        return given + null, given + alternative

    def columns(self, shape: Shape) -> float:
        """The levels, the changes and their lags."""
        return system_columns(shape, self.lags if isinstance(self.lags, int) else 1, None, 2)

    def prepared(self, panel: Panel) -> tuple[Self, Panel]:
        """Take out the common shocks if that is called for, and choose the lags on what is left."""
        panel = less_level_terms(panel, keep_dummies=True)
        removed, _ = removes_shocks(panel, self.common_shocks)
        if removed:
            panel = net_of_shocks(panel)[0]
        lags = self.lags
        if not isinstance(lags, int):
            lags = max(best_lags(panel, lags), seasonal_lags(panel.shape))
        choices = {"common_shocks": "removed" if removed else "kept", "lags": lags}
        return self.model_copy(update=choices), panel

    def compute(self, panel: Panel) -> PanelOutcome:
        """Regress each unit's Δy_t on D, Δx_t, the lagged Δy and Δx, and the lagged levels.

        `t_own` is the mean t-ratio of y_{t−1} beside x_{t−1}, so that each unit has its own slopes.
        `t_pooled` is that of y_{t−1} − b'x_{t−1}, which is far more powerful if the slopes are alike.
        b is the pooled slope of y_{t−1} on x_{t−1}, given the other terms, with weights 1/σ_i².
        `t_bar` is the mean of the two.
        """
        lags, k = self.lags, panel.k
        assert isinstance(lags, int)

        def factor(sample: Sample) -> Figures:
            check_order("lags", lags, sample.nobs - 1, sample.deterministic.width + 2 * k + 1, k + 1)
            short_run = [sample.deterministic, sample.x.diff(), *sample.levels.diff().lags(1, lags)]
            return purged_factor(short_run, [sample.x.lag(1), sample.y.lag(1), sample.y.diff()])

        purged = panel.by_sample(factor)
        df = purged["rows"] - purged["own"] - k - 1
        factors = purged["factor"] * (np.sqrt(df) / purged["factor"][..., -1, -1])[..., None, None]
        levels, change = factors[..., :-1], factors[..., -1]
        own = np.clip(change[..., -2], *_T_RANGE)
        deviation = residuals_at(levels, solved(stacked(levels))[0][:, None])
        pooled = np.clip(_t_ratio(deviation, change, df + k), *_T_RANGE)
        both = (own + pooled) / 2
        statistics = {"t_bar": both.mean(axis=1), "t_own": own.mean(axis=1), "t_pooled": pooled.mean(axis=1)}
        return PanelOutcome(statistics, {"statistic": both})

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """There is no published distribution."""
        return {}


def _t_ratio(regressor: Array, outcome: Array, df: Array) -> Array:
    """Of the one regressor, for vectors along the last axis."""
    lengths = np.sqrt(np.vecdot(regressor, regressor) * np.vecdot(outcome, outcome))
    correlation = np.vecdot(regressor, outcome) / lengths
    return np.asarray(correlation * np.sqrt(df / (1 - correlation**2)))
