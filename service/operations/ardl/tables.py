"""The coefficients of a fitted ARDL model, in each of its forms."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.linalg import left_out
from cointegrate.engine.core.persistence import relation_half_life
from cointegrate.engine.estimators.ecm import long_run_fit
from cointegrate.engine.estimators.terms import over_terms
from cointegrate.engine.systems.ardl.dynamics import in_levels, levels_map
from cointegrate.engine.systems.ardl.long_run import confidence_set, numerators
from cointegrate.engine.systems.ardl.model import taken_out
from cointegrate.service.operations.ardl.model import Fitted
from cointegrate.service.operations.ardl.schema import ArdlLongRun, ArdlTerm
from cointegrate.service.operations.data import finite


def _term(fitted: Fitted, estimate: float, spread: Array, *, is_student: bool = True) -> ArdlTerm:
    """`spread` is the coefficient's row in a root of the covariance."""
    error = np.linalg.norm(spread)
    p_value = 2 * special.stdtr(fitted.equation.regression.df, -abs(estimate / error))
    return ArdlTerm(
        estimate=estimate,
        std_error=error,
        t_stat=finite(estimate / error),
        p_value_asymptotic=finite(p_value) if is_student else None,
    )


def long_run(fitted: Fitted) -> dict[str, ArdlLongRun]:
    equation, sample = fitted.equation, fitted.sample
    values, root = equation.ratios(numerators(equation, sample), fitted.root)
    names = [*map(fitted.own_name, equation.system.restricted.names), *sample.x.names]
    found = {}
    for i in np.roll(range(len(names)), sample.k).tolist():  # the slopes first
        ends = confidence_set(equation, sample, i, fitted.request.level, fitted.bootstrap)
        pieces = [(finite(low), finite(high)) for low, high in ends]
        term = _term(fitted, values[0, i], root[0, i])
        hull = (pieces[0][0], pieces[-1][1])
        found[names[i]] = ArdlLongRun(**dict(term), conf_int=hull, confidence_set=pieces)
    return found


def unused_dummies(fitted: Fitted) -> list[str]:
    """Those that enter the equation of the changes, and add nothing on its rows."""
    sample, free = fitted.sample, fitted.equation.system.free
    lost = left_out(fitted.equation.regression.root)[0, free.width - sample.dummies.width : free.width]
    return list(sample.dummies.where(lost & sample.is_plain).names)


def _shifts(fitted: Fitted) -> dict[str, ArdlTerm]:
    """From a regression of y − θ'x, as the series came, on the terms."""
    sample = fitted.sample
    if sample.removed is None or sample.is_plain.all():
        return {}
    raw = replace(sample.levels, values=sample.levels.values + taken_out(sample, sample))
    sample = sample.with_levels(raw)
    known = over_terms(sample, False, sample.is_plain)
    params, covariance = long_run_fit(sample, fitted.equation, fitted.root, known)
    count = sample.dummies.width
    rows = zip(sample.dummies.names, params[0, -count:], np.diag(covariance[0])[-count:], strict=True)
    exog = fitted.prepared.fields["exog"]
    return {
        name if name in exog else fitted.own_name(name): _term(fitted, value, variance**0.5)
        for (name, value, variance), is_plain in zip(rows, sample.is_plain, strict=True)
        if not is_plain
    }


def equations(fitted: Fitted) -> dict[str, Any]:
    """The answer's fields for the two forms of the equation."""
    equation, sample, root, names = fitted.equation, fitted.sample, fitted.root[0], fitted.names
    system, orders = equation.system, equation.orders[0].tolist()

    def column(i: int, *, is_student: bool = True) -> ArdlTerm:
        return _term(fitted, equation.coefficients[0, i], root[i], is_student=is_student)

    lags, spreads = in_levels(equation, equation.coefficients)[0], levels_map(equation)[0] @ root
    levels = {
        name: {str(j): _term(fitted, lags[i, j], spreads[i, j]) for j in range(int(i == 0), orders[i] + 1)}
        for i, name in enumerate(names)
    }
    short_run: dict[str, dict[str, ArdlTerm]] = {name: {} for name in names}
    for position, series, lag in equation.changes:
        short_run[names[series]][str(lag)] = column(position)
    of_levels = dict(zip(names, [-1, *range(-len(names), -1)], strict=True))
    first, unused = system.free.width - sample.dummies.width, unused_dummies(fitted)
    terms = {fitted.own_name(name): i for i, name in enumerate(system.free.names[:first])}
    terms |= {fitted.own_name(name): -len(names) - 1 for name in system.restricted.names}
    plain = {sample.dummies.names[i]: first + i for i in np.flatnonzero(sample.is_plain).tolist()}
    return {
        "adjustment": column(-1, is_student=False),
        "half_life": finite(relation_half_life(sample, equation.slopes(), max(orders) - 1)[0]),
        "levels": levels,
        "error_correction": {name: column(i, is_student=False) for name, i in of_levels.items()},
        "short_run": short_run,
        "deterministic": {name: column(i) for name, i in (terms | plain).items() if name not in unused},
        "shifts": _shifts(fitted),
    }


def goodness_of_fit(fitted: Fitted) -> dict[str, Any]:
    regression = fitted.equation.regression
    residuals, y = regression.residuals().values[0, 0], fitted.prepared.sample.y
    nobs, df, variance = regression.nobs, int(regression.df), (residuals**2).mean()
    deviance = nobs * (np.log(2 * np.pi * variance) + 1)
    return {
        "nobs": nobs,
        "df": df,
        "r_squared": 1 - variance / y.rows(*regression.rows).var(),
        "r_squared_changes": 1 - variance / y.diff().rows(*regression.rows).var(),
        "residual_std": fitted.equation.variance[0] ** 0.5,
        "log_likelihood": -deviance / 2,
        "aic": deviance + 2 * (nobs - df + 1),
        "bic": deviance + np.log(nobs) * (nobs - df + 1),
        "index": fitted.prepared.frame.labels()[-nobs:],
        "fitted": (y.rows(*regression.rows)[0, 0] - residuals).tolist(),
        "residuals": residuals.tolist(),
    }
