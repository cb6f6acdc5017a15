"""What the analysis says about a relation that theory gives."""

from collections.abc import Iterator

from cointegrate.service.operations.analyze.findings import Findings
from cointegrate.service.operations.analyze.wording import p_value


def spread(findings: Findings) -> str:
    """y − β'x, written out."""
    assert findings.answer.theory
    beta = {name: slope for name, slope in findings.answer.theory.beta.items() if slope}
    if len(beta) > 4:
        return f"the spread of {findings.y} that theory gives"
    terms = [
        f"{'−' if slope > 0 else '+'} {'' if abs(slope) == 1 else f'{abs(slope):g} × '}{findings.listed(name)}"
        for name, slope in beta.items()
    ]
    return " ".join(["the spread", findings.y, *terms])


def claim(findings: Findings) -> str:
    """With a trend in the model, the spread itself may grow without end."""
    to = " to its trend" if findings.prepared.sample.trend in ("ct", "ctt") else ""
    return f"{spread(findings)} keeps returning{to}"


def slopes(findings: Findings) -> Iterator[str]:
    """A test of the slopes presumes a relation, and with unbounded sets it can say little."""
    theory, combined = findings.answer.theory, findings.answer.tests.combined
    if not theory or theory.slopes_p_value is None or not combined or not (theory.reject or combined.reject):
        return
    chance = p_value(theory.slopes_p_value)
    these = "the theory's slope" if len(theory.beta) == 1 else "the theory's slopes"
    if theory.slopes_rejected:
        yield f"{'But the' if theory.reject else 'The'} data reject {these} ({chance})."
    else:
        yield f"The data do not reject {these} ({chance})."


def which_test(findings: Findings) -> Iterator[str]:
    if findings.answer.theory:
        yield "The verdict rests on the test of the spread. The other tests estimate the slopes, which costs power."
