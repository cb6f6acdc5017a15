"""Panels for the tests."""

from typing import get_args

import numpy as np

from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.random import generator
from cointegrate.engine.panel.assembly import grouped
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.estimators.registry import AnyPanelMethod
from cointegrate.engine.panel.hypothesis.registry import AnyPanelTest

METHODS = [method() for method in get_args(AnyPanelMethod)]
TESTS = [test(**{"draws": 19} if "draws" in test.model_fields else {}) for test in get_args(AnyPanelTest)]
STARTS = (0, 3, 0, 7, 3, 1)


def levels(seed=0, **settings):
    defaults = {"units": 6, "nobs": 45, "k": 2, "rho": (0.4, 0.7), "factor_u": True, "drift": 0.2}
    return PanelDesign(**defaults | settings).levels(generator(seed))


def panel_of(values, starts=None, dummies=None, **settings):
    """Unit i keeps the dates from starts[i] on. `dummies` is (units, dummies, time)."""
    count, width, nobs = values.shape
    starts = np.array(starts or [0] * count)
    present = np.arange(nobs) >= starts[:, None]

    def own(rows):
        if dummies is None:
            return no_columns(rows.shape[1])
        return Columns(("d",) * dummies.shape[1], dummies.swapaxes(0, 1)[:, present][:, rows].swapaxes(0, 1))

    groups = grouped(values.swapaxes(0, 1)[:, present], starts, nobs - starts, own)
    return Panel(("y", "a", "b")[:width], tuple(groups), strict=True, **settings)


def ols(outcome, *columns):
    """Coefficients, residuals and the classical covariance."""
    design = np.column_stack(columns)
    coefficients = np.linalg.lstsq(design, outcome)[0]
    residuals = outcome - design @ coefficients
    variance = (residuals**2).sum() / (len(outcome) - design.shape[1])
    return coefficients, residuals, variance * np.linalg.inv(design.T @ design)
