"""Tests of the residuals and of stability, for a batch of one. Their p-values are the usual limits."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import add_row, left_out
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.estimators.distributed_lags import Equation

_CUSUM_5_PERCENT, _KOLMOGOROV_5_PERCENT = 0.948, 1.3581
_FEWEST_RECURSIVE = 8


@dataclass(frozen=True, slots=True)
class Check:
    """A statistic, its degrees of freedom if it has any, and its p-value."""

    statistic: float
    df: int | None
    p_value: float


@dataclass(frozen=True, slots=True)
class Stability:
    """A path on the last rows, and the lines that a stable model crosses in 5% of samples."""

    check: Check
    path: Array
    low: Array
    high: Array


def _chi_squared(statistic: float, df: int) -> Check:
    return Check(statistic, df, special.chdtrc(df, statistic))


def _against_a_constant(outcome: Columns, regressors: list[Columns]) -> Check:
    """N·R² about the mean."""
    fit = least_squares(outcome, [polynomial("c", outcome.stop), *regressors], False)
    explained = 1 - fit.ssr()[0] / (fit.nobs * outcome.rows(*fit.rows).var())
    return _chi_squared(fit.nobs * explained, fit.nobs - int(fit.df) - 1)


def residual_checks(equation: Equation, lags: int) -> dict[str, Check | None]:
    """Breusch-Godfrey, Koenker's Breusch-Pagan, ARCH, Jarque-Bera and RESET. None where there are too few rows."""
    regression = equation.regression
    errors, regressors, ssr = regression.residuals(), regression.regressors, regression.ssr()[0]
    squares, nobs = replace(errors, values=errors.values**2), regression.nobs

    def breusch_godfrey() -> Check:
        earlier = [block.padded(errors.stop) for block in errors.lags(1, lags)]
        left = least_squares(errors, [*regressors, *earlier], False).ssr()[0]
        return _chi_squared(nobs * (1 - left / ssr), lags)

    def breusch_pagan() -> Check:
        return _against_a_constant(squares, [replace(block, optional=True) for block in regressors])

    def jarque_bera() -> Check:
        z = (errors.values - errors.values.mean()) / errors.values.std()
        return _chi_squared(nobs * ((z**3).mean() ** 2 / 6 + ((z**4).mean() - 3) ** 2 / 24), 2)

    def reset() -> Check:
        fitted = equation.system.levels.rows(*regression.rows)[:, :1] - errors.values
        fitted = fitted - fitted.mean() * (equation.system.trend != "n")
        powers = Columns(("square", "cube"), (fitted / fitted.std()) ** np.array([[2], [3]]), errors.start)
        fit = least_squares(errors, [*regressors, powers], False)
        statistic = (ssr / fit.ssr()[0] - 1) * int(fit.df) / 2
        return Check(statistic, 2, special.fdtrc(2, fit.df, statistic))

    def arch() -> Check:
        return _against_a_constant(squares, squares.lags(1, lags))

    def attempt(test: Callable[[], Check]) -> Check | None:
        try:
            found = test()
        except InputError:
            return None
        return found if np.isfinite(found.statistic + found.p_value) else None

    tests = (breusch_godfrey, breusch_pagan, arch, jarque_bera, reset)
    return {test.__name__: attempt(test) for test in tests}


@compiled("f8[::1](f8[:,::1])")
def _recursive_residuals(rows: Array) -> Array:
    """Of each row of (X, y), or NaN where it raises the rank. The columns have a common scale, and are overwritten."""
    nobs, width = rows.shape
    factor, floors, found = np.zeros((width, width)), np.full(width, 1e-10), np.empty(nobs)
    for t in range(nobs):
        found[t] = add_row(factor, rows[t], floors)
    return found


def recursive_residuals(equation: Equation) -> Array:
    """Those of the rows after the first on which the regressors have full rank."""
    regression = equation.regression
    columns = join(regression.regressors, regression.rows).values[0, ~left_out(regression.root)[0]]
    if equation.system.trend != "n":  # measured from the first row, no large mean hides a column's variation
        columns = columns - columns[:, :1] * (np.ptp(columns, axis=1, keepdims=True) > 0)
    columns = columns / np.abs(columns).max(axis=1, keepdims=True)
    found = _recursive_residuals(dense(np.vstack([columns, regression.residuals().values[0]]).T))
    return found[np.flatnonzero(np.isnan(found))[-1] + 1 :]


def stability_checks(equation: Equation) -> dict[str, Stability | None]:
    """CUSUM and CUSUM of squares (Brown, Durbin and Evans, 1975), the second with Edgerton and Wells' (1994) lines."""
    errors = recursive_residuals(equation)
    count = len(errors)
    if count < _FEWEST_RECURSIVE or not errors.std() > 0:
        return {"cusum": None, "cusum_squares": None}
    share = np.arange(1, count + 1) / count
    path, shape = np.cumsum(errors) / errors.std(ddof=1), np.sqrt(count) * (1 + 2 * share)
    a = np.abs(path / shape).max()
    crossing = 2 * (special.ndtr(-3 * a) + np.exp(-4 * a**2) * special.ndtr(a))
    lines = _CUSUM_5_PERCENT * shape
    squares, n = np.cumsum(errors**2) / (errors**2).sum(), count / 2 - 1
    gap, correction = np.abs(squares - share).max(), 0.6701 / n + 0.8858 / n**1.5
    half = _KOLMOGOROV_5_PERCENT / np.sqrt(n) - correction
    of_squares = Check(gap, None, special.kolmogorov(np.sqrt(n) * (gap + correction)))
    return {
        "cusum": Stability(Check(a, None, min(crossing, 1.0)), path, -lines, lines),
        "cusum_squares": Stability(of_squares, squares, share - half, share + half),
    }
