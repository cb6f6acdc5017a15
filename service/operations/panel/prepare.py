"""From the data fields of a panel request to a checked panel. Each field is honoured here, or refused by name."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.deterministic import seasonal_dummies
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.panel.assembly import check_units, grouped
from cointegrate.engine.panel.data import Panel, PanelTrend, UnusableUnitsError
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.means import shared_series
from cointegrate.service.operations.data import Failure, Span
from cointegrate.service.operations.events import Events, events_of
from cointegrate.service.operations.interpolation import around_dummies
from cointegrate.service.operations.panel.data import PanelFields, PanelSize
from cointegrate.service.operations.prepare import Roles, transforms_of
from cointegrate.service.tables import panel_rows
from cointegrate.service.tables.dates.calendar import spelt
from cointegrate.service.tables.frame import Frame
from cointegrate.service.tables.periods import cut
from cointegrate.service.tables.seasons import named_seasons

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class PreparedPanel:
    panel: Panel
    units: list[str]
    calendar: Frame  # its rows are the panel's periods
    set_aside: dict[str, InputError]
    fields: dict[str, Any]
    notes: tuple[Note, ...]

    def running(self, work: Callable[[Panel], Result]) -> tuple["PreparedPanel", Result]:
        """Do the work, setting aside the units that it cannot use, and say what is left."""
        left = self
        while True:
            try:
                return left, work(left.panel)
            except UnusableUnitsError as error:
                left = left.without(error.reasons)

    def without(self, reasons: Mapping[int, InputError]) -> "PreparedPanel":
        lost = {self.units[unit]: reason for unit, reason in reasons.items()}
        units, set_aside = [unit for unit in self.units if unit not in lost], lost | self.set_aside
        _require_units(len(units), set_aside)
        return replace(self, panel=self.panel.without(list(reasons)), units=units, set_aside=set_aside)

    def spans(self) -> list[dict[str, Any]]:
        """The fields of each unit's UnitSpan."""
        label = self.calendar.label
        return [
            {"start": label(start), "end": label(start + nobs - 1), "nobs": nobs}
            for start, nobs in self.panel.spans.T.tolist()
        ]

    def echo(self, *notes: Note) -> dict[str, Any]:
        """The fields of a PanelEcho."""
        panel, calendar, lengths = self.panel, self.calendar, self.panel.lengths
        first, last = calendar.label(int(panel.spans[0].min())), calendar.label(panel.periods - 1)
        return self.fields | {
            "sample": Span(start=first, end=last, nobs=lengths.sum(), frequency=calendar.frequency),
            "panel": PanelSize(
                units=panel.count, shortest=lengths.min(), longest=lengths.max(), balanced=panel.is_balanced
            ),
            "set_aside": {unit: Failure.of(reason) for unit, reason in self.set_aside.items()},
            "warnings": list(dict.fromkeys([*self.notes, *_set_aside_notes(self.set_aside), *notes])),
        }


def _set_aside_notes(set_aside: dict[str, InputError]) -> list[Note]:
    by_cause: dict[str, list[str]] = {}
    for unit, reason in set_aside.items():
        by_cause.setdefault(reason.code, []).append(unit)
    return [
        Note(
            "units_set_aside",
            f"Set aside: {listed(units)}. In {units[0]!r}: {set_aside[units[0]].detail}",
            suggestions=tuple(set_aside[units[0]].suggestions),
        )
        for units in by_cause.values()
    ]


def _require_units(count: int, set_aside: dict[str, InputError]) -> None:
    if count >= 2:
        return
    if not set_aside:
        detail = (
            f"A panel needs at least two units, and there are {count}. For one, use /v1/estimate or /v1/test."
        )
        raise InputError("too_few_units", detail, "units")
    code = Counter(reason.code for reason in set_aside.values()).most_common(1)[0][0]
    unit, reason = next(each for each in set_aside.items() if each[1].code == code)
    detail = (
        f"Fewer than two units can be used; {listed(list(set_aside), 4)} cannot. In {unit!r}: {reason.detail}"
    )
    error = InputError(code, detail, reason.field)
    error.suggestions = reason.suggestions
    raise error


def _refuse_unsupported(data: PanelFields) -> None:
    if data.trend not in ("c", "ct"):
        detail = f'The panel methods are defined for `trend` "c" or "ct", each unit\'s own, and not for "{data.trend}".'
        error = InputError("invalid_option", detail, "trend")
        raise error.suggesting("Give each unit a constant.", trend="c")
    if data.missing == "drop":
        detail = '`missing` cannot be "drop" in a panel, since lags would cross the gaps. '
        detail += '"trim" sets a unit with gaps aside, and "interpolate" fills them.'
        raise InputError("invalid_option", detail, "missing")
    if data.exog_enters == "changes":
        detail = '`exog_enters` cannot be "changes" in a panel: every method and the bootstrap take `exog` in levels.'
        raise InputError("invalid_option", detail, "exog_enters")


