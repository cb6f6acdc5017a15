"""What the analysis says about breaks."""

from collections.abc import Iterator

from cointegrate.engine.analysis.verdict import COMBINED_SHARE, WITH_BREAKS_SHARE
from cointegrate.service.operations.analyze.findings import Findings
from cointegrate.service.operations.analyze.wording import joined, p_value, to_precision
from cointegrate.service.operations.breaks.schema import BreakRegime, Change

_MOST_SLOPES = 3  # that are put into words


def second_test(findings: Findings) -> Iterator[str]:
    """What the test with breaks adds to the combined test, where that bears on the verdict."""
    test, combined = findings.answer.tests.with_breaks, findings.answer.tests.combined
    if not test or test.p_value is None or not combined:
        return
    percent = 100 * combined.significance
    if test.reject:
        yield f"A test that allows for breaks finds a relation ({p_value(test.p_value)})."
    elif combined.reject or test.p_value <= combined.significance:
        yield (
            f"A test that allows for breaks gives {p_value(test.p_value)}. To keep false relations at {percent:g}% "
            f"in all, it must reach {WITH_BREAKS_SHARE * percent:g}%, or the combined test "
            f"{COMBINED_SHARE * percent:g}%."
        )


def _when(findings: Findings, change: Change) -> str:
    row = "" if findings.prepared.frame.dates else "row "
    if change.low == change.high:
        return f"{row}{change.at}"
    return f"{row}{change.at} ({100 * findings.answer.level:g}% interval {change.low} to {change.high})"


def level_shifts(findings: Findings) -> Iterator[str]:
    moves = [
        f"{'up' if each.jump > 0 else 'down'} by {to_precision(abs(each.jump), abs(each.jump))} "
        f"at {_when(findings, each)}"
        for each in findings.answer.changes
        if each.shift == "level"
    ]
    if moves:
        yield f"The level of the relation shifted {joined(moves)}, and the estimates allow for that."


def _slope(regime: BreakRegime, name: str) -> str:
    slope = regime.coefficients[name]
    low, high = slope.conf_int
    if low is None or high is None:
        return f"without a bound from {regime.start}"
    size, lower, upper = (to_precision(each, high - low) for each in (slope.estimate, low, high))
    return f"{size} ({lower} to {upper}) from {regime.start}"


def new_slopes(findings: Findings) -> Iterator[str]:
    answer = findings.answer
    dates = joined([_when(findings, change) for change in answer.changes])
    yield f"The relation changed at {dates}, so no single slope describes it."
    for name in answer.x[:_MOST_SLOPES]:
        yield f"The slope on {findings.listed(name)} is {joined([_slope(each, name) for each in answer.regimes])}."
    yield "The other estimates and the spread are those of the last regime."
