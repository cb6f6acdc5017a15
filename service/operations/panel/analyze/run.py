"""Study a panel: dependence, integration, cointegration, homogeneity, and the estimate."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeVar

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.estimators.base import PanelFit, estimate_panel
from cointegrate.engine.panel.estimators.pooled import PooledMeanGroup
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence, SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.error_correction import Westerlund
from cointegrate.engine.panel.hypothesis.inference import PanelVerdict, run_panel_test, settled
from cointegrate.engine.panel.hypothesis.integration import LEVEL_TEST, LevelTest
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import order_notes
from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.panel.analyze.schema import (
    PanelAnalysis,
    PanelAnalysisRequest,
    PanelDependence,
    PanelHomogeneity,
    PanelIntegration,
    PanelOrder,
)
from cointegrate.service.operations.panel.analyze.summary import concluded
from cointegrate.service.operations.panel.cautions import data_notes, undeclared_seasons, wandering_notes
from cointegrate.service.operations.panel.estimate.run import findings, fit_notes, hausman_of
from cointegrate.service.operations.panel.estimate.schema import PanelFindings
from cointegrate.service.operations.panel.prepare import PreparedPanel, prepare_panel
from cointegrate.service.operations.panel.size import panel_size
from cointegrate.service.operations.panel.test.run import check_draws, confirmed, finding, verdict_notes
from cointegrate.service.operations.panel.test.schema import PanelFinding
from cointegrate.service.operations.prepare import assign_roles

Result = TypeVar("Result")

_METHOD = RobustMeanGroup()


@dataclass(frozen=True, slots=True)
class _Evidence:
    """The steps that must all use the same units, the cheapest first."""

    fit: PanelFit
    slopes: PanelVerdict
    dependence: PanelVerdict
    levels: list[LevelTest]
    changes: list[PanelVerdict]
    cointegration: PanelVerdict

    @staticmethod
    def of(panel: Panel, request: PanelAnalysisRequest) -> "_Evidence":
        changes, series = less_effects(panel, keep_dummies=False).differenced(), range(len(panel.names))
        of_changes = LEVEL_TEST.model_copy(update={"seed": request.seed})
        pedroni = settled(Pedroni(draws=request.draws, seed=request.seed), panel.shape, panel.count)
        check_draws(pedroni.draws, request.significance, "draws")
        return _Evidence(
            estimate_panel(panel, _METHOD),
            run_panel_test(panel, SlopeHomogeneity()),
            run_panel_test(replace(changes, time_effects=False), CrossDependence()),
            [LevelTest.of(panel, j, request.seed) for j in series],
            [run_panel_test(changes.series([j]), of_changes, with_common_part=False) for j in series],
            run_panel_test(panel, pedroni),
        )


def _integration(units: list[str], level: LevelTest, change: PanelVerdict) -> PanelIntegration:
    order: PanelOrder = "I(1)" if change.main.rejects(0.05) else "unclear"
    if level.rejects:
        order = "I(0)" if level.stationary_units.mean() > 0.5 else "mixed"
    return PanelIntegration(
        order=order,
        trend=level.trend,
        p_value=level.p_value,
        p_value_of_changes=change.main.p_value,
        stationary_units=list(compress(units, level.stationary_units)),
    )


def _optional(step: Callable[[], Result]) -> Result | Failure:
    """A step that gives up no unit, and whose failure leaves the analysis standing."""
    try:
        return step()
    except InputError as error:
        return Failure.of(error)


def _with_seasons(request: PanelAnalysisRequest) -> PreparedPanel:
    roles = assign_roles(request)
    prepared = prepare_panel(request, roles)
    if not request.detect_seasons or not (period := undeclared_seasons(prepared)):
        return prepared
    prepared = prepare_panel(request.model_copy(update={"seasonal": period}), roles)
    message = f"There is a seasonal pattern, so each unit got dummies for {period} seasons. "
    note = Note("seasons_added", message + "`detect_seasons` switches that off.")
    return replace(prepared, notes=(*prepared.notes, note))


def run(request: PanelAnalysisRequest) -> PanelAnalysis:
    prepared, found = _with_seasons(request).running(lambda panel: _Evidence.of(panel, request))
    panel, significance, factor = prepared.panel, request.significance, found.cointegration.factor
    integration = {
        name: _integration(prepared.units, level, change)
        for name, level, change in zip(panel.names, found.levels, found.changes, strict=True)
    }
    notes = [
        *data_notes(prepared),
        *wandering_notes(prepared),
        *verdict_notes(panel, found.cointegration, significance),
    ]
    stationary = [name for name, each in integration.items() if each.order == "I(0)"]
    notes += order_notes(stationary, ["I(0)"] * len(stationary))
    if unclear := [name for name, each in integration.items() if each.order == "unclear"]:
        message = (
            f"The changes of {listed(unclear)} are not clearly stationary, as with an I(2) series or a short sample. "
            "The tests assume that they are. If the series is a price level, try its rate of change."
        )
        notes.append(Note("order_unclear", message))
    confirmation, doubts = confirmed(prepared, found.cointegration, found.levels[0], significance)

    def second_opinion() -> PanelFinding:
        verdict = run_panel_test(
            panel, Westerlund(draws=request.draws, seed=request.seed), with_common_part=False
        )
        return PanelFinding(**finding(prepared, verdict, significance))

    analysis = PanelAnalysis(
        **prepared.echo(*notes, *doubts, *fit_notes(prepared, _METHOD, found.fit)),
        verdict="inconclusive",
        headline="",
        summary="",
        dependence=PanelDependence(
            statistic=found.dependence.main.statistic,
            p_value=found.dependence.main.p_value,
            mean_correlation=found.dependence.outcome.details["mean_correlation"],
            dependent=found.dependence.main.rejects(significance) or bool(factor and factor.is_strong),
        ),
        integration=integration,
        cointegration=PanelFinding(
            **finding(prepared, found.cointegration, significance), confirmation=confirmation
        ),
        error_correction=_optional(second_opinion),
        homogeneity=PanelHomogeneity(
            statistic=found.slopes.main.statistic,
            p_value=found.slopes.main.p_value,
            reliable=not found.slopes.outcome.notes,
            hausman=_optional(lambda: hausman_of(estimate_panel(panel, PooledMeanGroup()))),
        ),
        estimate=PanelFindings(**findings(prepared, _METHOD, found.fit, request.level, {})),
    )
    return concluded(analysis)


def size(request: PanelAnalysisRequest) -> Size:
    tests = Pedroni(draws=request.draws), Westerlund(draws=request.draws), CrossDependence(), LEVEL_TEST
    return panel_size(request, [_METHOD, PooledMeanGroup()], tests)
