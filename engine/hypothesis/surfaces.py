"""Published asymptotic p-values: Doornik's for the rank, and MacKinnon's (1994) form with arch's coefficients.

arch's own functions spend 30 times as long on checking their arguments as on the value.
"""

import __future__

import math
import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.vecm import Case
from cointegrate.engine.hypothesis.base import Surface

# Doornik (1998): the mean and the variance of each limit, for cases 1 to 5, with n common trends.
# Columns: n², n, 1, n = 1, n = 2, √n.
_MOMENTS = {
    "trace": (
        ((2, -1.00, 0.07, 0.07, 0, 0), (3, -0.33, -0.55, 0, 0, 0)),
        ((2, 2.01, 0, 0.06, 0.05, 0), (3, 3.60, 0.75, -0.4, -0.30, 0)),
        ((2, 1.05, -1.55, -0.50, -0.23, 0), (3, 1.80, 0, -2.8, -1.10, 0)),
        ((2, 4.05, 0.50, -0.23, -0.07, 0), (3, 5.70, 3.20, -1.3, -0.50, 0)),
        ((2, 2.85, -5.10, -0.10, -0.06, 1.35), (3, 4.00, 0.80, -5.8, -2.66, 0)),
    ),
    "max_eigenvalue": (
        ((0, 6.0019, -2.7558, 0.67185, 0.11490, -2.7764), (0, 1.8806, -15.499, 1.1136, 0.070508, 14.714)),
        ((0, 5.9498, 0.43402, 0.04836, 0.018198, -2.3669), (0, 2.2231, -7.9064, 0.58592, -0.034324, 12.058)),
        ((0, 5.8271, -1.6487, -1.6118, -0.25949, -1.5666), (0, 2.0785, -9.7846, -3.3680, -0.24528, 13.074)),
        ((0, 5.8658, 2.5595, -0.34443, -0.077991, -1.7552), (0, 1.9955, -5.5428, 1.2425, 0.41949, 12.841)),
        ((0, 5.6364, -0.90531, -3.5166, -0.47966, -0.21447), (0, 2.0899, -5.3303, -7.1523, -0.2526, 12.393)),
    ),
}


@cache
def gamma_surface(statistic: str, case: Case, trends: int) -> Surface:
    """The p-value of a rank statistic with this many common trends, n − r.

    It is the upper tail of the gamma distribution with the mean and variance of the limit (Doornik, 1998).
    """
    terms = (trends**2, trends, 1, trends == 1, trends == 2, trends**0.5)
    mean, variance = np.array(_MOMENTS[statistic][case - 1]) @ terms
    return lambda value: float(special.gammaincc(mean**2 / variance, value * mean / variance))


@cache
def arch_tables(name: str) -> Any:
    """A module of `arch.unitroot.critical_values`, which holds only numbers.

    It is run by itself, since importing the package around it takes longer than most analyses do. The one thing
    that such a module takes from arch is the name of a type, for annotations that are never evaluated here.
    """
    package = find_spec("arch")
    assert package and package.origin
    path = Path(package.origin).parent / "unitroot" / "critical_values" / f"{name}.py"
    source = re.sub(r"(?m)^from arch\._typing import .*", "", path.read_text(encoding="utf-8"))
    module = ModuleType(name)
    exec(compile(source, path, "exec", __future__.annotations.compiler_flag), vars(module))
    return module


def _probit(tables: Sequence[Any], key: object, *, sign: int = 1, in_logs: bool = False) -> Surface:
    """p = Φ(a polynomial in τ), which is one for small p and another for large, and 0 or 1 beyond its range."""
    lowest, split, highest, small, large = (table[key] for table in tables)
    small, large = ([float(c) for c in reversed(each)] for each in (small, large))

    def surface(statistic: float) -> float:
        tau, score = sign * statistic, 0.0
        if not lowest <= tau <= highest:
            return 1.0 if tau > highest else 0.0
        base = math.log(abs(tau)) if in_logs and tau <= split else tau
        for coefficient in small if tau <= split else large:
            score = score * base + coefficient
        return math.erfc(-score / math.sqrt(2)) / 2

    return surface


@cache
def dickey_fuller_surface(trend: Trend) -> Surface:
    """The asymptotic p-value of the ADF t-ratio, and of Phillips and Perron's Z_t."""
    of = arch_tables("dickey_fuller")
    return _probit((of.adf_t_min, of.adf_t_star, of.adf_t_max, of.adf_t_small_p, of.adf_t_large_p), trend)


def adf_p_values(ratios: Array, trend: Trend) -> Array:
    """`dickey_fuller_surface` of a whole array, as the draws of a panel need it. That table has no ends."""
    of = arch_tables("dickey_fuller")
    small, large = (np.polyval(table[trend][::-1], ratios) for table in (of.adf_t_small_p, of.adf_t_large_p))
    return np.asarray(special.ndtr(np.where(ratios <= of.adf_t_star[trend], small, large)))


@cache
def gls_surface(trend: Trend) -> Surface:
    """The asymptotic p-value of the Dickey-Fuller t-ratio after GLS detrending."""
    of = arch_tables("dfgls")
    tables = (of.dfgls_tau_min, of.dfgls_tau_star, of.dfgls_tau_max, of.dfgls_small_p, of.dfgls_large_p)
    return _probit(tables, trend)


@cache
def engle_granger_surface(trend: Trend, k: int) -> Surface:
    """The asymptotic p-value of the ADF t-ratio of the residuals from k regressors."""
    of = arch_tables("engle_granger")
    tables = (of.TAU_MIN, of.TAU_STAR, of.TAU_MAX, of.SMALL_PARAMETERS, of.LARGE_PARAMETERS)
    return _probit(tables, (trend, k))


@cache
def phillips_ouliaris_surface(statistic: str, trend: Trend, k: int) -> Surface:
    """The asymptotic p-value of Zt, Za, Pu or Pz with k regressors. The P statistics reject when large."""
    of = arch_tables("phillips_ouliaris")
    tables = (of.PVAL_TAU_MIN, of.PVAL_TAU_STAR, of.PVAL_TAU_MAX, of.PVAL_SMALL_P, of.PVAL_LARGE_P)
    sign = -1 if statistic.startswith("P") else 1
    return _probit(tables, (statistic, trend, k + 1), sign=sign, in_logs=of.PVAL_SMALL_P_LOG[statistic])


def kpss_surface(trend: Trend) -> Surface:
    """The asymptotic p-value of the KPSS statistic."""
    return _between_quantiles(arch_tables("kpss").kpss_critical_values[trend])


def zivot_andrews_surface(trend: Trend) -> Surface:
    """The asymptotic p-value of the smallest t-ratio over the dates of a break."""
    return _between_quantiles(arch_tables("zivot_andrews").za_critical_values[trend])


def _between_quantiles(table: Any) -> Surface:
    """By linear interpolation in rows of (p-value in percent, statistic)."""
    percent, quantile = table.T
    return lambda statistic: float(np.interp(statistic, quantile, percent)) / 100
