"""The verdict in plain English: a short summary, and the paragraphs that follow it."""

from collections.abc import Iterator

from cointegrate.engine.core.errors import Note, Suggestion
from cointegrate.service.operations.analyze import change_wording, outlook, theory_wording
from cointegrate.service.operations.analyze.account import account
from cointegrate.service.operations.analyze.advice import next_steps
from cointegrate.service.operations.analyze.findings import Account, Findings, support
from cointegrate.service.operations.analyze.schema import Analysis
from cointegrate.service.operations.analyze.wording import p_value

MOST_WORDS = 100
_SHORT_SAMPLE = 80
_NEARLY_I2 = 1.35
_CHANGED_MODEL = ("stationary_series", "i2_series", "kept_in_relation", "smooth_function")


def in_words(findings: Findings, obstacles: list[Note]) -> Analysis:
    """The answer with its `headline`, `summary`, `details` and own `suggestions`."""
    if obstacles:
        told, rest = _not_applicable(findings, obstacles), [_seasons(findings), _events(findings)]
    else:
        told = account(findings) if findings.answer.rank else outlook.no_finding(findings)
        rest = [
            _tests(findings),
            outlook.working_estimate(findings),
            _model(findings),
            _events(findings),
            _caveats(findings),
        ]
    steps = next_steps(findings)
    first_step = steps[0] if isinstance(steps[0], str) else steps[0].reason
    essentials = [*_displaced(findings), *told.essentials]
    summary, left_over = _fitted(told.headline, essentials, f"Next: {first_step[0].lower()}{first_step[1:]}")
    paragraphs = [" ".join(each) for each in (left_over, *told.paragraphs, *rest)]
    return findings.answer.model_copy(
        update={
            "headline": told.headline,
            "summary": summary,
            "details": list(filter(None, paragraphs)),
            "suggestions": [
                *(step for step in steps if isinstance(step, Suggestion)),
                *findings.answer.suggestions,
            ],
        }
    )


def _fitted(headline: str, essentials: list[str], last: str) -> tuple[str, list[str]]:
    """The summary, with as many of the essentials as `MOST_WORDS` allows, and the sentences that it leaves over."""
    for count in range(len(essentials), -1, -1):
        summary = " ".join([headline, *essentials[:count], last])
        if len(summary.split()) <= MOST_WORDS:
            return summary, essentials[count:]
    return " ".join(headline.split()[:MOST_WORDS]), [*essentials, last]  # the series have very long names


def _displaced(findings: Findings) -> Iterator[str]:
    if name := findings.displaced_y:
        yield f"This verdict is not about {findings.listed(name)}, which looks stationary."


def _not_applicable(findings: Findings, obstacles: list[Note]) -> Account:
    headline = "The data cannot tell: cointegration theory does not fit these series."
    return Account(headline, [note.message for note in obstacles], [list(_consequences(findings))])


def _consequences(findings: Findings) -> Iterator[str]:
    yield "The tests and estimates are therefore no finding."
    stationary = findings.of_order("I(0)")
    wandering = [name for name in findings.answer.integration if name not in stationary]
    if not wandering:
        yield "An ordinary regression with lags suits these series."
    elif len(wandering) == 1:
        alone = findings.listed(*wandering)
        yield f"A stationary series cannot anchor {alone} in the long run."
        yield f"Look for one that wanders too, or use the changes in {alone}."


def _tests(findings: Findings) -> Iterator[str]:
    yield from theory_wording.which_test(findings)
    yield support(findings)
    yield from change_wording.second_test(findings)
    if (part := findings.answer.tests.part_of_y) and part.reject and not findings.derived:
        yield f"The x may be related among themselves too, but {findings.y} has a part of its own."


def _seasons(findings: Findings) -> Iterator[str]:
    if any(note.code == "seasons_added" for note in findings.prepared.notes):
        period = findings.prepared.sample.seasonal
        yield f"The data have a seasonal pattern, so dummies for {period} seasons were added."


def _model(findings: Findings) -> Iterator[str]:
    yield from (note.message for note in findings.prepared.notes if note.code in _CHANGED_MODEL)
    yield from _seasons(findings)


def _events(findings: Findings) -> Iterator[str]:
    if events := findings.events:
        yield from (note.message for note in events.notes)
        if events.p_value is not None and findings.answer.verdict != "not_applicable":
            these = "it" if len(events.notes) == 1 else "these"
            test = "the test of the spread" if findings.answer.theory else "the combined test"
            yield f"With {these} declared, {test} gives {p_value(events.p_value)}."


def _caveats(findings: Findings) -> Iterator[str]:
    tests, nobs = findings.answer.tests, findings.prepared.sample.nobs
    is_plain_finding = findings.answer.rank and not findings.answer.changes and not findings.answer.theory
    if is_plain_finding and not any(each.reject for each in tests.others):
        smooth = [name for name, found in findings.answer.integration.items() if (found.d or 0) > _NEARLY_I2]
        example = f" (here {findings.listed(*smooth)})" if smooth else ""
        yield (
            f"Treat a result that no single-equation test supports with care: very smooth series{example}, "
            f"breaks, or a relation that leaves out {findings.y} can all produce it."
        )
    if findings.answer.rank:
        yield from (note.message for note in findings.cautions if note.code == "unsafe_p_value")
    elif not tests.primary.reject and findings.grounds.textbook[0] <= findings.grounds.significance:
        yield (
            f"The usual table for Johansen's test would find a relation "
            f"({p_value(tests.primary.p_value_asymptotic or 0)}), "
            "but it ignores the length, short-run dynamics and volatility of these data."
        )
    if all(row.trace.p_value <= 0.01 for row in tests.primary.ranks or []):
        yield "The rank test also suggests that every series may be stationary, which would make this trivial."
    if unclear := findings.of_order("unclear"):
        verb = "wanders" if len(unclear) == 1 else "wander"
        yield f"It is unclear whether {findings.listed(*unclear)} {verb} like a random walk, as the methods assume."
    if not findings.answer.theory:
        yield from _other_sides(findings)
    if nobs < _SHORT_SAMPLE:
        yield f"With only {nobs} observations, any conclusion is fragile."


def _other_sides(findings: Findings) -> Iterator[str]:
    test, p_values = findings.answer.tests.combined, findings.answer.tests.normalisation.combined
    assert test
    if differing := {name: p for name, p in p_values.items() if (p <= test.significance) != test.reject}:
        name = max(differing, key=lambda name: abs(differing[name] - test.p_value))
        other = f"with {findings.listed(name)} there, the combined test gives {p_value(differing[name])}"
        yield f"The result depends on which series is on the left: {other}."
