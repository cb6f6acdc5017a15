"""The verdict of a panel analysis, and its evidence, in plain English."""

from collections.abc import Iterator, Sequence

import numpy as np

from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.verdict import Ground
from cointegrate.service.operations.facts import chance, term
from cointegrate.service.operations.panel.analyze.schema import ComparedEstimate, PanelAnalysis
from cointegrate.service.operations.panel.estimate.schema import Hausman
from cointegrate.service.operations.panel.test.schema import PanelFinding
from cointegrate.service.reports.cells import number, percent
from cointegrate.service.reports.labels import listed

_MOST_QUOTED = 3  # series or slopes in the headline, which keeps the summary within 100 words
_NOISY = 3  # times the standard error of the default

ASSUMPTIONS = {
    "pooled_bewley": "It assumes that the slopes are alike, or that their weighted mean is wanted, and that common "
    "shocks hit all units much alike.",
    "robust_mean_group": "It lets each unit have its own slopes, and assumes that all adjust fast enough to show them.",
    "pmg": "It assumes equal slopes and independent units; otherwise its interval is far too narrow.",
    "cce_mg": "It allows any common factors, and assumes that x is unrelated to a unit's own errors.",
}
_DOUBTS = {
    "interval_unreliable": "The sample is too short to correct the slope's bias, so its interval may miss.",
    "regressors_adjust": "With signs of feedback or of a noisy regressor, the slope may be further from zero.",
}
# For each ground, the verdict and the one thing to do next.
_WORDING: dict[Ground, tuple[str, str]] = {
    "y_stationary": (
        "{y} is stationary in most units, so it needs no cointegration to be stable",
        "Use a method for stationary panels, or study a series that has a unit root.",
    ),
    "x_stationary": (
        "{x}: stationary in most units, and so no match for the unit root of {y}",
        "Add a regressor that has a unit root, or study the changes of {y}.",
    ),
    "no_rejection": (
        "There is no evidence that {y} is cointegrated with {x} in these units",
        "That does not rule out a slow relation. More dates would help most; until then, model the changes.",
    ),
    "disputed": (
        "The tests disagree on whether {y} is cointegrated with {x}",
        "The deciding test finds nothing, but another does. Do not report a relation on this evidence.",
    ),
    "zero_slopes": (
        "{y} reverts to a long-run path, but it is not shown that {x} set{s} that path",
        "No slope is clearly different from zero, so {y} may only follow a common trend. Try other regressors.",
    ),
    "stationary_units": (
        "The test rejects, but not without the units in which {y} may be stationary by itself",
        "Such units pass for cointegrated with anything. Study the others alone.",
    ),
    "common_trend": (
        "{y} moves with {x} apart from a part common to all units, which may have a unit root",
        "That part could not be taken out here. Add a regressor that explains it.",
    ),
    "like_loadings": (
        "{y} moves with {x}, but perhaps only because they follow the same common trend",
        "No slope is clear once each unit has its own response to that trend. Do not report a relation.",
    ),
    "given_factors": (
        "{y} is cointegrated with {x} given common factors, in at least some of the {units:,} units",
        "The relation holds net of what all units share, which may itself wander, so report it that way.",
    ),
    "outright": (
        "{y} is cointegrated with {x} in at least some of the {units:,} units",
        "Look at the units' own slopes before you apply this to any one of them.",
    ),
}


def _joined(names: Sequence[str]) -> str:
    *others, last = names
    if len(names) > _MOST_QUOTED:
        return listed(names, _MOST_QUOTED)
    return f"{listed(others)} and {last}" if others else last


def _figure(value: float, error: float) -> str:
    """With two decimals, or as many as show the first digit of its standard error."""
    return number(value, int(np.clip(-np.floor(np.log10(error)), 2, 12)))


def _size(found: PanelAnalysis) -> str:
    """The slopes, as a clause of the headline. Only a relation that was found gets a confidence level."""
    is_found = found.verdict == "cointegrated"
    label = f"{percent(found.estimate.level)} interval " if is_found else "roughly "
    parts: list[str] = []
    for name, slope in list(found.estimate.coefficients.items())[:_MOST_QUOTED]:
        estimate, low, high = (_figure(each, slope.std_error) for each in (slope.estimate, *slope.conf_int))
        subject = f" on {term(found, name)}" if len(found.x) > 1 else ""
        parts.append(f"{estimate}{subject} ({'' if parts else label}{low} to {high})")
    if is_found:
        return f"the long-run slope is {_joined(parts)}"
    return f"if there is a relation, the slope is {_joined(parts)}"


def _data(found: PanelAnalysis) -> Iterator[str]:
    cd = found.dependence
    figures = f"mean correlation {number(cd.mean_correlation, 2)}, CD {chance(cd.p_value)}"
    if cd.dependent:
        yield f"The units share shocks ({figures}), so published p-values can mislead; those here allow for that."
    else:
        yield f"The units show no common shocks ({figures})."
    wording = {
        "I(1)": "A unit root in every unit fits {}.",
        "I(0)": "Stationary in most units: {}.",
        "mixed": "Possibly stationary in some units: {}.",
        "unclear": "The changes of {} are not clearly stationary, though the tests assume so.",
    }
    for order, sentence in wording.items():
        if names := [term(found, name) for name, each in found.integration.items() if each.order == order]:
            yield sentence.format(listed(names))


