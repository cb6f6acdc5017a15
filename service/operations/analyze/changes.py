"""The analysis's own search for breaks, and the model that its estimates then take."""

from dataclasses import dataclass, field, replace

from cointegrate.engine.analysis import changes as engine
from cointegrate.engine.analysis.verdict import COMBINED_SHARE, WITH_BREAKS_SHARE
from cointegrate.engine.breaks import regimes as by_row
from cointegrate.engine.breaks.model import Model
from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.draws import Draws, affordable_draws, fewest_draws
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.analyze.estimates import leader_of
from cointegrate.service.operations.analyze.schema import Evidence
from cointegrate.service.operations.analyze.terms import Setting, Suspicion
from cointegrate.service.operations.breaks.dated import change_notes, dated_changes, dated_regime, search_test
from cointegrate.service.operations.breaks.schema import BreakRegime, Change, SearchTest
from cointegrate.service.operations.data import DatedBreak
from cointegrate.service.operations.prepare import Prepared, modelled, prepare, span_of

_BUDGET, _LONGEST = 0.2, 2.5  # nominal seconds of one test: for more draws than the fewest, and for those


@dataclass(frozen=True, slots=True)
class Search:
    """How breaks are sought. Without `models` they are not, and any `notes` say why."""

    models: list[Model] = field(default_factory=list)
    draws: Draws = field(default_factory=lambda: Draws(0))
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, slots=True)
class History:
    """The breaks that were found, if any."""

    current: Prepared  # the relation of today: with the level shifts declared, or on the last regime's rows
    test: SearchTest | None = None  # of no break
    changes: list[Change] = field(default_factory=list)
    regimes: list[BreakRegime] = field(default_factory=list)
    rows: list[by_row.Change] = field(default_factory=list)  # `changes` by row
    residuals: Array | None = None  # of least squares with the breaks
    notes: tuple[Note, ...] = ()

    @property
    def changes_slope(self) -> bool:
        return any(change.shift == "regime" for change in self.changes)


def plan_search(setting: Setting) -> Search:
    request, sample = setting.request, setting.prepared.sample
    if not request.detect_breaks or sample.trend == "n":
        return Search()
    each = sum(layout.seconds(sample.shape, sample.trend, in_tests=True) for layout in engine.LAYOUTS)
    count = max(affordable_draws(each, _BUDGET), fewest_draws(WITH_BREAKS_SHARE * request.significance / 2))
    if count * each > _LONGEST:
        note = Note(
            "breaks_not_sought", "No breaks were sought, since that would take too long here.", "info"
        )
        return Search(notes=(note.suggesting("Search for breaks.", route="/v1/breaks"),))
    try:
        models = engine.models_of(sample, "bic" if request.lags is None else request.lags)
    except InputError as error:
        return Search(notes=(Note("breaks_not_sought", f"No breaks were sought. {error.detail}", "info"),))
    return Search(models, Draws(count, request.seed))


def relation_with_breaks(
    setting: Setting, search: Search, tests: Evidence, events: Suspicion | None
) -> SearchTest | None:
    """The second test of no relation, unless the combined test or a theory settles the matter.

    A spike passes for a quick return, so a rejection must also hold with any huge shocks declared.
    """
    significance = setting.request.significance
    assert tests.combined
    if not search.models or setting.request.beta or tests.combined.p_value <= COMBINED_SHARE * significance:
        return None
    size = WITH_BREAKS_SHARE * significance
    try:
        found = engine.relation_with_breaks(search.models, setting.prepared.sample, search.draws)
        if found.value <= size and events and events.sample:
            declared = engine.relation_with_breaks(search.models, events.sample, search.draws)
            found = found if declared.value <= found.value else declared
    except InputError:
        return None
    return search_test(found, size)


def _with_shifts(prepared: Prepared, dates: IntArray) -> Prepared:
    labels = [prepared.frame.label(row) for row in dates]
    sample = by_row.with_steps(prepared.sample, dates, [f"break_{label}" for label in labels])
    breaks = [*prepared.fields["breaks"], *(DatedBreak(at=label, kind="level") for label in labels)]
    return replace(prepared, sample=sample, fields=prepared.fields | {"breaks": breaks})


def _from_row(setting: Setting, start: int) -> Prepared:
    frame = replace(setting.prepared.frame.keeping(slice(start, None)), interpolated={})
    part = modelled(setting.request, frame, setting.roles)
    return replace(part, fields=setting.prepared.fields | part.fields | {"sample": span_of(frame)})


def history_of(setting: Setting, search: Search, events: Suspicion | None) -> History:
    """For series that have one relation."""
    try:
        return _history(setting, search, events) if search.models else History(setting.prepared)
    except InputError as error:
        note = Note("breaks_not_sought", f"The search for breaks failed. {error.detail}")
        return History(setting.prepared, notes=(note,))


def _without_spikes(setting: Setting, events: Suspicion | None) -> Sample:
    """The sample with any suspected outliers declared, since a spike passes for a break."""
    if not events or "outliers" not in events.options:
        return setting.prepared.sample
    outliers = [*setting.request.outliers, *events.options["outliers"]]
    return prepare(setting.request.model_copy(update={"outliers": outliers}), setting.roles).sample


def _history(setting: Setting, search: Search, events: Suspicion | None) -> History:
    request, prepared = setting.request, setting.prepared
    sample = prepared.sample
    found = engine.find_breaks(
        search.models, _without_spikes(setting, events), request.significance, search.draws
    )
    model, dates, test = found.model, found.dates, search_test(found.test, request.significance)
    if not len(dates):
        return History(prepared, test)
    shift = model.layout.shift
    current = _with_shifts(prepared, dates) if shift == "level" else _from_row(setting, int(dates[-1]))
    changes = by_row.changes(model, net(sample), dates, request.level)
    between = by_row.regimes(model, sample, dates, leader_of(request, current.sample.shape), request.level)
    return History(
        current,
        test,
        dated_changes(prepared, changes, shift),
        [dated_regime(prepared, regime) for regime in between],
        changes,
        model.static(net(sample), dates[None]).residuals().values[0, 0],
        tuple(change_notes(prepared, changes, between)),
    )
