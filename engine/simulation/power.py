"""How likely a test was to find a relation like the one fitted to a sample.

Fitted adjustment is too fast, and even unrelated series show some. So α is scaled by the factor at which the median
trace statistic of new samples equals that of the data (median-unbiased, as in Stock, 1991). Power depends on the
product of that factor and T, which gives the length of sample that would be needed.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.recursion import largest_root, roots
from cointegrate.engine.core.relations import unrestricted
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import DEFAULT_CASE, System
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import null_distributions, statistics

ENOUGH = 0.8  # the power that would settle the question
# Multiples of α at which samples are drawn. A finer grid interpolates better, but each point costs its draws.
FACTORS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.4, 2.0, 3.0, 5.0, 8.0, 14.0, 25.0, 50.0)
USUAL_STEPS = 9  # the search stops at ENOUGH, mostly within so many factors


@dataclass(frozen=True, slots=True)
class Power:
    """The power of a test against the fitted relation. NaN marks what the sample cannot give."""

    rate: float
    half_life: float  # of the relation at its corrected speed
    nobs_needed: float  # for ENOUGH power against that relation
    detectable_half_life: float  # of the slowest relation that this sample finds with ENOUGH power


def power(sample: Sample, test: Combined, significance: float, draws: Draws) -> Power:
    """The power of `test` at `significance` against the rank-one VECM fitted to a batch of one.

    At each factor c, `draws` wild-bootstrap samples come from that VECM with cαβ' in place of αβ', all from the same
    signs. Their median trace statistic and rejection rate, made monotone in c, are interpolated linearly.
    """
    view = test.view(sample)
    observed = run_test(sample, test)
    nulls = null_distributions(sample, test)
    system = System.of_case(view, DEFAULT_CASE[view.trend])
    solution = system.solve(int(np.max(observed.choices["lags"])), strict=True)
    fitted = unrestricted(solution, 1).impact

    def is_stable(impact: Array) -> bool:
        return largest_root(solution.matrices(solution.weights(impact))[0]) <= 1 + 1 / sample.nobs

    # A fitted relation that drives the series apart counts as none. Reversed, it shows what could have been found.
    corrects = is_stable(fitted)
    impact = fitted if corrects else -fitted

    def figures(factor: float) -> tuple[float, float]:
        process = Process.of(system, solution, solution.weights(factor * impact))

        def draw(random: np.random.Generator, size: int) -> Array:
            levels = process.driven_by(process.wild(random, size)).levels
            drawn = view.with_levels(levels, strict=False, removed=None)
            outcome = test.statistics_only(test.view(drawn))
            p_values = nulls[MAIN].p_values(statistics(test, outcome, nulls))
            return np.column_stack([outcome.statistic, p_values])

        traces, p_values = in_blocks(draws, solution).collect(draw).T
        return float(np.median(np.nan_to_num(traces))), float(np.mean(p_values <= significance))

    def half_life(factor: float) -> float:
        """Of the slowest root that is no common trend. The persistence profile can halve long before it does."""
        if not factor > 0:
            return np.nan
        slowest = roots(solution.matrices(solution.weights(factor * impact))[0])[sample.k]
        return float(np.log(0.5) / np.log(slowest)) if 0 < slowest < 1 else np.nan

    curve = [(0.0, figures(0.0)[0], significance)]
    for factor in FACTORS[1:]:
        _, median, rate = curve[-1]
        if not is_stable(factor * impact) or (median > observed.statistic[0] and rate >= ENOUGH):
            break
        curve.append((factor, *figures(factor)))
    factors, medians, rates = np.maximum.accumulate(curve).T
    likely = float(np.interp(observed.statistic[0], medians, factors)) if corrects else 0.0
    enough = float(np.interp(ENOUGH, rates, factors, right=np.nan))
    needed = sample.nobs * enough / likely if likely else np.nan
    return Power(float(np.interp(likely, factors, rates)), half_life(likely), needed, half_life(enough))
