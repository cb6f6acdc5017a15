"""The verdict of a panel analysis, and its evidence in plain English."""

from collections.abc import Iterator

import numpy as np

from cointegrate.engine.analysis.verdict import Verdict
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.service.operations.facts import chance, term
from cointegrate.service.operations.panel.analyze.schema import PanelAnalysis
from cointegrate.service.operations.panel.test.schema import PanelFinding
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import listed


def _verdict(found: PanelAnalysis) -> tuple[Verdict, str]:
    y, (*others, last) = term(found, found.y), [term(found, name) for name in found.x]
    x = f"{listed(others)} and {last}" if others else last
    own, test = found.integration[found.y], found.cointegration
    if own.order == "I(0)":
        return (
            "not_applicable",
            f"{y} is stationary in most units, so it needs no cointegration to be stable.",
        )
    if all(found.integration[name].order == "I(0)" for name in found.x):
        return "not_applicable", f"{x}: stationary in most units, and so no match for the unit root of {y}."
    if not test.reject:
        if (
            isinstance(second := found.error_correction, PanelFinding)
            and (second.p_value or 1) <= test.significance / 5
        ):
            return (
                "inconclusive",
                f"The deciding test finds no cointegration, yet {y} appears to correct toward {x}.",
            )
        return "no_evidence", f"There is no evidence that {y} is cointegrated with {x} in these units."
    if test.confirmation and not test.confirmation.reject:
        return (
            "inconclusive",
            f"The test rejects, but not without the units in which {y} may be stationary by itself.",
        )
    if test.common_part and not test.common_part.reject:
        return (
            "inconclusive",
            f"{y} moves with {x} apart from a part common to all units, which may have a unit root.",
        )
    return (
        "cointegrated",
        f"{y} is cointegrated with {x} in at least some of the {found.panel.units:,} units.",
    )


def _dependence(found: PanelAnalysis) -> str:
    cd = found.dependence
    figures = f"mean correlation {cd.mean_correlation:z.2f}, CD {chance(cd.p_value)}"
    if cd.dependent:
        return f"The units share shocks ({figures}), so published p-values can mislead; those here allow for that."
    return f"The units show no common shocks ({figures})."


def _integration(found: PanelAnalysis) -> Iterator[str]:
    wording = {
        "I(1)": "A unit root in every unit fits {}.",
        "I(0)": "Stationary in most units: {}.",
        "mixed": "Possibly stationary in some units: {}.",
        "unclear": "The changes of {} are not clearly stationary, though the tests below assume so.",
    }
    for order, sentence in wording.items():
        if names := [term(found, name) for name, each in found.integration.items() if each.order == order]:
            yield sentence.format(listed(names))


def _cointegration(found: PanelAnalysis) -> Iterator[str]:
    test, second = found.cointegration, found.error_correction
    outcome = "finds" if test.reject else "finds no"
    yield f"Pedroni's group ADF test {outcome} cointegration (bootstrap {chance(test.p_value)})."
    if not test.reject and (test.p_value_asymptotic or 1) <= test.significance:
        yield f"Its published value ({chance(test.p_value_asymptotic)}) assumes independent units with no drift."
    if again := test.confirmation:
        stands = "stands" if again.reject else "does not stand"
        yield f"That {stands} without {listed(again.left_out)}, where {term(found, found.y)} may be stationary."
    if isinstance(second, PanelFinding):
        also = "also " if second.reject == test.reject else ""
        outcome = "finds" if second.reject else "finds no"
        yield f"Westerlund's test {also}{outcome} error correction ({chance(second.p_value)})."
    if test.reject and (common := test.common_part):
        shown = "is stationary" if common.reject else "may have a unit root"
        yield f"The part of the errors that all units share {shown} ({chance(common.p_value)})."


def _slopes(found: PanelAnalysis, verdict: Verdict) -> Iterator[str]:
    equal, estimate = found.homogeneity, found.estimate
    if (equal.p_value or 0) > found.cointegration.significance:
        yield f"Equal slopes in all units are not rejected ({chance(equal.p_value)})."
    elif equal.reliable:
        yield f"The slopes differ between units ({chance(equal.p_value)})."
    else:
        yield "The slopes may differ between units, though errors this persistent make that test reject too often."
    centre = "mean"
    if isinstance(estimate.method, RobustMeanGroup) and estimate.method.feedback:
        centre, x = "median", term(found, found.x[0]) if len(found.x) == 1 else "at least one regressor"
        yield f"It appears that {x} responds to deviations from the relation, so each unit is estimated as a system."
    lead = "The" if verdict == "cointegrated" else "If there is a relation, the"
    for name, slope in list(estimate.coefficients.items())[:4]:
        low, high = slope.conf_int
        lower, upper = np.quantile(
            [unit.coefficients[name].estimate for unit in estimate.units.values()], [0.25, 0.75]
        )
        yield (
            f"{lead} {centre} long-run slope on {term(found, name)} is {slope.estimate:.3g} ({percent(estimate.level)} "
            f"interval {low:.3g} to {high:.3g}); half of the units lie between {lower:.3g} and {upper:.3g}."
        )


def concluded(found: PanelAnalysis) -> PanelAnalysis:
    verdict, headline = _verdict(found)
    steps = [headline, _dependence(found), *_integration(found)]
    if verdict != "not_applicable":
        steps += [*_cointegration(found), *_slopes(found, verdict)]
    return found.model_copy(update={"verdict": verdict, "headline": headline, "summary": " ".join(steps)})
