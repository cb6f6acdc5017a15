"""The tests of a fitted model, by name."""

from collections.abc import Callable
from typing import Any

from cointegrate.engine.core.draws import Draws
from cointegrate.engine.systems.vecm.causality import causality, short_run_causality
from cointegrate.engine.systems.vecm.diagnostics import diagnostics
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import ChiSquare, exclusion, stationarity, weak_exogeneity
from cointegrate.engine.systems.vecm.intervals import regimes_of
from cointegrate.engine.systems.vecm.model import Model
from cointegrate.engine.systems.vecm.rank import RankTests
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.vecm.reading import testable
from cointegrate.service.operations.vecm.request import TestGroup
from cointegrate.service.operations.vecm.schema import RankEvidence, SystemDiagnostics, SystemTest, TestedRank


def reported(test: ChiSquare) -> SystemTest:
    return SystemTest(
        statistic=test.statistic,
        df=test.df,
        p_value=finite(test.bootstrap.value),
        p_value_draws=test.bootstrap.draws or None,
        p_value_asymptotic=test.asymptotic if test.df else None,
    )


def ranks(tests: RankTests) -> list[TestedRank]:
    def evidence(rank: int, i: int) -> RankEvidence:
        return RankEvidence(
            statistic=tests.statistics[rank, i],
            p_value=finite(tests.p_values[rank, i]),
            p_value_draws=int(tests.draws[rank, i]) or None,
            p_value_asymptotic=finite(tests.asymptotic[rank, i]),
        )

    return [
        TestedRank(rank=rank, trace=evidence(rank, 0), max_eigenvalue=evidence(rank, 1))
        for rank in range(len(tests.statistics))
    ]


def further_tests(
    fitted: FittedVecm, draws: Draws, groups: list[TestGroup], lags: int, index: list[str]
) -> dict[str, Any]:
    """Only the `groups` get a bootstrap. A hypothesis on the relations needs some of them, and a common trend."""
    model, rank = fitted.model, fitted.rank
    series = {name: i for i, name in enumerate(model.system.levels.names)}

    def of(group: str) -> Draws:
        return draws if group in groups else Draws(0)

    by_name = (
        ("exclusion", exclusion, testable(model)),
        ("weak_exogeneity", weak_exogeneity, series),
        ("stationarity", stationarity, series),
    )
    found: dict[str, Any] = {
        group: {
            name: reported(test(model, rank, row, of(group)))
            for name, row in rows.items()
            if 0 < rank < model.width
        }
        for group, test, rows in by_name
    }

    def by_pair(test: Callable[[Model, int, int, int, Draws], ChiSquare]) -> dict[str, dict[str, SystemTest]]:
        return {
            cause: {
                effect: reported(test(model, rank, b, a, of("causality")))
                for effect, a in series.items()
                if a != b
            }
            for cause, b in series.items()
        }

    found["granger_causality"] = by_pair(causality)
    found["short_run_causality"] = by_pair(short_run_causality) if model.solution.lags else {}
    found["diagnostics"] = SystemDiagnostics(
        lags=lags,
        variance_shifts=[index[model.solution.rows[0] + row] for row in regimes_of(fitted).starts],
        **{name: reported(test) for name, test in diagnostics(fitted, lags, of("diagnostics")).items()},
    )
    return found
