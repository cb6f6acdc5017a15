"""All that the analysis found, from which the summary is written."""

from dataclasses import dataclass

from cointegrate.engine.analysis.verdict import Grounds
from cointegrate.engine.checks.orders import Order
from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.analyze.schema import Analysis
from cointegrate.service.operations.analyze.terms import Suspicion
from cointegrate.service.operations.analyze.wording import joined, named, p_value
from cointegrate.service.operations.prepare import Prepared

_COUNTS = ("None", "One", "Two", "Three", "Four", "Five", "Six")


@dataclass(frozen=True, slots=True)
class Findings:
    """The answer, still without its words, and what those need beyond it."""

    answer: Analysis
    prepared: Prepared
    grounds: Grounds
    cautions: list[Note]  # about the tests' p-values
    events: Suspicion | None
    derived: tuple[str, ...]  # the x that are smooth functions of another

    def listed(self, *names: str) -> str:
        return joined([named(self.prepared, name) for name in names])

    @property
    def y(self) -> str:
        return self.listed(*self.prepared.sample.y.names)

    @property
    def subject(self) -> str:
        return self.listed(*self.prepared.sample.levels.names)

    @property
    def displaced_y(self) -> str | None:
        """The caller's y, if it is stationary and so gave its place to another series."""
        first = next(iter(self.answer.integration))
        return None if first == self.answer.y else first

    def of_order(self, order: Order) -> list[str]:
        return [name for name, found in self.answer.integration.items() if found.order == order]


@dataclass(frozen=True, slots=True)
class Account:
    """What one kind of verdict has to say."""

    headline: str
    essentials: list[str]  # sentences for the summary, the most needed first
    paragraphs: list[list[str]]  # sentences for `details`


def decisive_p_value(findings: Findings) -> str:
    """That of the test on which the verdict rests."""
    tests, grounds = findings.answer.tests, findings.grounds
    if grounds.needs_breaks()[0] and tests.with_breaks:
        return f"{p_value(tests.with_breaks.p_value or 0)}, allowing for breaks"
    if tests.part_of_y and not tests.part_of_y.reject:
        return p_value(tests.part_of_y.p_value)
    return p_value(float(grounds.deciding()[0]))


def support(findings: Findings) -> str:
    """What the tests say."""
    tests = findings.answer.tests
    combined, checks = tests.combined, [tests.primary, *tests.others]
    assert combined
    finding, total = sum(each.reject for each in checks), _COUNTS[len(checks)].lower()
    share = f"All {total}" if finding == len(checks) else f"{_COUNTS[finding]} of the {total}"
    return (
        f"The combined test {'finds' if combined.reject else 'does not find'} cointegration at the "
        f"{100 * combined.significance:g}% level ({p_value(combined.p_value)}). {share} single "
        f"tests {'finds' if finding < 2 else 'find'} it; Johansen's trace test gives "
        f"{p_value(tests.primary.p_value)}."
    )
