"""What every panel estimator takes and gives."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.linalg import solve_positive
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.panel.data import Figures, Panel
from cointegrate.engine.panel.means import PanelProcedure

BETWEEN = "`between` comes from the spread of the units' estimates"


@dataclass(frozen=True, slots=True)
class Estimates:
    """Values and standard errors of the same shape."""

    values: Array
    std_errors: Array

    @staticmethod
    def of(values: Array, covariance: Array) -> "Estimates":
        """From values (..., n) and their covariance (..., n, n)."""
        return Estimates(values, np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1)))

    def conf_int(self, df: Array | float, level: float) -> Array:
        """value ± t·std_error, for Student's t with `df` degrees of freedom. The ends are a new last axis."""
        half = special.stdtrit(df, (1 + level) / 2) * self.std_errors
        return np.stack([self.values - half, self.values + half], axis=-1)


@dataclass(frozen=True, slots=True)
class FittedModel:
    """What the units' ARDL models were fitted to, from which their other terms follow."""

    panel: Panel
    orders: tuple[int, ...]
    sizes: Array  # (units,): by which the series were divided
    slopes: Array | None = None  # (k,), if all units were given the same
    pooled_terms: dict[str, Estimates] | None = None  # the short run, if that is common too: each (1,)


@dataclass(frozen=True, slots=True)
class PanelFit:
    """A panel's long-run slopes, the law of their t-ratios, and each unit's own estimates."""

    slopes: Array  # (k,)
    covariance: Array
    df: float  # t-ratios are Student t with these degrees of freedom
    units: Estimates  # (units, k): each unit's own slopes
    rows: Array  # (units,): the rows of each unit's regression
    unit_df: Array | float = np.inf
    choices: dict[str, Any] = field(default_factory=dict)  # automatic options, as resolved
    unit_choices: Figures = field(default_factory=dict)  # those that each unit makes for itself
    adjustment: Estimates | None = None  # φ, of shape (1,)
    unit_adjustment: Estimates | None = None  # (units,)
    log_likelihood: float | None = None
    bias: Array | float = 0.0  # how far the slopes may be off, which their intervals allow for
    hausman: float | None = None  # NaN where it is not defined
    model: FittedModel | None = None
    notes: tuple[Note, ...] = ()

    @property
    def estimates(self) -> Estimates:
        """The slopes with their standard errors: (k,)."""
        return Estimates.of(self.slopes, self.covariance)

    def conf_int(self, level: float) -> Array:
        """The t intervals around the slopes, and around the slopes less their bias, joined: (k, 2)."""
        ends = self.estimates.conf_int(self.df, level)
        return np.asarray(ends - np.stack([np.maximum(self.bias, 0), np.minimum(self.bias, 0)], axis=-1))

    def p_values(self, null: Array) -> Array:
        """Two-sided p-values of slope = `null`, which agree with `conf_int`: (k,).

        The t-ratio runs from `null` to the nearest point between the slope and the slope less its bias.
        """
        gap = self.slopes - null
        distance = np.maximum(np.abs(gap - self.bias / 2) - np.abs(self.bias) / 2, 0)
        return np.asarray(2 * special.stdtr(self.df, -distance / self.estimates.std_errors))


class PanelEstimator(PanelProcedure):
    """The options of a panel estimator. A subclass supplies `fit`."""

    caveat: ClassVar[Note | None] = None  # where the method's intervals are known to fail
    allows_common_shocks: ClassVar[bool] = False
    resists_wild_units: ClassVar[bool] = False
    has_group_t: ClassVar[bool] = False

    def fit(self, panel: Panel) -> PanelFit:
        """Estimate from this method's `view` of a panel of one replication."""
        raise NotImplementedError

    def columns(self, shape: Shape) -> float:
        """The width of a unit's largest regression, apart from D."""
        return 2 * shape.regressors + 2

    def seconds(self, shape: Shape, count: int) -> float:
        """The nominal time of one fit to `count` units of this shape."""
        return 2e-3 + 4 * count * regression_seconds(shape, self.columns(shape))


def estimate_panel(panel: Panel, method: PanelEstimator) -> PanelFit:
    """Fit `method` to a panel of one replication. A slope or error that is not finite raises `InputError`."""
    with np.errstate(all="ignore"):
        fit = method.fit(method.view(panel))
        if np.isfinite(fit.slopes + np.log(fit.estimates.std_errors)).all():
            return fit
    detail = "The method has no finite estimate or standard error for these data."
    raise InputError("degenerate", f"{detail} Try another, or fewer terms.")


def only(figures: Figures) -> Figures:
    """The figures of a panel's one replication."""
    return {name: values[0] for name, values in figures.items()}


def between(values: Array) -> Array:
    """Σ(b_i − b̄)(b_i − b̄)'/(N(N − 1)), for values of shape (units, n)."""
    centred = values - values.mean(axis=0)
    return np.asarray(centred.T @ centred / (len(values) * (len(values) - 1)))


def mean_of(values: Array) -> Estimates:
    """The mean of one value for each unit, with its `between` error."""
    return Estimates.of(values.mean(keepdims=True), between(values[:, None]))


def positive_inverse(matrices: Array) -> Array:
    """The inverses of matrices of shape (..., n, n), with NaN for any that is not positive definite."""
    flat = matrices.reshape(-1, *matrices.shape[-2:])
    return solve_positive(flat, np.broadcast_to(np.eye(flat.shape[-1]), flat.shape)).reshape(matrices.shape)
