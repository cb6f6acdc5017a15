"""Means of the units' own long-run coefficients."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.estimators.ardl import ArdlEstimator, UnitModels
from cointegrate.engine.panel.estimators.base import BETWEEN, PanelFit


class MeanGroup(ArdlEstimator):
    """The mean of the long-run coefficients of each unit's ARDL model (Pesaran and Smith, 1995)."""

    name: Literal["mean_group"] = "mean_group"
    covariance: Literal["between"] = Field("between", description=f"{BETWEEN}.")

    def fit(self, panel: Panel) -> PanelFit:
        """θ̄ = Σθ̂_i/N, with equal weights whatever T_i is."""
        return UnitModels.of(panel, self.chosen_orders(panel)).mean_group()