def _chosen_rows(data: PanelFields, names: list[str]) -> panel_rows.Rows:
    """Those from `start` to `end`, of the units that are not excluded."""
    rows = panel_rows.read_rows(data.series, names, data.units, data.index, data.day_first)
    calendar = cut(rows.calendar, data.start, data.end, data.day_first)
    inside = (rows.periods >= calendar.periods[0]) & (rows.periods <= calendar.periods[-1])
    excluded = set(map(spelt, data.exclude_units))
    if unknown := sorted(excluded - set(rows.labels)):
        detail = f"There is no unit {listed(unknown)} for `exclude_units`, only {listed(rows.labels)}."
        raise InputError("unknown_unit", detail, "exclude_units")
    is_kept = np.array([label not in excluded for label in rows.labels])
    rows = rows.keeping(inside & is_kept[rows.units])
    labels = [label for label in rows.labels if label not in excluded]
    units = (np.cumsum(is_kept) - 1)[rows.units]
    return replace(rows, units=units, labels=labels, notes=(*calendar.notes, *rows.notes))


def _check_trend_breaks(data: PanelFields, events: Events, calendar: Frame, latest_start: int) -> None:
    early = calendar.labels()[: latest_start + 2]
    if data.trend == "c" and any(each.kind == "trend" and each.at in early for each in events.breaks):
        detail = 'A unit starts at or after a trend break in `breaks`, and so trends throughout. Set `trend` to "ct".'
        raise InputError("invalid_option", detail, "breaks")


def prepare_panel(data: PanelFields, roles: Roles) -> PreparedPanel:
    _refuse_unsupported(data)
    levels = (roles.y, *roles.x)
    transforms = transforms_of(data, [*levels, *roles.exog], roles.exog)
    rows = panel_rows.trimmed(_chosen_rows(data, [*levels, *roles.exog]))
    rows = panel_rows.consecutive(rows, interpolate=data.missing == "interpolate")
    rows = panel_rows.long_enough(panel_rows.transformed(rows, transforms))
    units, firsts, lengths = rows.spans()
    _require_units(len(units), dict(rows.set_aside))
    calendar = rows.calendar.keeping(slice(rows.periods.min(), rows.periods.max() + 1))
    periods = rows.periods - calendar.periods[0]
    events = events_of(data, calendar)
    phases, seasons = named_seasons(calendar, data.seasonal)
    _check_trend_breaks(data, events, calendar, int(periods[firsts].max()))
    if data.seasonal and 2 * data.seasonal > lengths.max():
        detail = (
            f"`seasonal` is {data.seasonal}, but the longest unit has {lengths.max()} rows, not two cycles."
        )
        raise InputError("too_many_terms", detail, "seasonal")
    dated = [no_columns(len(calendar.periods))]
    if data.seasonal and phases is not None:
        dated.append(seasonal_dummies(data.seasonal, phases))
    common = join([*dated, *filter(None, [events.dummies])], (0, len(calendar.periods)))

    def dummies(positions: IntArray) -> Columns:
        dates = periods[positions]
        shared = common.values[0][:, dates[:1] if dates[0, 0] == dates[-1, 0] else dates]
        blocks = [(common.names, shared), (roles.exog, rows.values[len(levels) :, positions])]
        own = [Columns(names, values.swapaxes(0, 1)) for names, values in blocks if names]
        return join(own) if own else no_columns(dates.shape[1])

    groups = tuple(grouped(rows.values[: len(levels)], periods[firsts], lengths, dummies))
    fields = {
        "y": roles.y,
        "x": roles.x,
        "transform": transforms,
        "exog": roles.exog,
        "seasons": seasons,
        "breaks": events.breaks,
        "outliers": events.outliers,
        "exog_enters": "levels" if roles.exog else None,
        **data.model_dump(include={"missing", "trend", "seasonal", "time_effects"}),
    }
    trend = cast("PanelTrend", data.trend)
    panel = Panel(levels, groups, trend, data.time_effects, strict=True, seasonal=data.seasonal)
    names = [rows.labels[unit] for unit in units.tolist()]
    notes = (*rows.notes, *events.notes, *_left_out_notes(panel, names, common.width + len(roles.exog)))
    prepared = PreparedPanel(panel, names, calendar, dict(rows.set_aside), fields, notes)
    if rows.interpolated is not None:
        panel, reasons = around_dummies(panel, np.split(rows.interpolated[: len(levels)], firsts[1:], axis=1))
        prepared = replace(prepared, panel=panel).without(reasons)
    prepared = prepared.running(check_units)[0]
    if data.time_effects and (shared := shared_series(less_effects(prepared.panel, keep_dummies=False))):
        detail = f"All units share {listed(shared)}, which `time_effects` would erase. Leave one of them out."
        error = InputError("no_variation", detail, "time_effects")
        raise error.suggesting("Do without time effects.", time_effects=False)
    return prepared


def _left_out_notes(panel: Panel, names: list[str], width: int) -> list[Note]:
    short = [group for group in panel.groups if group.dummies.width < width]
    lacking = [names[unit] for unit in sorted(unit for group in short for unit in group.units.tolist())]
    message = "A dummy was left out where a unit's own rows cannot tell it from the other terms: in "
    return [Note("dummy_left_out", f"{message}{listed(lacking)}.")] if lacking else []
