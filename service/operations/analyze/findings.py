"""All that the analysis found, from which the summary is written."""

from dataclasses import dataclass

from cointegrate.engine.checks.orders import Order
from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.analyze.schema import (
    CalibratedEstimate,
    Evidence,
    Integration,
    LongRunRelation,
    Power,
    Spread,
    Stability,
    Verdict,
    WorkingEstimate,
)
from cointegrate.service.operations.analyze.terms import Suspicion
from cointegrate.service.operations.analyze.wording import joined, named, p_value
from cointegrate.service.operations.estimate.schema import FailedEstimate
from cointegrate.service.operations.prepare import Prepared

_COUNTS = ("None", "One", "Two", "Three", "Four", "Five", "Six")


@dataclass(frozen=True, slots=True)
class Findings:
    prepared: Prepared
    integration: dict[str, Integration]
    tests: Evidence
    cautions: list[Note]  # about the tests' p-values
    events: Suspicion | None
    stationary_alone: str | None
    verdict: Verdict
    rank: int
    relations: list[LongRunRelation]
    working_estimate: WorkingEstimate | None
    spread: Spread | None
    power: Power | None
    estimates: list[CalibratedEstimate | FailedEstimate]
    stability: Stability
    level: float

    def listed(self, *names: str) -> str:
        return joined([named(self.prepared, name) for name in names])

    @property
    def y(self) -> str:
        return self.listed(*self.prepared.sample.y.names)

    @property
    def subject(self) -> str:
        return self.listed(*self.prepared.sample.levels.names)

    @property
    def leader(self) -> CalibratedEstimate | None:
        return self.estimates[0] if isinstance(self.estimates[0], CalibratedEstimate) else None

    def of_order(self, order: Order) -> list[str]:
        return [name for name, found in self.integration.items() if found.order == order]


def support(findings: Findings) -> str:
    """What the tests say."""
    combined, checks = findings.tests.combined, [findings.tests.primary, *findings.tests.others]
    assert combined
    agreeing, total = sum(each.reject == combined.reject for each in checks), _COUNTS[len(checks)].lower()
    share = f"All {total}" if agreeing == len(checks) else f"{_COUNTS[agreeing]} of the {total}"
    return (
        f"The combined test {'finds' if combined.reject else 'does not find'} cointegration at the "
        f"{100 * combined.significance:g}% level ({p_value(combined.p_value)}). {share} single "
        f"tests {'agrees' if agreeing < 2 else 'agree'}; Johansen's trace test gives "
        f"{p_value(findings.tests.primary.p_value)}."
    )
