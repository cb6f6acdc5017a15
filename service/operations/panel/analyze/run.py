"""Study a panel: dependence, integration, cointegration, homogeneity, and the estimate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import TypeVar

from cointegrate.engine.core.errors import InputError, Note, Suggestion
from cointegrate.engine.core.rank import listed
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.estimators.base import PanelEstimator, estimate_panel
from cointegrate.engine.panel.estimators.pooled import PooledMeanGroup
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.estimators.static import CceMeanGroup
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence, SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.error_correction import Westerlund
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.hypothesis.inference import PanelVerdict, run_panel_test, settled
from cointegrate.engine.panel.hypothesis.integration import LEVEL_TEST, LevelTest, p_value_without
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.verdict import DEFAULT_METHOD, VERDICTS, Evidence, Ground
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import order_notes
from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.panel.analyze.schema import (
    ComparedEstimate,
    PanelAnalysis,
    PanelAnalysisRequest,
    PanelDependence,
    PanelHomogeneity,
    PanelIntegration,
    PanelOrder,
)
from cointegrate.service.operations.panel.analyze.summary import ASSUMPTIONS, in_words
from cointegrate.service.operations.panel.cautions import data_notes, undeclared_seasons, wandering_notes
from cointegrate.service.operations.panel.estimate.run import findings, fit_notes
from cointegrate.service.operations.panel.estimate.schema import PanelFindings
from cointegrate.service.operations.panel.prepare import PreparedPanel, prepare_panel
from cointegrate.service.operations.panel.size import panel_size
from cointegrate.service.operations.panel.test.run import check_draws, confirmed, finding, verdict_notes
from cointegrate.service.operations.panel.test.schema import PanelFinding
from cointegrate.service.operations.prepare import assign_roles

Result = TypeVar("Result")

_METHODS = DEFAULT_METHOD, RobustMeanGroup(), PooledMeanGroup(), CceMeanGroup()


@dataclass(frozen=True, slots=True)
class _Steps:
    """The steps that must all use the same units, the cheapest first."""

    slopes: PanelVerdict
    dependence: PanelVerdict
    changes: list[PanelVerdict]
    evidence: Evidence

    @staticmethod
    def of(panel: Panel, request: PanelAnalysisRequest) -> "_Steps":
        changes, series = less_effects(panel, keep_dummies=False).differenced(), range(len(panel.names))
        of_changes = LEVEL_TEST.model_copy(update={"seed": request.seed})
        evidence = Evidence(panel, request.significance, request.draws, request.seed)
        for test in (evidence.test, Pedroni(draws=request.draws)):
            check_draws(settled(test, panel.shape, panel.count).draws, request.significance, "draws")
        steps = _Steps(
            run_panel_test(panel, SlopeHomogeneity()),
            run_panel_test(replace(changes, time_effects=False), CrossDependence()),
            [run_panel_test(changes.series([j]), of_changes, with_common_part=False) for j in series],
            evidence,
        )
        evidence.complete()
        return steps


def _integration(units: list[str], level: LevelTest, change: PanelVerdict) -> PanelIntegration:
    order: PanelOrder = "I(1)" if change.main.rejects(0.05) else "unclear"
    if level.rejects:
        order = "I(0)" if level.is_stationary else "mixed"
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


def _compared(
    prepared: PreparedPanel, evidence: Evidence, level: float
) -> dict[str, ComparedEstimate | Failure]:
    def of(method: PanelEstimator) -> ComparedEstimate:
        fit = evidence.fit if method is DEFAULT_METHOD else estimate_panel(prepared.panel, method)
        notes = list(fit_notes(prepared, method, fit))
        found = findings(prepared, method, fit, level, {})
        return ComparedEstimate(**found, assumes=ASSUMPTIONS[found["method"]["name"]], warnings=notes)

    return {method.name: _optional(partial(of, method)) for method in _METHODS}


def _order_notes(integration: dict[str, PanelIntegration]) -> Iterator[Note]:
    stationary = [name for name, each in integration.items() if each.order == "I(0)"]
    yield from order_notes(stationary, ["I(0)"] * len(stationary))
    if unclear := [name for name, each in integration.items() if each.order == "unclear"]:
        message = (
            f"The changes of {listed(unclear)} are not clearly stationary, as with an I(2) series or a short sample. "
            "The tests assume that they are. If the series is a price level, try its rate of change."
        )
        reason = f"Use the changes of {listed(unclear)}, if you take the level to be I(2)."
        yield Note("order_unclear", message).suggesting(reason, transform=dict.fromkeys(unclear, "diff"))


def _a_trend(evidence: Evidence, ground: Ground) -> list[Suggestion]:
    """Series that drift at different rates may hold a relation around a trend. Mending the data comes first."""
    drifting = [
        name for name, level in zip(evidence.panel.names, evidence.levels, strict=True) if level.trend == "ct"
    ]
    if ground not in ("no_rejection", "disputed") or evidence.panel.trend == "ct" or not drifting:
        return []
    reason = f"Give each unit a trend, if theory allows one, since there is a drift in {listed(drifting)}."
    return [Suggestion(reason, {"trend": "ct"})]


def run(request: PanelAnalysisRequest) -> PanelAnalysis:
    prepared, steps = _with_seasons(request).running(lambda panel: _Steps.of(panel, request))
    panel, significance, evidence = prepared.panel, request.significance, steps.evidence
    suspects = evidence.levels[0].suspects
    integration = {
        name: _integration(prepared.units, level, change)
        for name, level, change in zip(panel.names, evidence.levels, steps.changes, strict=True)
    }

    def checked(verdict: PanelVerdict, again: Callable[[], float | None]) -> tuple[PanelFinding, list[Note]]:
        confirmation, doubts = None, list[Note]()
        if suspects and verdict.main.rejects(significance):
            confirmation, doubts = confirmed(prepared, suspects, again(), significance)
        return PanelFinding(**finding(prepared, verdict, significance), confirmation=confirmation), doubts

    def second_opinion() -> PanelFinding:
        test = Westerlund(draws=request.draws, seed=request.seed)
        verdict = run_panel_test(panel, test, with_common_part=False)
        return PanelFinding(**finding(prepared, verdict, significance))

    deciding, doubts = checked(evidence.deciding, lambda: evidence.p_value_without_suspects)
    pedroni, _ = checked(evidence.pedroni, lambda: p_value_without(panel, evidence.pedroni.test, suspects))
    westerlund = _optional(second_opinion)
    ground = evidence.ground(westerlund.p_value if isinstance(westerlund, PanelFinding) else None)
    estimates = _compared(prepared, evidence, request.level)
    default, pmg, factor = estimates[DEFAULT_METHOD.name], estimates["pmg"], evidence.pedroni.factor
    assert isinstance(default, ComparedEstimate)
    notes = [
        *data_notes(prepared),
        *wandering_notes(prepared),
        *verdict_notes(panel, evidence.pedroni, significance),
        *verdict_notes(panel, evidence.deciding, significance),
        *_order_notes(integration),
        *doubts,
        *default.warnings,
    ]
    analysis = PanelAnalysis(
        **prepared.echo(*notes),
        verdict=VERDICTS[ground],
        headline="",
        summary="",
        given_common_factors=ground == "given_factors",
        deciding_test=deciding,
        dependence=PanelDependence(
            statistic=steps.dependence.main.statistic,
            p_value=steps.dependence.main.p_value,
            mean_correlation=steps.dependence.outcome.details["mean_correlation"],
            dependent=steps.dependence.main.rejects(significance) or bool(factor and factor.is_strong),
        ),
        integration=integration,
        cointegration=pedroni,
        error_correction=westerlund,
        homogeneity=PanelHomogeneity(
            statistic=steps.slopes.main.statistic,
            p_value=steps.slopes.main.p_value,
            reliable=not steps.slopes.outcome.notes,
            hausman=pmg if isinstance(pmg, Failure) else pmg.hausman,
        ),
        estimate=PanelFindings(**{name: getattr(default, name) for name in PanelFindings.model_fields}),
        estimates=estimates,
        suggestions=[*(each for note in notes for each in note.suggestions), *_a_trend(evidence, ground)],
    )
    return in_words(analysis, ground)


def size(request: PanelAnalysisRequest) -> Size:
    tests = [test(draws=request.draws) for test in (FactorEcm, Pedroni, Westerlund)]
    return panel_size(request, _METHODS, [*tests, CrossDependence(), LEVEL_TEST])
