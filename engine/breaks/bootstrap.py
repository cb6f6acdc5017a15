"""Tests that allow for the search: of m breaks against more, and of no cointegration.

Each has a family of statistics, one for each model and number of breaks. Every member is standardised by its mean and
deviation over the draws, and the test takes the largest. Every draw searches anew, just as the data do.

The tests see the series net of their declared terms, so adding such a term to y or x changes no p-value.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from cointegrate.engine.breaks.model import Model
from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import trend_of_changes
from cointegrate.engine.core.draws import Draws, PValue, Simulated, mostly_failed
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.random import random_signs
from cointegrate.engine.core.recursion import levels_form, vector_autoregress
from cointegrate.engine.core.regression import Regression
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.resampling import WildNull

Family = Callable[[Sample], Array]  # from a batch to its statistics: (replications, members)
Null = Callable[[np.random.Generator, int], Sample]

_BLOCK_OBSERVATIONS = 2**15  # a draw holds a column for each coefficient of each regime
_BREAKS_KEY, _COINTEGRATION_KEY = 0, 1


def error_regressions(model: Model, view: Sample, fewest: int) -> Iterator[Regression]:
    """At the best dates for each number of breaks from `fewest` on."""
    for dates in model.search(view, in_tests=True)[fewest:]:
        yield model.error_regression(view, dates)


def _largest_standardised(view: Sample, family: Family, null: Null, draws: Draws) -> PValue:
    """The p-value of the family's largest standardised member, or NaN if the data or most draws fail."""
    draws = replace(draws, block_size=max(1, _BLOCK_OBSERVATIONS // view.nobs))
    with np.errstate(all="ignore"):
        observed = family(replace(view, strict=False))[0]
    drawn = draws.collect(lambda random, size: family(net(null(random, size))))
    if mostly_failed(drawn) or not np.isfinite(observed).all():
        return PValue()
    # The data count as one more draw, or they alone would be judged by moments that they had no part in.
    pooled = np.vstack([observed, drawn[np.isfinite(drawn).all(axis=1)]])
    largest = ((pooled - pooled.mean(axis=0)) / np.maximum(pooled.std(axis=0), 1e-12)).max(axis=1)
    simulated = Simulated.of(largest[1:], "right")
    return PValue(simulated.p_value(largest[0]), simulated.draws)


def _with_breaks(model: Model, view: Sample, breaks: int) -> Null:
    """Samples that keep x and the fit at `breaks` dates, with û rebuilt from its error regression.

    Each e_t keeps its size and its date, and gets a random sign s_t. That regression is linear, so the new y is the
    old one plus the response of û to the shocks (s_t − 1)·e_t. It has one lag more than the statistic's: without
    that, the test rejects too often when the error has a moving average.
    """
    lags = model.lags + 1
    regression = model.error_regression(view, model.search(view, in_tests=True)[breaks], spare_lags=1)
    coefficients, shocks = regression.coefficients[0], regression.residuals()
    matrices = levels_form(coefficients[-1].reshape(1, 1), coefficients[-1 - lags : -1].reshape(lags, 1, 1))

    def draw(random: np.random.Generator, size: int) -> Sample:
        signs = -random_signs(random, view.nobs - shocks.start, size)
        response = np.zeros((view.nobs, 1, size))
        response[shocks.start :, 0] = (signs - 1) * shocks.values[0].T
        vector_autoregress(response, matrices, shocks.start)
        y = replace(view.y, values=np.ascontiguousarray(view.y.values + response.T))
        x = replace(view.x, values=np.repeat(view.x.values, size, axis=0))
        return replace(view, y=y, x=x, strict=False, removed=None)

    return draw


def first_kept(p_values: Iterable[float], significance: float) -> int:
    """The number of breaks: the first m whose test does not reject. It reads no p-value beyond that."""
    return sum(1 for _ in takewhile(lambda p_value: p_value <= significance, p_values))


def more_breaks(models: Sequence[Model], sample: Sample, breaks: int, draws: Draws) -> PValue:
    """The test of m = `breaks` against more, by log(S_m/S_j) for each j > m.

    Several models make one family. They must share the null, as they do at m = 0 if their lags are the same.
    """

    def family(view: Sample) -> Array:
        ssr = [
            np.column_stack([fit.ssr() for fit in error_regressions(each, view, breaks)]) for each in models
        ]
        return np.hstack([np.log(each[:, :1] / each[:, 1:]) for each in ssr])

    view = net(sample)
    null = _with_breaks(models[0], view, breaks)
    return _largest_standardised(view, family, null, draws.keyed(_BREAKS_KEY, breaks))


def no_cointegration(models: Sequence[Model], sample: Sample, fewest: int, draws: Draws) -> PValue:
    """The test of no relation, by minus the t-ratio of α at each number of breaks from `fewest` on."""

    def family(view: Sample) -> Array:
        fits = (fit for model in models for fit in error_regressions(model, view, fewest))
        return np.column_stack([-fit.last_t_ratio() for fit in fits])

    view = net(sample)
    null = WildNull.unrelated(view, trend_of_changes(sample.trend))
    return _largest_standardised(view, family, null.draw, draws.keyed(_COINTEGRATION_KEY))
