"""What can be said once the dates are chosen: an interval for each, and the slopes between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cointegrate.engine.breaks.model import Model, partition
from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.rolling import windows
from cointegrate.engine.hypothesis.dickey_fuller import adf_regression


@dataclass(frozen=True, slots=True)
class Change:
    """A date and the ends of its interval, as rows."""

    at: int
    low: int
    high: int
    jump: float  # of the fitted line at the date, by least squares
    is_at_limit: bool  # it makes a regime as short as one may be, so the true date may lie beyond


@dataclass(frozen=True, slots=True)
class Regime:
    """The rows start..stop − 1 and their slopes."""

    start: int
    stop: int
    slopes: Array  # (k,)
    intervals: Array  # (k, 2), infinite where there is no bound
    failure: InputError | None = None  # why `bootstrap_lr` could not run. The slopes are then least squares


def _long_run_variance(error: Columns, lags: int) -> float:
    """ω = σ²/α², from Δû_t = α·û_{t−1} + Σ_{j=1..p} g_j·Δû_{t−j} + e_t. It is infinite unless α < 0."""
    regression = adf_regression(error, lags)
    adjustment = regression.coefficients[0, -1]
    return float(regression.ssr()[0] / regression.df / adjustment**2) if adjustment < 0 else math.inf


def changes(model: Model, sample: Sample, dates: IntArray, level: float) -> list[Change]:
    """Each of the dates, (m,), with the hull of the rows that a likelihood-ratio test accepts for it.

    The other dates are held. A row is accepted if its SSR is within −2ω·log(1 − √level) of the least, since the
    ratio's limit has the distribution function (1 − exp(−x/2))².
    """
    omega = _long_run_variance(model.static(sample, dates[None]).residuals(), model.lags)
    margin = -2 * omega * math.log(1 - math.sqrt(level))
    steps = np.diff(partition(model, sample, dates[None]).coefficients, axis=0)
    terms = join([sample.trend_terms(sample.trend), sample.x]).values[0]
    start, stop = model.layout.rows(sample.nobs)
    bounds, found = [start, *dates.tolist(), stop], []
    for j, date in enumerate(dates.tolist()):
        allowed = np.arange(bounds[j] + model.shortest, bounds[j + 2] - model.shortest + 1)
        ssr = model.ssr_by_date(sample, np.delete(dates, j))
        accepted = allowed[ssr[allowed] <= ssr[date] + margin]
        jump, is_at_limit = float(steps[j] @ terms[:, date]), date in (allowed[0], allowed[-1])
        found.append(Change(date, int(accepted[0]), int(accepted[-1]), jump, is_at_limit))
    return found


def with_steps(sample: Sample, dates: IntArray, names: Sequence[str]) -> Sample:
    """The sample with a level break declared at each of the dates."""
    is_after = np.arange(sample.nobs) >= dates[None, :, None]
    steps = Columns(tuple(names), is_after.astype(float), optional=True)
    return replace(sample, events=join([*filter(None, [sample.events]), steps])) if names else sample


def rows_of(sample: Sample, start: int, stop: int) -> Sample:
    """One regime as a sample of its own."""
    return replace(windows(sample, np.array([start]), stop - start), strict=sample.strict)


def regimes(
    model: Model, sample: Sample, dates: IntArray, method: BootstrapLr, level: float, resamples: bool = True
) -> list[Regime]:
    """By `method`: with the dates declared for a `level` shift, and else on each regime's own rows.

    Unless it `resamples`, the intervals are those of large-sample theory.
    """
    spans = list(pairwise([0, *dates.tolist(), sample.nobs]))

    def fitted(part: Sample, number: int) -> Regime:
        try:
            fit = inference.estimate(part, method)
        except InputError as failure:
            slopes = partition(model, sample, dates[None]).coefficients[number, -sample.k :]
            return Regime(*spans[number], slopes, np.tile([-np.inf, np.inf], (sample.k, 1)), failure)
        sets = inference.confidence_sets(fit if resamples else replace(fit, inverted=None), level)
        return Regime(*spans[number], fit.params[0, : sample.k], inference.hull(sets)[0, : sample.k])

    if model.layout.shift == "level":
        shared = fitted(with_steps(sample, dates, [f"break at row {date + 1}" for date in dates]), 0)
        return [replace(shared, start=start, stop=stop) for start, stop in spans]
    return [fitted(rows_of(sample, *span), number) for number, span in enumerate(spans)]
