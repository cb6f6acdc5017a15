"""Test a panel."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cointegrate.engine.core.draws import fewest_draws
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.hypothesis.base import BootstrapTest
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.hypothesis.inference import Judged, PanelVerdict, run_panel_test, settled
from cointegrate.engine.panel.hypothesis.integration import LevelTest, is_trending, p_value_without
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.panel.cautions import data_notes, dependence_note, wandering_notes
from cointegrate.service.operations.panel.prepare import PreparedPanel, prepare_panel
from cointegrate.service.operations.panel.size import panel_size
from cointegrate.service.operations.panel.test.schema import (
    CommonPart,
    Confirmation,
    PanelTestRequest,
    PanelTestResult,
    UnitStatistic,
)
from cointegrate.service.operations.prepare import assign_roles, blaming

_USUAL_LEVELS = (0.01, 0.05, 0.1)


def _statistic(judged: Judged, significance: float) -> dict[str, Any]:
    levels = sorted({*_USUAL_LEVELS, significance})
    critical = {f"{level:g}": judged.null.critical_value(level) for level in levels if judged.null}
    return {
        "statistic": judged.statistic,
        "z": judged.published.z,
        "p_value": judged.p_value,
        "p_value_draws": judged.null.draws if judged.null else None,
        "p_value_asymptotic": judged.published.p_value,
        "critical_values": {level: value for level, value in critical.items() if math.isfinite(value)},
        "reject": judged.rejects(significance),
    }


def finding(prepared: PreparedPanel, verdict: PanelVerdict, significance: float) -> dict[str, Any]:
    """The fields of a PanelFinding."""
    (null, alternative), common = verdict.test.hypotheses(prepared.panel), None
    if verdict.factor and verdict.common:
        judged = _statistic(verdict.common, significance)
        common = CommonPart(share=verdict.factor.share, **judged)
    own = {name: values[0].tolist() for name, values in verdict.outcome.units.items()}
    return _statistic(verdict.main, significance) | {
        "test": verdict.test,
        "main": verdict.test.main,
        "p_value_method": "asymptotic" if verdict.main.null is None else "bootstrap",
        "significance": significance,
        "null": null,
        "alternative": alternative,
        "statistics": {name: _statistic(judged, significance) for name, judged in verdict.statistics.items()},
        "details": verdict.outcome.details,
        "common_part": common,
        "units": {
            unit: UnitStatistic(**span, **{name: values[i] for name, values in own.items()})
            for i, (unit, span) in enumerate(zip(prepared.units, prepared.spans(), strict=True))
        },
    }


def verdict_notes(panel: Panel, verdict: PanelVerdict, significance: float) -> Iterator[Note]:
    yield from verdict.outcome.notes
    lags, needed = getattr(verdict.test, "lags", None), (panel.seasonal or 1) - 1
    if isinstance(lags, int) and lags < needed and verdict.main.rejects(significance):
        message = (
            f"With fewer than {needed} lags, seasons that change over the years can cause a false rejection."
        )
        yield Note("few_seasonal_lags", message)
    if verdict.factor and verdict.factor.is_strong and verdict.main.null is None:
        yield dependence_note(verdict.factor, "Published p-values can be far too small; allow `draws`.")
    if verdict.main.rejects(significance) and verdict.common and not verdict.common.rejects(significance):
        message = (
            "The units share a strong common part, and a unit root in it cannot be ruled out "
            f"(p = {verdict.common.p_value:.2f}). If it has one, this test rejects far too often: the rejection "
            "then holds only for the units' deviations from that common trend."
        )
        reason = "Test for a relation given common factors, which allows for a common unit root."
        note = Note("common_trend", message)
        can_help = verdict.test.denies_cointegration and not isinstance(verdict.test, FactorEcm)
        yield note.suggesting(reason, test="factor_ecm") if can_help else note


def confirmed(
    prepared: PreparedPanel, suspects: list[int], p_value: float | None, significance: float
) -> tuple[Confirmation, list[Note]]:
    """Whether a rejection survives, at this `p_value`, without the units in which y may be stationary."""
    names = [prepared.units[i] for i in suspects]
    reject = p_value is not None and p_value <= significance
    found = Confirmation(left_out=names, p_value=p_value, reject=reject)
    message = (
        f"{prepared.panel.names[0]!r} may be stationary by itself in {listed(names)}, and would there pass for "
        "cointegrated with any partner. Without those units the test does not reject."
    )
    note = Note("stationary_series", message)
    if p_value is not None:  # so the others are enough for a test
        reason = f"Leave out {listed(names)}, where {prepared.panel.names[0]!r} may be stationary by itself."
        note = note.suggesting(reason, exclude_units=names)
    return found, [] if found.reject else [note]


def check_draws(draws: int | None, significance: float, field: str) -> None:
    if draws and draws < (needed := fewest_draws(significance)):
        detail = f"{draws} draws can never reject at {significance:g}. That takes at least {needed}."
        raise InputError("invalid_option", detail, field)


def run(request: PanelTestRequest) -> PanelTestResult:
    test, notes = request.test, []
    roles = assign_roles(request, fewest_x=test.fewest_regressors)
    if test.single_series:
        roles = replace(roles, x=())
        if request.x:
            notes.append(Note("option_ignored", "This test takes y alone, so `x` plays no part."))
    prepared = prepare_panel(request, roles)

    def work(panel: Panel) -> PanelVerdict:
        draws = getattr(settled(test, panel.shape, panel.count), "draws", 0)
        check_draws(draws, request.significance, "draws")
        return run_panel_test(panel, test)

    with blaming("test"):
        prepared, verdict = prepared.running(work)
    panel, confirmation = prepared.panel, None
    notes += [*data_notes(prepared), *verdict_notes(panel, verdict, request.significance)]
    if test.single_series and panel.trend == "c" and is_trending(panel):
        message = f'{roles.y!r} drifts, so this test could not find it stationary. Set `trend` to "ct".'
        reason = f"Test {roles.y!r} around a line."
        notes.append(Note("trending_series", message).suggesting(reason, trend="ct"))
    if isinstance(test, BootstrapTest) and test.denies_cointegration:
        notes += wandering_notes(prepared)
        if verdict.main.rejects(request.significance):
            with suppress(InputError):  # a check that cannot run is no reason to withhold the answer
                if suspects := LevelTest.of(panel, 0, test.seed).suspects:
                    again = test if isinstance(test, FactorEcm) else verdict.test
                    p_value = p_value_without(panel, again, suspects)
                    confirmation, doubts = confirmed(prepared, suspects, p_value, request.significance)
                    notes += doubts
    if isinstance(test, FactorEcm) and verdict.main.rejects(request.significance):
        message = (
            f"This test also rejects if {roles.y!r} only follows a trend that all units share, whatever x is. "
            "/v1/panel/analyze also checks that a slope is not zero."
        )
        reason = "Run the analysis, which also checks that x matters."
        notes.append(Note("slope_unchecked", message).suggesting(reason, route="/v1/panel/analyze"))
    found = finding(prepared, verdict, request.significance)
    return PanelTestResult(**prepared.echo(*notes), **found, confirmation=confirmation)


def size(request: PanelTestRequest) -> Size:
    return panel_size(request, tests=[request.test])
