"""Kao's (1999) tests on the residuals of one fixed-effects regression."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import check_order, lags_for_cost, short_rule
from cointegrate.engine.core.linalg import cholesky, qr_factor
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.hypothesis.base import BootstrapTest, CommonLags, PanelLongRun, PanelOutcome
from cointegrate.engine.panel.pooling import purged_factor, solved, stacked


class Kao(BootstrapTest):
    """Pooled Dickey-Fuller statistics, standardised. All units share the slopes, the root and the variances."""

    name: Literal["kao"] = "kao"
    lags: CommonLags = None
    lrv: PanelLongRun = None

    main = "adf"

    def columns(self, shape: Shape) -> float:
        """The static and the ADF regressions, and an allowance for the long-run covariance."""
        return 3 * shape.regressors + 8 + lags_for_cost(self.lags or 0, None, short_rule, shape.nobs)

    def compute(self, panel: Panel) -> PanelOutcome:
        """The five statistics, each standard normal under the null, for a balanced panel with a constant.

        e is the residual of the fixed-effects regression. The pooled regression of Δe on e_{t−1} gives ρ − 1 and its
        t-ratio, with variance SSR/(N(T − 1)). `adf` adds lagged differences with common coefficients.
        q is the variance of Δy given Δx over its long-run variance, from the means of the units' Γ₀ and Ω.
        The starred statistics and `adf` use q to allow for serial correlation and endogeneity.
        """
        if panel.trend != "c":
            detail = 'Kao\'s test is defined for `trend` "c". Use `pedroni`.'
            raise InputError("invalid_option", detail, "trend")
        if not panel.is_balanced:
            detail = "Kao's test needs every unit on the same dates. Cut them with `start` and `end`, or use `pedroni`."
            raise InputError("unbalanced_panel", detail, "name")
        count = panel.count
        nobs = panel.shape.nobs
        lags = self.lags or 0
        check_order("lags", lags, nobs - 1, 1, 2)
        static = panel.by_sample(lambda sample: purged_factor([sample.deterministic], [sample.x, sample.y]))
        slopes = solved(stacked(static["factor"]))[0]
        sums = panel.by_unit(lambda group: self._sums(panel, group, slopes, lags))

        rho_less_one, t_df = _pooled_root(sums["plain"], count * (nobs - 1))
        t_adf = _pooled_root(sums["augmented"], count * (nobs - 1 - lags) - lags - 1)[1]
        q = _given_x(sums["gamma0"]) / _given_x(sums["omega"])
        root_n = np.sqrt(count)
        bias = root_n * nobs * rho_less_one
        shift = np.sqrt(1.5 * count * q)
        scale = np.sqrt(0.5 / q + 0.3 * q)
        return PanelOutcome(
            {
                "df_rho": (bias + 3 * root_n) / np.sqrt(10.2),
                "df_t": np.sqrt(1.25) * t_df + np.sqrt(1.875 * count),
                "df_rho_star": (bias + 3 * q * root_n) / np.sqrt(3 + 7.2 * q**2),
                "df_t_star": (t_df + shift) / scale,
                "adf": (t_adf + shift) / scale,
            }
        )

    def _sums(self, panel: Panel, group: Group, slopes: Array, lags: int) -> Figures:
        """For each unit, the factors of the DF and ADF regressions of e, and Γ₀ and Ω of (Δy, Δx)."""
        assert self.lrv is not None
        errors = group.values[:, :, :1] - slopes[:, None, None] @ group.values[:, :, 1:]
        level = Columns(("e",), (errors - errors.mean(axis=3, keepdims=True)).reshape(-1, 1, group.nobs))
        change = level.diff()
        estimate = self.lrv.estimate(Columns(panel.names, group.batch).diff(), strict=False)
        return {
            "plain": qr_factor([level.lag(1), change], (1, group.nobs)),
            "augmented": qr_factor([*change.lags(1, lags), level.lag(1), change], (lags + 1, group.nobs)),
            "gamma0": estimate.gamma0,
            "omega": estimate.omega,
        }


def _pooled_root(factors: Array, df: int) -> tuple[Array, Array]:
    """ρ − 1 and its t-ratio."""
    coefficients, root, ssr = solved(stacked(factors))
    return coefficients[:, -1], coefficients[:, -1] / (root[:, -1, -1] * np.sqrt(ssr / df))


def _given_x(covariances: Array) -> Array:
    """The variance of Δy given Δx, from the mean of the units' matrices."""
    return np.asarray(cholesky(covariances.mean(axis=1)[:, ::-1, ::-1])[:, -1, -1] ** 2)
