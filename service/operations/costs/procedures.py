"""An estimator or a test on a batch. One that is not named here costs what its `columns` suggest."""

from cointegrate.engine.core.lags import lags_for_cost, long_rule, short_rule
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.corrections import Correctable
from cointegrate.engine.estimators.imols import IntegratedModifiedOls
from cointegrate.engine.estimators.instrumental import DeterministicIv, Iv, SpuriousIv
from cointegrate.engine.estimators.johansen import Johansen
from cointegrate.engine.estimators.phillips_loretan import NonlinearEcm
from cointegrate.engine.estimators.pseudo_iv import FullyModifiedPiv, Piv
from cointegrate.engine.estimators.static import FilterIv
from cointegrate.engine.estimators.taols import Taols
from cointegrate.engine.filters.base import TrendFilter
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.cointegration_null import HansenLc
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.from_arch import Kpss, PhillipsPerron, ZivotAndrews
from cointegrate.engine.hypothesis.gregory_hansen import MOST_DATES, GregoryHansen
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.local_whittle import LocalWhittle
from cointegrate.engine.hypothesis.residual_based import EngleGranger, PhillipsOuliaris
from cointegrate.engine.hypothesis.unit_root import Adf
from cointegrate.service.operations.costs.work import Cost, factoring, held, passes

Procedure = Estimator | StatisticalTest


def batch(procedure: Procedure, shape: Shape, size: float = 1) -> Cost:
    """`size` replications together. They share their terms, and Python's overhead if they choose the same lags."""
    groups = 1 if _has_given_lags(procedure) else min(size, 1 + lags_of(procedure, shape), 12)
    shared = Cost(7e-5 * (1 + groups)) + passes(6.0 * shape.nobs * terms_of(procedure, shape))
    if isinstance(procedure, Taols | DeterministicIv):  # their cosines
        shared += passes(1.1 * shape.nobs * procedure.columns(shape))
    each = _with_dummies(procedure, shape) + _replication(procedure, shape)
    if (lrv := vars(procedure).get("lrv")) and not isinstance(lrv.bandwidth, str):
        # The quadratic spectral kernel has no last lag, and more than 200 take a Fourier transform.
        weights = min(shape.nobs if lrv.kernel == "quadratic_spectral" else lrv.bandwidth, 200)
        series = (
            shape.regressors + 1 if isinstance(procedure, Correctable | FullyModifiedPiv | HansenLc) else 1
        )
        each += Cost(6e-11 * shape.nobs * series * weights)
    return shared + each * size


def _has_given_lags(procedure: Procedure) -> bool:
    options = vars(procedure)
    return isinstance(options.get("lags", 0), int) or bool(options.get("orders"))


def lags_of(procedure: Procedure, shape: Shape) -> int:
    """The most lagged differences that it tries."""
    options, width = vars(procedure), shape.regressors + 1
    lags = max(options["orders"]) if options.get("orders") else options.get("lags", 0)
    rule, per_lag = (short_rule, width) if procedure.models_changes else (long_rule, 1)
    return lags_for_cost("aic" if lags is None else lags, options.get("max_lags"), rule, shape.nobs, per_lag)