def _deciding(found: PanelAnalysis) -> Iterator[str]:
    test = found.deciding_test
    assert test and isinstance(test.test, FactorEcm)
    is_net = test.test.common_shocks == "removed" or found.time_effects
    outcome = "finds" if test.reject else "finds no"
    where = " net of what all units share" if is_net else ""
    yield f"The deciding test, factor_ecm, {outcome} error correction{where} (bootstrap {chance(test.p_value)})."
    if again := test.confirmation:
        stands = "stands" if again.reject else "does not stand"
        yield f"That {stands} without {listed(again.left_out)}, where {term(found, found.y)} may be stationary."


def _other_tests(found: PanelAnalysis) -> Iterator[str]:
    test, second = found.cointegration, found.error_correction
    outcome = "finds" if test.reject else "finds no"
    yield f"On the data as they are, Pedroni's group ADF test {outcome} cointegration ({chance(test.p_value)})."
    if not test.reject and (test.p_value_asymptotic or 1) <= test.significance:
        yield f"Its published value ({chance(test.p_value_asymptotic)}) assumes independent units with no drift."
    if isinstance(second, PanelFinding):
        also = "also " if second.reject == test.reject else ""
        outcome = "finds" if second.reject else "finds no"
        yield f"Westerlund's test {also}{outcome} error correction ({chance(second.p_value)})."
    if test.reject and (common := test.common_part):
        shown = "is stationary" if common.reject else "may have a unit root"
        yield f"The part of the errors that all units share {shown} ({chance(common.p_value)})."


def _homogeneity(found: PanelAnalysis) -> Iterator[str]:
    equal = found.homogeneity
    if (equal.p_value or 0) > found.cointegration.significance:
        yield f"Equal slopes in all units are not rejected ({chance(equal.p_value)})."
    elif equal.reliable:
        yield f"The slopes differ between units ({chance(equal.p_value)})."
    else:
        yield "The slopes may differ between units, though errors this persistent make that test reject too often."
    if isinstance(equal.hausman, Hausman) and equal.hausman.reason:
        yield "Hausman's test is not defined, since pmg is not the more precise for every slope."
    for name, slope in list(found.estimate.coefficients.items())[:_MOST_QUOTED]:
        own = [unit.coefficients[name].estimate for unit in found.estimate.units.values()]
        lower, upper = (_figure(each, slope.std_error) for each in np.quantile(own, [0.25, 0.75]))
        yield f"Half of the units' own slopes on {term(found, name)} lie between {lower} and {upper}."


def _doubt(found: PanelAnalysis) -> str:
    """What the default estimate's own warnings say against the interval that the headline quotes, if anything."""
    codes = {note.code for note in found.warnings} if found.verdict == "cointegrated" else set()
    return next((f" {sentence}" for code, sentence in _DOUBTS.items() if code in codes), "")


def _trust(found: PanelAnalysis) -> Iterator[str]:
    """Which of the estimates to trust, from what these data say about the assumptions of each."""
    if found.verdict != "cointegrated":
        yield "Without a relation, none of the estimates is a finding, however narrow its interval."
        return
    doubt = _doubt(found)
    yield f"Of the estimates, {'start from' if doubt else 'trust'} pooled_bewley here.{doubt}"
    fits = {name: each for name, each in found.estimates.items() if isinstance(each, ComparedEstimate)}
    if "pmg" in fits and found.dependence.dependent:
        yield "The interval of pmg ignores the shocks that these units share."
    elif "pmg" in fits:
        yield "The interval of pmg holds only if the slopes are equal and adjustment is fast."
    if "cce_mg" in fits:
        yield "cce_mg allows for any common factors, but not for shocks that move both x and y in a unit."
    robust = fits.get("robust_mean_group")
    if not robust or not isinstance(robust.method, RobustMeanGroup):
        return
    errors = [(robust.coefficients[x].std_error, found.estimate.coefficients[x].std_error) for x in found.x]
    if any(own > _NOISY * default for own, default in errors):
        yield "robust_mean_group is too noisy here, as when some units barely adjust."
    elif robust.method.feedback:
        yield (
            "robust_mean_group finds that x adjusts too, though noise in x looks the same. "
            "Prefer it only if x is well measured and does most of the adjusting."
        )
    else:
        yield "Prefer robust_mean_group if every unit should count the same."


def in_words(found: PanelAnalysis, ground: Ground) -> PanelAnalysis:
    """The analysis with its `headline`, `summary` and `details`."""
    names = {"y": term(found, found.y), "x": _joined([term(found, name) for name in found.x])}
    verdict, next_step = (
        text.format(**names, units=found.panel.units, s="s" if len(found.x) == 1 else "")
        for text in _WORDING[ground]
    )
    paragraphs = [_data(found)]
    if found.verdict != "not_applicable":
        verdict += f"; {_size(found)}"
        paragraphs += [_deciding(found), _other_tests(found), _homogeneity(found), _trust(found)]
    details = [" ".join(sentences) for sentences in paragraphs]
    summary = f"{verdict}.{_doubt(found)} {next_step}"
    return found.model_copy(update={"headline": f"{verdict}.", "summary": summary, "details": details})
