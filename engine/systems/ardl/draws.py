"""A recursive wild bootstrap of y and x, from the equation estimated under any linear restrictions.

With r the regressors, which are x or its partial sums, and e_t = ρy_t + π'r_t, a draw runs

    Δy*_t  = terms + e*_{t−1} + Σ_{j≥1} ψ_j Δy*_{t−j} + Σ_{j≥0} ω_j'Δr*_{t−j} + s_t·û_t
    Δx*_it = terms + Σ_{j≥1} a_ij'Δ(x*, y*)_{t−j} + δ_i x*_{i,t−1} + γ_i e*_{t−1} + s'_t·v̂_it

from the first rows of the data. The signs s and s' are independent, and all the x share s'. δ_i is zero unless a
Dickey-Fuller test finds x_i stationary. γ_i is zero unless the caller allows feedback and its t-ratio shows some.

Both equations are stored in levels, as weights of shape (lags + 1, series, series) on the state (x, r, y).
"""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.draws import Draws, mostly_failed
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import choose_lags
from cointegrate.engine.core.random import random_signs
from cointegrate.engine.core.recursion import damped, largest_root, largest_usable_root
from cointegrate.engine.core.regression import Regression, least_squares, purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size
from cointegrate.engine.estimators.distributed_lags import Equation, spare_rows
from cointegrate.engine.systems.ardl.dynamics import in_levels
from cointegrate.engine.systems.ardl.model import Ardl, Measure, parts_of, taken_out
from cointegrate.engine.systems.ardl.search import best_orders

# The 5% points of the Dickey-Fuller t-ratio in about 50 rows, by case. A doubtful x counts as I(1).
_STATIONARY = {1: -1.95, 2: -2.92, 3: -2.92, 4: -3.5, 5: -3.5}
_FEEDBACK = 2.0  # the t-ratio of γ above which an x adjusts in the draws


@compiled("void(f8[:,:,::1], f8[:,:,::1], i8[:,::1], i8)")
def _recur(paths: Array, weights: Array, parts: IntArray, start: int) -> None:
    """Paths are (time, series, draws), with the series x, the regressors made from x, and y, in that order.

    x and y gain Σ weights[lag]·paths[t − lag]. A regressor cumulates what it holds, and the changes of its x that
    have its sign.
    """
    nobs, width, draws = paths.shape
    first = width - 1 - len(parts)
    for t in range(start, nobs):
        for i in range(width):
            if first <= i < width - 1:
                source, sign = parts[i - first, 0], parts[i - first, 1]
                for draw in range(draws):
                    step = paths[t, source, draw] - paths[t - 1, source, draw]
                    paths[t, i, draw] += paths[t - 1, i, draw] + (step if sign * step >= 0 else 0.0)
                continue
            for lag in range(len(weights)):
                for j in range(width):
                    weight = weights[lag, i, j]
                    if weight != 0.0:
                        target, earlier = paths[t, i], paths[t - lag, j]
                        for draw in range(draws):
                            target[draw] += weight * earlier[draw]


@dataclass(frozen=True, slots=True)
class _Marginal:
    """The equation of one x: its change on the terms, lagged changes of x and y, and its own level if stationary."""

    change: Columns
    regressors: list[Columns]
    lags: int
    stationary: bool

    def fit(self, rows: tuple[int, int], *further: Columns) -> Regression:
        return least_squares(self.change, [*self.regressors, *further], False, rows)


def _with_more_lags(model: Ardl, equation: Equation) -> Equation:
    """The equation with every Δx_t, and with the lags that AIC wants once the levels are left out.

    A search lets the levels stand in for lags, as for those of a moving average. Draws without either would hide that.
    """
    wanted = best_orders(equation.system, *model.ranges, "aic", with_levels=False)[0]
    orders = tuple(np.maximum(equation.orders[0], np.maximum(wanted, 1)).tolist())
    if spare_rows(equation.system, orders) < 0:
        return equation
    wider = Equation.of(equation.system, orders, False)
    return wider if np.isfinite(wider.root).all() else equation