def likely_lags(procedure: Procedure, shape: Shape) -> int:
    """Those that it keeps. A criterion seldom chooses many."""
    top = lags_of(procedure, shape)
    return top if _has_given_lags(procedure) else min(top, short_rule(shape.nobs) // 2)


def terms_of(procedure: Procedure, shape: Shape) -> int:
    """D, and in a dynamic regression the changes of its shifts at each lag."""
    has_jumps = procedure.models_changes or isinstance(procedure, Adf)
    return shape.deterministic + min(has_jumps * shape.shifts * (lags_of(procedure, shape) + 1), shape.nobs)


def width_of(procedure: Procedure, shape: Shape) -> float:
    """Of its largest regression, with every term. A default search leaves half of the rows free."""
    width = procedure.columns(shape) + terms_of(procedure, shape)
    if isinstance(procedure, NonlinearEcm) and isinstance(procedure.leads, int):  # y has no leads
        width -= lags_for_cost(procedure.leads, None, short_rule, shape.nobs, shape.regressors + 1)
    is_default = not _has_given_lags(procedure) and not vars(procedure).get("max_lags")
    return min(width, max(shape.nobs / 2, shape.deterministic)) if is_default else width


def instrument_count(method: Estimator, shape: Shape) -> int:
    if isinstance(method, Iv | SpuriousIv | DeterministicIv):
        return int(method.columns(shape)) // 2 - shape.regressors - 1
    return shape.regressors * isinstance(method, FilterIv | Piv | FullyModifiedPiv)


def _with_dummies(procedure: Procedure, shape: Shape) -> Cost:
    """Taking their effects out of the series. An estimator also finds the spectrum of each, for its variance."""
    if shape.deterministic <= 3 and not shape.shifts:
        return Cost()
    series, terms = shape.regressors + 1, shape.deterministic
    cost = factoring(shape.nobs, terms + series) + passes(0.33 * shape.nobs * series)
    if isinstance(procedure, Estimator | HansenLc):
        cost += Cost(shape.nobs * terms * (2.5e-8 + 3e-10 * terms)) + held(3.5 * shape.nobs * terms)
    return cost


def long_run(nobs: float, series: float) -> Cost:
    """A kernel estimate of the covariance, with its prewhitening."""
    return Cost(nobs * series * (1.5e-8 + 2e-9 * series) + 9e-9 * series**3) + held(5.0 * nobs * series)


def filtering(trend: TrendFilter, nobs: int) -> Cost:
    """Of one series."""
    return Cost(2e-9 * nobs * trend.passes(nobs)) + held(4.0 * nobs)


def dickey_fuller(nobs: float, lags: float) -> Cost:
    """The t-ratio of a residual from its sums."""
    return Cost(9e-8 + 6e-12 * nobs * (lags + 2) + 4e-10 * lags**2 + 1e-10 * lags**3)


def system(shape: Shape, lags: int) -> Cost:
    """A VAR of all the series, as a half-life or a bootstrap needs."""
    return factoring(shape.nobs, (shape.regressors + 1 + shape.shifts) * (lags + 1) + shape.deterministic)


def drawing(shape: Shape) -> Cost:
    """One sample of random walks."""
    values = shape.nobs * (shape.regressors + 1)
    return Cost(6e-9 * values) + held(2 * values)


def _dynamic(procedure: Procedure, shape: Shape) -> Cost:
    """The widest regression: to search it for the lags, or else to fit it and invert its factor."""
    width = width_of(procedure, shape)
    if _has_given_lags(procedure):
        return factoring(shape.nobs, width).repeated(1.6) + held(3.0 * min(width, shape.nobs) ** 2)
    return factoring(shape.nobs, width) + Cost(1.5e-6)


def _replication(procedure: Procedure, shape: Shape) -> Cost:
    nobs, series, lags = shape.nobs, shape.regressors + 1, lags_of(procedure, shape)
    data = Cost(9e-8) + passes(2.5 * nobs * series)
    static = Cost(8e-8) + factoring(nobs, series + shape.deterministic) + held(nobs * series)
    eigenvalues = Cost(5e-7 + 5e-8 * series**2)
    match procedure:
        case Iv() | SpuriousIv() | DeterministicIv():
            return data + _instrumented(procedure, shape)
        case Correctable():
            return data + static.repeated(1.7) + long_run(nobs, series) + _first_stage(procedure, shape)
        case FullyModifiedPiv():
            return (data + static).repeated(1.2) + long_run(nobs, series) * 0.61
        case IntegratedModifiedOls():
            return _integrated(procedure, shape)
        case HansenLc():
            return data + static.repeated(0.92) + long_run(nobs, series)
        case PhillipsOuliaris() if procedure.statistic.startswith("Z"):
            return static + long_run(nobs, 1)
        case PhillipsOuliaris():
            return data + static + long_run(nobs, series).repeated(6.0)
        case EngleGranger():
            return static + dickey_fuller(nobs, lags)
        case GregoryHansen():
            width, dates = series + shape.deterministic, min(nobs * (1 - 2 * procedure.trim), MOST_DATES)
            each_date = dickey_fuller(nobs, lags) + Cost(6e-8 + 2e-10 * nobs * width)
            return static + held(nobs * width) + each_date * dates
        case ZivotAndrews():  # a regression at each date, in Python
            kept = likely_lags(procedure, shape) + 5
            search = Cost(2.5e-3 + nobs * (9e-6 + nobs * kept * (3e-10 + 1e-11 * kept)))
            return search + _dynamic(procedure, shape)
        case PhillipsPerron():
            return static + Cost(2e-3 + nobs * (4e-7 + 4e-10 * lags) + 1e-5 * lags)
        case Kpss():
            return static + Cost(2e-4 + nobs * (3e-8 + 2.5e-10 * lags) + 1.5e-6 * lags)
        case LocalWhittle():
            return static + Cost(6e-6 + 9e-7 * nobs) + held(10.0 * nobs)
        case Combined():
            return (data + eigenvalues).repeated(1.5) + _dynamic(procedure, shape).repeated(1.2)
        case Johansen() | JohansenTest() | BootstrapLr():
            return data + eigenvalues + _dynamic(procedure, shape)
    cost = data + _dynamic(procedure, shape)
    if isinstance(procedure, FilterIv):
        cost += _dynamic(procedure, shape) + filtering(procedure.filter, nobs) * shape.regressors
    return cost + long_run(nobs, 1) if "lrv" in vars(procedure) else cost


def _instrumented(method: Iv | SpuriousIv | DeterministicIv, shape: Shape) -> Cost:
    nobs, series, count = shape.nobs, shape.regressors + 1, instrument_count(method, shape)
    cost = factoring(nobs, series + shape.deterministic + count).repeated(2.5)
    cost += passes(1.8 * nobs * count * (not isinstance(method, DeterministicIv)))
    if method.correction == "none":
        return cost + long_run(nobs, 1)
    return cost + long_run(nobs, series + count * method.related) + _first_stage(method, shape)


def _first_stage(method: Correctable, shape: Shape) -> Cost:
    return _replication(method.first_stage, shape) if isinstance(method.first_stage, Estimator) else Cost()


def _integrated(method: IntegratedModifiedOls, shape: Shape) -> Cost:
    """Fixed-b doubles the regression, and standard inference needs a long-run covariance."""
    nobs, width = shape.nobs, 2 * shape.regressors + shape.deterministic
    cost = Cost(2e-6) + factoring(nobs, width + 1).repeated(2.5) + passes(3.0 * nobs * width)
    if method.inference == "fixed_b":
        return cost + factoring(nobs, 2 * width + 1) + long_run(nobs, 1) * 2 + passes(nobs * width)
    return cost + long_run(nobs, shape.regressors + 1)
