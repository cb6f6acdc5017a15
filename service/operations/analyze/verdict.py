"""The verdict and the number of relations."""

from collections.abc import Iterator

from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.analyze.schema import Evidence, Verdict
from cointegrate.service.operations.analyze.terms import Setting, Suspicion
from cointegrate.service.operations.analyze.wording import looks, named


def obstacles(setting: Setting) -> Iterator[Note]:
    """Why cointegration theory does not fit the series that are left in the relation."""
    prepared = setting.prepared
    reasons = {
        "I(0)": (
            "stationary_series",
            "stationary, and cointegration does not apply unless at least two series wander without a "
            "fixed mean or trend line.",
        ),
        "I(2)": (
            "i2_series",
            "I(2): even the changes wander, as with a price level under shifting inflation. The theory "
            "behind these methods does not apply to such series.",
        ),
        "explosive": (
            "explosive_series",
            "explosive, growing faster than any random walk, and two such series pass for cointegrated "
            "whether or not they are related.",
        ),
    }
    for order, (code, reason) in reasons.items():
        if names := [
            name for name in prepared.sample.levels.names if setting.integration[name].order == order
        ]:
            yield Note(code, f"{looks([named(prepared, name) for name in names])} {reason}")
    yield from (note for note in prepared.notes if note.code == "frozen_series")


def textbook_rejects(tests: Evidence) -> bool:
    primary = tests.primary
    return primary.p_value_asymptotic is not None and primary.p_value_asymptotic <= primary.significance


def verdict_of(setting: Setting, tests: Evidence, events: Suspicion | None) -> Verdict:
    combined = tests.combined
    assert combined
    if any(obstacles(setting)):
        return "not_applicable"
    if combined.reject:
        declared = events.p_value if events else None
        return "cointegrated" if declared is None or declared <= combined.significance else "inconclusive"
    near = min(combined.p_value, tests.primary.p_value) <= 2 * combined.significance or textbook_rejects(
        tests
    )
    return "inconclusive" if near or sum(each.reject for each in tests.others) >= 2 else "no_evidence"


def rank_of(tests: Evidence, verdict: Verdict) -> int:
    """By the sequence of trace tests, short of full rank, which the unit-root tests speak to."""
    ranks = (tests.primary.ranks or [])[:-1]
    counted = next((row.rank for row in ranks if not row.trace.reject), len(ranks))
    return max(1, counted) if verdict == "cointegrated" else 0
