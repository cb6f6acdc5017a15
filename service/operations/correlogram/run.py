"""Correlograms of a fit's residuals."""

import math

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.correlogram import correlations
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.correlogram.schema import Correlogram, CorrelogramRequest
from cointegrate.service.operations.costs import fits, regressions, size_of
from cointegrate.service.operations.data import finite_list
from cointegrate.service.operations.prepare import assign_roles, blaming, prepare, shape_of


def _max_lag(request: CorrelogramRequest, nobs: int) -> int:
    return min(int(10 * math.log10(nobs)), nobs // 4) if request.max_lag is None else request.max_lag


def run(request: CorrelogramRequest) -> Correlogram:
    needed = request.method.series_needed()
    prepared = prepare(request, assign_roles(request, needed), needed)
    sample = prepared.sample
    with blaming("method"):
        fit = inference.estimate(sample, request.method)
    max_lag = _max_lag(request, sample.nobs)
    with np.errstate(all="ignore"):
        found = correlations(sample, fit.residuals(sample), max_lag)

    def by_name(values: Array) -> dict[str, list[float | None]]:
        return {name: finite_list(row) for name, row in zip(sample.x.names, values[0], strict=True)}

    return Correlogram(
        **prepared.echo_for(request.method),
        method=request.method.resolved(fit.choices),
        max_lag=max_lag,
        band=1.96 / math.sqrt(sample.nobs),
        lags=list(range(max_lag + 1)),
        autocorrelation=finite_list(found.auto[0]),
        covariance_ratio=by_name(found.covariance_ratio),
        cross_lags=list(range(-max_lag, max_lag + 1)),
        cross_correlation=by_name(found.cross),
    )


def size(request: CorrelogramRequest) -> Size:
    shape = shape_of(request, request.method.series_needed())
    lags, series = min(_max_lag(request, shape.nobs), shape.nobs), shape.regressors + 1
    work = fits([request.method], shape) + regressions(shape, 2 * series) * lags
    return size_of(shape, work, listed=6 * lags * series)
