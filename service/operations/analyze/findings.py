"""All that the analysis found, from which the summary is written."""

from dataclasses import dataclass

from cointegrate.engine.checks.orders import Order
from cointegrate.service.operations.analyze.schema import (
    CalibratedEstimate,
    Evidence,
    Integration,
    Stability,
)
from cointegrate.service.operations.analyze.terms import Suspicion
from cointegrate.service.operations.analyze.wording import joined, p_value
from cointegrate.service.operations.estimate.schema import FailedEstimate
from cointegrate.service.operations.prepare import Prepared


@dataclass(frozen=True, slots=True)
class Findings:
    prepared: Prepared
    integration: dict[str, Integration]
    tests: Evidence
    estimates: list[CalibratedEstimate | FailedEstimate]
    stability: Stability
    level: float
    events: Suspicion | None

    @property
    def y(self) -> str:
        return self.prepared.sample.y.names[0]

    @property
    def subject(self) -> str:
        return joined(list(self.integration))

    @property
    def leader(self) -> CalibratedEstimate | None:
        return self.estimates[0] if isinstance(self.estimates[0], CalibratedEstimate) else None

    def of_order(self, order: Order) -> list[str]:
        return [name for name, found in self.integration.items() if found.order == order]

    def relations(self, significance: float) -> int:
        """The rank by the trace test, leaving aside full rank, which the unit-root tests speak to."""
        ranks = (self.tests.primary.ranks or [])[:-1]
        return next((row.rank for row in ranks if row.trace.p_value > significance), len(ranks))


def support(findings: Findings) -> str:
    """What the tests say, in one sentence."""
    primary, others = findings.tests.primary, findings.tests.others
    count = sum(each.reject for each in others)
    share = "none" if count == 0 else "each" if count == len(others) else str(count)
    outcome = "finds one" if primary.reject else "finds none"
    return (
        f"The test for a relation that was fixed in advance (Johansen's trace) {outcome} at the "
        f"{100 * primary.significance:g}% level ({p_value(primary.p_value)}), and {share} of the {len(others)} other "
        f"tests {'find' if 1 < count < len(others) else 'finds'} one."
    )
