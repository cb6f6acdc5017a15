"""Johansen's (1995) tests of the cointegrating rank, and of weak exogeneity."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.draws import Draw, Draws, PValue, Simulated, joint_nulls
from cointegrate.engine.core.lags import Criterion, Lags, MaxLags, system_columns
from cointegrate.engine.core.level_terms import with_lags
from cointegrate.engine.core.linalg import invert_upper, remainder, small_qr_factor
from cointegrate.engine.core.relations import Relations, Space, partial, shrunk, unrestricted, within
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import (
    DEFAULT_CASE,
    FREE_TERMS,
    Canonical,
    Case,
    CaseOption,
    System,
    case_notes,
    in_case,
)
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.hypothesis.base import NullLaw, Outcome, StatisticalTest, Surface, Tail, by_lags
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution
from cointegrate.engine.hypothesis.null import MAIN, NullModel, bootstrap_draws, drift_direction, simulate
from cointegrate.engine.hypothesis.surfaces import gamma_surface

# Drifts, in standard errors, at which nulls are simulated. The last is as good as infinite.
_DRIFTS = np.array([0.3, 0.9, 1.5, 2.1, 2.7, 3.4, 4.5, 6.5, 11, 30])


@dataclass(frozen=True, slots=True)
class RankStatistic:
    """A statistic at one rank, the null that judges it, and its published limit."""

    value: float
    null: Distribution
    limit: Asymptotic


class JohansenTest(StatisticalTest):
    """Trace and maximum-eigenvalue statistics for each rank. The main one is the trace at rank zero.

    In cases 3 and 5 the null depends on the drift, and the usual tables assume a strong one. The simulated null
    conditions on the drift in the sample, its sufficient statistic, and so holds with or without one.
    """

    name: Literal["johansen"] = "johansen"
    lags: Lags = "aic"
    max_lags: MaxLags = None
    case: CaseOption = None

    exog_default = "changes"
    models_changes = True
    allows_drift = True

    def reading(self, sample: Sample) -> Sample:
        """The sample with the trend terms of `case`."""
        return in_case(super().reading(sample), self.case)

    def tail(self, other: str = "") -> Tail:
        """Both statistics reject when they are large."""
        return "right"

    def columns(self, shape: Shape) -> float:
        """The width of the VECM at its largest lag, with an allowance for the eigenvalue problem."""
        return system_columns(shape, self.lags, self.max_lags, 5)

    def nulls_needed(self, shape: Shape) -> float:
        """Each further rank has a null of its own, with fewer series."""
        return 1 + shape.regressors / 3

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        """Those of the main statistic, in words."""
        subject = ", ".join(sample.y.names + sample.x.names)
        null = f"No cointegration among {subject} (rank 0)."
        return null, f"There is at least one relation among {subject}."

    def _case(self, sample: Sample) -> Case:
        return self.case or DEFAULT_CASE[sample.trend]

    def under_null(self, sample: Sample) -> Self:
        """With its `case` filled in, which `law` needs."""
        return self if self.case else self.model_copy(update={"case": self._case(sample)})

    def law(self, nuisance: float) -> NullLaw:
        """Random walks. In cases 3 and 5 they have a drift of `nuisance` standard errors."""
        return NullLaw(drift=nuisance, drift_power=int(self.case == 5)) if self.case in (3, 5) else NullLaw()

    def drift_terms(self, sample: Sample) -> Trend:
        """The terms that the case leaves free in the differences."""
        return FREE_TERMS[self._case(sample)]

    def surface(self, sample: Sample) -> Surface:
        """The gamma approximation to the limit of the trace at rank zero."""
        return gamma_surface("trace", self._case(sample), sample.k + 1)

    def compute(self, sample: Sample) -> Outcome:
        """The trace −N·Σ log(1 − λ_i), with its first term as `max_eigenvalue`, the first vector and the drift."""
        outcome, notes = self._by_lags(sample, self._describe), case_notes(sample, self.case)
        return replace(outcome, notes=notes) if notes else outcome

    def statistics_only(self, sample: Sample) -> Outcome:
        """The two statistics, without the vector and the drift."""
        return self._by_lags(sample, lambda system, solution, outcome: outcome)

    def _by_lags(self, sample: Sample, finish: Callable[[System, Canonical, Outcome], Outcome]) -> Outcome:
        case = self._case(sample)
        whole = System.of_case(sample, case)

        def run(group: Sample, lags: int) -> Outcome:
            system = whole if group is sample else System.of_case(group, case)
            solution = system.solve(lags, group.strict)
            statistics = solution.statistics()
            choices, others = {"lags": lags, "case": case}, {"max_eigenvalue": statistics[:, 0]}
            return finish(system, solution, Outcome(statistics.sum(axis=1), solution.nobs, choices, others))

        return by_choice(sample, whole.search_lags(self.lags, self.max_lags), run)

    @staticmethod
    def _describe(system: System, solution: Canonical, outcome: Outcome) -> Outcome:
        case = outcome.choices["case"]
        vector = solution.first_vector()[:, system.restricted.width :, 0]
        return replace(
            outcome,
            nuisance=_drift(system, solution, int(case == 5)) if case in (3, 5) else None,
            vector=-vector[:, 1:] / vector[:, :1],
            solution=solution,
        )

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        """Of the first relation, from its persistence profile."""
        case = self._case(sample)
        return by_lags(sample, outcome, lambda group, _, lags: System.of_case(group, case).half_life(lags))

    def solution(self, sample: Sample, outcome: Outcome) -> Canonical:
        """The reduced-rank regression of a batch of one, at the lags that it chose."""
        assert outcome.solution, "a batch of one has a single lag order"
        return outcome.solution

    def ranks(
        self, sample: Sample, outcome: Outcome, rank_zero: Mapping[str, Distribution]
    ) -> list[dict[str, RankStatistic]]:
        """Both statistics at each rank. The simulated null of a rank r above zero is k + 1 − r random walks."""
        case, solution = self._case(sample), self.solution(sample, outcome)
        statistics = solution.statistics()[0]
        model = NullModel.of(sample, self, 0.0 if outcome.nuisance is None else outcome.nuisance[0])
        model = replace(model, test=model.test.model_copy(update={"draws": model.draws}))
        table = []
        for rank in range(sample.k + 1):
            simulated: Mapping[str, Distribution] = {}
            if rank and self.p_value_method == "bootstrap":
                simulated = self._bootstrap(sample, solution, rank)
            elif self.p_value_method != "asymptotic":
                simulated = simulate(replace(model, k=sample.k - rank)) if rank else rank_zero
            row = {}
            for name, key, value in (
                ("trace", MAIN, statistics[rank:].sum()),
                ("max_eigenvalue", "max_eigenvalue", statistics[rank]),
            ):
                limit = Asymptotic(gamma_surface(name, case, sample.k + 1 - rank), "right")
                row[name] = RankStatistic(float(value), simulated[key] if simulated else limit, limit)
            table.append(row)
        return table

    def _resampling(self, sample: Sample, solution: Canonical, *key: int) -> tuple[System, int, Draws]:
        """What a bootstrap of the fitted model needs: its system, the largest lag, and the draws."""
        system = System.of_case(sample, self._case(sample))
        draws = Draws(bootstrap_draws(self, sample.shape), self.seed, key)
        return system, system.largest_lag(self.lags, self.max_lags), in_blocks(draws, solution)

    def _bootstrap(self, sample: Sample, solution: Canonical, rank: int) -> dict[str, Simulated]:
        system, max_lag, draws = self._resampling(sample, solution, rank)
        trace, largest = draws.collect(rank_draws(system, solution, rank, self.lags, max_lag)).T
        return joint_nulls({MAIN: trace, "max_eigenvalue": largest}, self.tail, extrapolated=True)

    def exogeneity_p_value(self, sample: Sample, solution: Canonical, rank: int, series: list[int]) -> PValue:
        """Of `weak_exogeneity`, by a wild bootstrap of the model fitted under that null, as the VECM does it."""
        system, max_lag, draws = self._resampling(sample, solution, 3, *series)
        held = shrunk(solution, with_zeros(solution, rank, [], series), system.levels.width)
        null = Process.of_null(system, solution, held.impact)
        draw = null.wild_draw(lambda drawn: weak_exogeneity(drawn, rank, series), self.lags, max_lag)
        return draws.p_value(weak_exogeneity(solution, rank, series)[0], draw)


def rank_draws(system: System, solution: Canonical, rank: int, lags: int | Criterion, max_lag: int) -> Draw:
    """The trace and the largest eigenvalue in wild draws of the model fitted at `rank`: (draws, 2).

    After Cavaliere, Rahbek and Taylor (2014). Lags are chosen again in each draw, and the shocks are purged of
    the free trend terms, so that every draw has the drift of the data.
    """
    process = Process.of_null(system, solution, unrestricted(solution, rank).impact)
    has_restricted_term = system.restricted.names[:1] in (("const",), ("trend",))
    free = len(TREND_TERMS[system.trend]) - int(has_restricted_term)
    drifts = np.array([drift_direction(solution.nobs, power) for power in range(free)])

    def draw(random: np.random.Generator, size: int) -> Array:
        shocks = process.wild(random, size)
        if free:
            shocks -= np.tensordot(drifts.T, np.tensordot(drifts, shocks, 1), 1)
        each = process.driven_by(shocks).at_chosen_lags(lags, max_lag, lambda drawn, _: drawn.statistics())
        return np.column_stack([each[:, rank:].sum(axis=1), each[:, rank]])

    return draw


def _drift(system: System, solution: Canonical, power: int) -> Array:
    """The size of the drift in the VAR of the differences, in standard errors and rounded to _DRIFTS.

    That VAR has the regressors that come before the levels in the `solution`, so it needs no factor of its own.
    """
    changes, lags, count = system.levels.diff(), solution.lags, solution.levels.start
    of_changes = solution.factor[:, :, -changes.width :]
    weights = solution.inverse[:, system.free.width : count, :count] @ of_changes[:, :count]
    others = [with_lags(system.jumps, lags), *changes.lags(1, lags)]
    direction = drift_direction(solution.nobs, power)[:, None]
    # Each column is summed along the direction first, so the residuals are never formed.
    total, *totals = (
        Columns(b.names, b.rows(*solution.rows) @ direction) for b in (changes, *others) if b.names
    )
    drift = remainder(total, totals, weights, (0, 1)).values[:, :, 0]
    root = invert_upper(small_qr_factor(of_changes[:, count:])) * (solution.nobs - count) ** 0.5
    standardised = np.vecmat(drift, root)
    size = np.sqrt(np.vecdot(standardised, standardised))
    return np.asarray(_DRIFTS[np.abs(size[:, None] - _DRIFTS).argmin(axis=1)])


def weak_exogeneity(solution: Canonical, rank: int, series: list[int]) -> Array:
    """The likelihood ratio of α = 0 for `series` (0 is y), χ² with rank·len(series) df (Johansen, 1995, 8.2)."""
    count, width = solution.signal.shape[1:]
    levels, changes = solution.block[:, :, :count], solution.block[:, :, count:]
    adjusting = [each for each in range(width) if each not in series]
    held = partial(solution, rank, changes[:, :, series], levels, changes[:, :, adjusting])
    return np.asarray(np.maximum(solution.statistics()[:, :rank].sum(axis=1) - held.gain, 0))


def with_zeros(solution: Canonical, rank: int, in_beta: list[int], in_alpha: list[int]) -> Relations:
    """The maximum likelihood with zeros in these rows of β and of α."""
    beta_rows, alpha_rows = solution.signal.shape[1:]
    return within(solution, rank, Space.without(beta_rows, in_beta), Space.without(alpha_rows, in_alpha))