class Bootstrap:
    """Draws of a batch of one, in each of which the orders are chosen again.

    They come from `base`, the fitted equation with a few more lags. The shocks of y and of x get independent
    random signs. Then they are purged of the terms, so that each draw has the drift of the data.
    """

    def __init__(self, model: Ardl, view: Sample, equation: Equation, draws: int, seed: int) -> None:
        self.model, self.view, self.draws, self.seed = model, view, draws, seed
        self.sample = model.split(view)
        self.chosen_orders = equation.orders[0]
        self.base = _with_more_lags(model, equation)
        self._parts = np.array(parts_of(model.asymmetric))
        self._rows = self.base.regression.rows
        self._state = join([view.x, self.sample.x, view.y]).values[0]
        self._terms = self.base.regression.regressors[0]
        # An x may drift where y's constant is restricted.
        self._x_terms = join([equation.system.restricted, self._terms]) if model.case == 2 else self._terms
        self._marginals = [self._marginal(i) for i in range(view.k)]
        error = self._error(self.base.coefficients)
        self.feedback = np.array([each.fit(self._rows, error).last_t_ratio()[0] for each in self._marginals])

    @property
    def stationary_x(self) -> BoolArray:
        """For each x. One that is split counts as integrated, since its partial sums are."""
        pairs = zip(self._marginals, self.model.asymmetric, strict=True)
        return np.array([marginal.stationary and not is_split for marginal, is_split in pairs])

    @property
    def y_returns(self) -> bool:
        """Whether a Dickey-Fuller test finds y stationary, in its equation without the levels of x."""
        full = self.base.regression
        *before, own_level = full.regressors
        alone = least_squares(full.outcome, [*before[: -self.base.k], own_level], False, full.rows)
        return bool(alone.last_t_ratio()[0] < _STATIONARY[self.model.case])

    def in_blocks(self, ahead: int = 0) -> Draws:
        """The draws, in blocks that suit this model and a forecast of `ahead` rows."""
        size = block_size((self.view.nobs + 4 * ahead) * (1 + self.base.width // 20))
        return Draws(self.draws, self.seed, block_size=size)

    def _marginal(self, i: int) -> _Marginal:
        level, changes = self.view.x.select(slice(i, i + 1)), join([self.view.x, self.view.y]).diff()
        change, terms = level.diff(), [self._x_terms]
        if self.model.case == 4:
            terms.append(self.base.system.restricted)
        room = (self._rows[1] - self._rows[0] - 2 * self._x_terms.width - 4) // (2 * changes.width)
        max_lag = max(0, min(self._rows[0] - 1, room))
        lags = int(choose_lags(change, [*terms, level.lag(1)], changes, "hq", max_lag)[0])
        own = _Marginal(change, [*changes.lags(1, lags), *terms, level.lag(1)], lags, True)
        if own.fit(self._rows).last_t_ratio()[0] < _STATIONARY[self.model.case]:
            return own
        return _Marginal(change, [*changes.lags(1, lags), self._x_terms], lags, False)

    def _error(self, coefficients: Array) -> Columns:
        """ρy + π'x in the period before, less its terms."""
        levels = join([self.sample.x, self.sample.y])
        error = Columns(("error",), coefficients[:, None, -levels.width :] @ levels.values)
        return purge(error, [self.view.deterministic], False).lag(1)

    def restricted(self, weights: Array) -> Array:
        """The coefficients of `base` with weights·b = 0. If that makes ρ positive, it is zero instead."""
        root, free = self.base.regression.root[0], self.base.coefficients[0]

        def under(rows: Array) -> Array:
            directions, factor = np.linalg.qr((rows @ root).T)
            return np.asarray(free - root @ directions @ np.linalg.solve(factor.T, rows @ free))

        estimates = under(weights)
        if estimates[-1] > 1e-8:
            estimates = under(np.vstack([weights, np.eye(len(free))[-1]]))
        return estimates[None]

    def _process(self, coefficients: Array, feedback: bool) -> tuple[Array, list[Regression]]:
        """The weights of `_recur`, and the equations of x and y."""
        k, width = self.view.k, len(self._state)
        weights = np.zeros((self._rows[0] + 1, width, width))
        weights[:, -1, k:] = np.roll(in_levels(self.base, coefficients)[0], -1, axis=0).T
        fits, sources = [], [*range(k), width - 1]
        for i, marginal in enumerate(self._marginals):
            adjusts = feedback and abs(self.feedback[i]) > _FEEDBACK and coefficients[0, -1] < -1e-8
            fit = marginal.fit(self._rows, *([self._error(coefficients)] if adjusts else []))
            estimates, lags = fit.coefficients[0], marginal.lags
            short_run = estimates[: lags * (k + 1)].reshape(lags, k + 1)
            weights[1 : lags + 1, i, sources] += short_run
            weights[2 : lags + 2, i, sources] -= short_run
            weights[1, i, i] += 1 + (estimates[-2 if adjusts else -1] if marginal.stationary else 0)
            if adjusts:
                weights[1, i, k:] += estimates[-1] * coefficients[0, k - width :]
            fits.append(fit)
        root = self._largest_root(weights)
        if feedback and root > 1 + 1 / self.view.nobs:
            return self._process(coefficients, False)
        if root > largest_usable_root(self.view.nobs):  # as a spike in the last rows can make it
            weights[1:] = damped(weights[1:], 1 / root)
        fits.append(replace(self.base.regression, coefficients=coefficients))
        return weights, fits

    def _largest_root(self, weights: Array) -> float:
        """That of the linear system in which each partial sum is half of its x."""
        k, (sources, signs) = self.view.k, self._parts.T
        shares = np.eye(k + 1)[[*range(k), *sources, k]]
        shares[k:-1] /= 1 + np.abs(signs[:, None])
        linear = weights[:, [*range(k), -1]] @ shares
        reduced = (np.eye(k + 1) + linear[0]) @ linear[1:]
        return largest_root(reduced) if np.isfinite(reduced).all() else np.inf

    def _deterministic(self, weights: Array, residuals: Array) -> Array:
        """The data less all that `_recur` and the shocks add: the first rows, and then the part of the terms."""
        k = self.view.k
        start, stop = self._rows
        deterministic = self._state.T.copy()
        recursion = sum(self._state[:, start - j : stop - j].T @ w.T for j, w in enumerate(weights))
        deterministic[start:] -= recursion
        deterministic[start:, [*range(k), -1]] -= residuals.T
        steps, (sources, signs) = np.diff(self._state[:, start - 1 :]).T, self._parts.T
        deterministic[start:, k:-1] = steps[:, k:-1] - steps[:, sources] * (steps[:, sources] * signs >= 0)
        return np.asarray(deterministic)

    def run(self, coefficients: Array, measure: Measure, *, feedback: bool = True, ahead: int = 0) -> Array:
        """(draws, figures), NaN where a draw failed. With `feedback`, x may adjust to the relation.

        A measure that forecasts `ahead` rows bears the error in y's terms too, so y's shocks are then not purged.
        """
        view, k = self.view, self.view.k
        start, stop = self._rows
        weights, fits = self._process(coefficients, feedback)
        residuals = np.array([fit.residuals().values[0, 0] for fit in fits])
        # These restore the residuals' variance.
        scales = np.array([[np.sqrt(fit.nobs / fit.df)] for fit in fits])
        deterministic, removed = self._deterministic(weights, residuals), taken_out(view, view)

        def draw(random: np.random.Generator, count: int) -> Array:
            signs = random_signs(random, 2, count, 1, stop - start)
            paths = np.repeat(deterministic[:, :, None], count, axis=2)
            sides = ((slice(k), [self._x_terms]), (slice(-1, None), [] if ahead else [self._terms]))
            for sign, (series, terms) in zip(signs, sides, strict=True):
                shocks = sign * (residuals * scales)[series]
                block = Columns(("",) * shocks.shape[1], shocks, start)
                paths[start:, series] += purge(block, terms, False).values.T
            _recur(paths, weights, self._parts, start)
            levels = dense(paths[:, [-1, *range(k)]].T) + removed
            drawn = view.with_levels(Columns(view.levels.names, levels), strict=False, removed=None)
            return self.model.measured(drawn, measure)

        figures = self.in_blocks(ahead).collect(draw)
        if mostly_failed(figures):
            detail = "The model fails in most bootstrap draws. Use fewer lags or terms, or set `draws` to 0."
            raise InputError("degenerate", detail, "draws")
        return figures
