"""Tests of the residuals (Lütkepohl, 2005, 4.4, 4.5 and 16.5), each with draws whose shocks obey its null."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join, names_of
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.linalg import invert_upper, orthonormalised, qr_factor, remainder
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM
from cointegrate.engine.core.relations import Relations
from cointegrate.engine.core.vecm import Canonical, System
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.core.volatility import whitened
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import ChiSquare

Statistic = Callable[[Columns, list[Columns], int], Array]  # of the residuals, their regressors, and lags
Shocks = Callable[[np.random.Generator, int], Array]

MOST_ARCH_COLUMNS = 120
_MOST_LEVERAGE = 0.999  # a dummy's own row has 1, and no residual


def _explained(outcome: Columns, total: Array, regressors: list[Columns], rows: tuple[int, int]) -> Array:
    """N(k − tr S₀⁻¹S₁), for S₀ with the factor `total`, and S₁ of the residuals on the regressors."""
    width = outcome.width
    left = qr_factor([*regressors, outcome], rows)[:, -width:, -width:] @ invert_upper(total)
    return np.asarray((rows[1] - rows[0]) * (width - (left**2).sum(axis=(1, 2))))


def _autocorrelation(residuals: Columns, regressors: list[Columns], lags: int) -> Array:
    rows = (residuals.start, residuals.stop)
    past = [block.padded(rows[1]) for block in residuals.lags(1, lags)]
    return _explained(residuals, qr_factor([residuals], rows), [*regressors, *past], rows)


def _whitened(residuals: Columns) -> Array:
    """With unit variance."""
    return np.asarray(whitened(residuals) * residuals.values.shape[2] ** 0.5)


def _normality(residuals: Columns, regressors: list[Columns], lags: int) -> Array:
    white = _whitened(residuals)
    squares = white * white
    skewness, kurtosis = (squares * white).mean(axis=2), (squares * squares).mean(axis=2)
    return np.asarray(white.shape[2] * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24).sum(axis=1))


def _arch(residuals: Columns, regressors: list[Columns], lags: int) -> Array:
    white, (first, second) = _whitened(residuals), np.triu_indices(residuals.width)
    products = Columns(("",) * len(first), np.ascontiguousarray(white[:, first] * white[:, second]))
    rows, constant = (lags, products.stop), polynomial("c", products.stop)
    total = qr_factor([constant, products], rows)[:, 1:, 1:]
    return _explained(products, total, [constant, *products.lags(1, lags)], rows)


def _regressors(system: System, solution: Canonical, relations: Relations) -> list[Columns]:
    """Given β: the free terms, the lags and the equilibrium errors."""
    *others, inside, levels, _ = system.blocks(solution.lags)
    errors = relations.beta.mT @ join([inside, levels], solution.rows).values
    return [*others, Columns(("",) * errors.shape[1], errors, solution.rows[0])]


def _leverage(fitted: FittedVecm) -> Array:
    solution = fitted.model.solution
    blocks = _regressors(fitted.model.system, solution, fitted.relations)
    if not names_of(blocks):
        return np.zeros(solution.nobs)
    basis = orthonormalised(blocks, solution.rows)
    return np.asarray(np.minimum((basis[0] ** 2).sum(axis=0), _MOST_LEVERAGE))


def diagnostics(fitted: FittedVecm, lags: int, draws: Draws) -> dict[str, ChiSquare]:
    """The tests of autocorrelation, normality and ARCH that the sample is long enough for.

    Their draws run the fitted model with, in turn, wild, Gaussian and shuffled shocks.
    """
    model, width = fitted.model, fitted.model.width
    process, rows = Process.of(model.system, model.solution, fitted.weights), model.solution.nobs

    def gaussian(random: np.random.Generator, size: int) -> Array:
        return np.asarray(fitted.shock_root[0] @ normals(random, rows, width, size))

    def shuffled(random: np.random.Generator, size: int) -> Array:
        centred = process.residuals.T - process.residuals.mean(axis=1)
        return np.asarray(centred.take(random.integers(rows, size=(rows, size)), axis=0).mT)

    def test(key: int, statistic: Statistic, shocks: Shocks, df: int) -> ChiSquare:
        def of(system: System, solution: Canonical, relations: Relations) -> Array:
            *blocks, changes = system.blocks(solution.lags)
            residuals = remainder(changes, blocks, solution.weights(relations.impact), solution.rows)
            return statistic(residuals, _regressors(system, solution, relations), lags)

        def draw(random: np.random.Generator, size: int) -> Array:
            system = process.driven_by(shocks(random, size))
            solution = system.solve(model.solution.lags, False)
            return of(system, solution, fitted.restrictions.refit(solution, fitted.relations))

        observed = float(of(model.system, model.solution, fitted.relations)[0])
        return ChiSquare(observed, df, in_blocks(draws.keyed(7, key), model.solution).p_value(observed, draw))

    found = {}
    products = width * (width + 1) // 2
    spare = rows - MIN_DEGREES_OF_FREEDOM
    if model.solution.levels.start + fitted.rank + (lags + 1) * width <= spare:
        # The fit shrinks the residuals most where the variance is high, so the draws would be too even.
        whole = replace(process, residuals=process.residuals / (1 - _leverage(fitted)))
        found["autocorrelation"] = test(0, _autocorrelation, whole.wild, lags * width**2)
    found["normality"] = test(1, _normality, gaussian, 2 * width)
    if (lags + 1) * products <= min(spare - lags, MOST_ARCH_COLUMNS):
        found["arch"] = test(2, _arch, shuffled, lags * products**2)
    return {name: each for name, each in found.items() if np.isfinite(each.statistic)}
