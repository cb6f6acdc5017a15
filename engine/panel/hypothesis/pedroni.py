"""Pedroni's (1999, 2004) seven statistics on the residuals of each unit's own static regression."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.lags import choose_lags, lags_for_cost, largest_lag, long_rule
from cointegrate.engine.core.linalg import cross
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.hypothesis.base import Tail
from cointegrate.engine.hypothesis.dickey_fuller import adf_regression
from cointegrate.engine.panel.data import Figures, Panel
from cointegrate.engine.panel.hypothesis.base import PanelLongRun
from cointegrate.engine.panel.hypothesis.pooled import PooledTest

# (μ, v) as Pedroni prints them for one regressor and a constant. All other cases are simulated.
PRINTED = {
    "panel_v": [8.62, 60.75],
    "panel_rho": [-6.02, 31.27],
    "panel_pp": [-1.73, 0.93],
    "panel_adf": [-1.73, 0.93],
    "group_rho": [-9.05, 35.98],
    "group_pp": [-2.03, 0.66],
    "group_adf": [-2.03, 0.66],
}


@dataclass(frozen=True, slots=True)
class _Augmented:
    """Σe_{t−1}Δe_t/T and Σe²_{t−1}/T² once the lagged differences are purged, and the residual variance."""

    a: Array
    b: Array
    variance: Array


def _augmented(residual: Sample, lags: int) -> _Augmented:
    regression = adf_regression(residual.y, lags)
    squares = regression.root[:, -1, -1] ** -2
    nobs = residual.nobs
    a = regression.coefficients[:, -1] * squares / nobs
    return _Augmented(a, squares / nobs**2, regression.ssr() / regression.df)


class Pedroni(PooledTest):
    """Panel statistics pool the units with weights 1/ω(Δy given Δx); group statistics average their ratios."""

    name: Literal["pedroni"] = "pedroni"
    lrv: PanelLongRun = None

    main = "group_adf"
    scaled = tuple(PRINTED)

    def tail(self, statistic: str = "") -> Tail:
        """`panel_v` rejects when large, and the others when small."""
        return "right" if statistic == "panel_v" else "left"

    def columns(self, shape: Shape) -> float:
        """The static and the ADF regressions, and an allowance for the long-run variances."""
        return 2 * shape.regressors + 8 + lags_for_cost(self.lags or 0, self.max_lags, long_rule, shape.nobs)

    def moments(self, panel: Panel) -> dict[str, list[float]]:
        """Pedroni's printed (μ, v) for one regressor and a constant, and otherwise the simulated ones."""
        return PRINTED if (panel.trend, panel.k) == ("c", 1) else super().moments(panel)

    def terms(self, sample: Sample) -> Figures:
        """Each unit's terms, from its OLS residual e of y on x and D: each (batch,).

        The residual of Δe on e_{t−1} has variance s² and long-run variance σ², the `variance`.
        a = [Σe_{t−1}Δe_t − (T − 1)(σ² − s²)/2]/T, and b = Σe²_{t−1}/T².
        The starred terms come from the ADF regression of e, and need no such correction.
        These six are weighted by one over the long-run variance of Δy given Δx, with a constant for `ct` only.
        The unit's own ratios `rho`, `pp` and `statistic` (its ADF t-ratio) are not weighted.
        """
        assert self.lags is not None and self.lrv is not None
        nobs = sample.nobs
        residual = purge(sample.y, [sample.deterministic, sample.x], strict=False)
        change, level = residual.diff(), residual.lag(1)
        max_lag = largest_lag(self.lags, self.max_lags, long_rule(nobs), nobs - 1, 1, 1)
        lags = choose_lags(change, [level], change, self.lags, max_lag)
        adf = by_choice(Sample(residual, sample.x), lags, _augmented)

        lagged = level.rows(1, nobs)
        squares = cross(lagged, lagged)
        product = cross(lagged, change.values)
        shocks = self.lrv.estimate(Columns(("e",), change.values - product / squares * lagged), strict=False)
        variance = shocks.omega[:, 0, 0]
        a = (product[:, 0, 0] - (nobs - 1) * (variance - shocks.gamma0[:, 0, 0]) / 2) / nobs
        b = squares[:, 0, 0] / nobs**2

        drift = polynomial("c" if sample.trend == "ct" else "n", nobs)
        given_x = purge(sample.y.diff(), [drift, sample.x.diff()], strict=False)
        weight = 1 / self.lrv.estimate(given_x, strict=False).omega[:, 0, 0]
        weighted = {"a": a, "b": b, "variance": variance, "a*": adf.a, "b*": adf.b, "variance*": adf.variance}
        return {name: weight * values for name, values in weighted.items()} | {
            "rho": a / b,
            "pp": a / np.sqrt(variance * b),
            "statistic": adf.a / np.sqrt(adf.variance * adf.b),
            "lags": lags.astype(float),
        }

    def pool(self, means: Figures) -> Figures:
        """The seven statistics, before they are multiplied by √N."""
        return {
            "panel_v": 1 / means["b"],
            "panel_rho": means["a"] / means["b"],
            "panel_pp": means["a"] / np.sqrt(means["variance"] * means["b"]),
            "panel_adf": means["a*"] / np.sqrt(means["variance*"] * means["b*"]),
            "group_rho": means["rho"],
            "group_pp": means["pp"],
            "group_adf": means["statistic"],
        }
