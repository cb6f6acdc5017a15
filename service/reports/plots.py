"""Charts as inline SVG. Titles and legends are left to HTML, where long names can wrap."""

import io
import re
import threading
import warnings
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.service.reports.cells import one_line
from cointegrate.service.reports.outline import (
    Chart,
    DensityChart,
    Divide,
    ForestChart,
    GridChart,
    LineChart,
    ScatterChart,
)

_INK = "#1b2430"
_MUTED = "#5b6675"
_RULE = "#e6e9ee"
_ACCENT = "#1d5fa8"
_FAINT = "#a9c1de"
_ALERT = "#b4451f"
# After Okabe and Ito, whose colours stay apart for colour-blind readers.
_PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1b2430", "#8c6d31")
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "report",  # or the ids would be random
    "text.parse_math": False,
    "font.size": 9,
    "axes.edgecolor": "#c5ccd6",
    "axes.axisbelow": True,
    "axes.formatter.limits": (-4, 6),
    "grid.color": _RULE,
    "lines.linewidth": 1.5,
    **{f"axes.spines.{side}": False for side in ("top", "right", "left")},
    **{f"{axis}tick.labelcolor": _MUTED for axis in "xy"},
    "xtick.color": "#c5ccd6",
    "ytick.left": False,
}
_MOST_POINTS = 2000
_POOR_COVERAGE = 0.1
_YEAR = re.compile(r"\d{4}(?!\d)|\d{1,9}$")  # or a row's number
# matplotlib's settings belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()
# The browser draws the text, with fonts of its own.
warnings.filterwarnings("ignore", "Glyph .* missing from font", UserWarning)


def pen(position: int) -> tuple[str, Literal["solid", "dashed"]]:
    """The colour and dash of a legend's entry."""
    return _PALETTE[position % len(_PALETTE)], "solid" if position < len(_PALETTE) else "dashed"


@contextmanager
def styled() -> Iterator[None]:
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]):
        yield


def draw_on(axes: Axes, chart: Chart, *, wide: bool) -> None:
    match chart:
        case LineChart():
            _line(axes, chart, 8 if wide else 5)
        case ForestChart():
            _forest(axes, chart, 20 if wide else 14)
        case DensityChart():
            _density(axes, chart)
        case GridChart():
            _grid(axes, chart, 120 if wide else 56)
        case ScatterChart():
            _scatter(axes, chart, 8 if wide else 5)


def draw(chart: Chart, *, wide: bool) -> str:
    checkpoint()
    width, height = 8.8 if wide else 4.3, 2.1
    left, right, top, bottom = 0.75 if wide else 0.55, 0.25, 0.2, 0.35
    if isinstance(chart, ForestChart):
        height, left, right, top = 0.65 + 0.27 * len(chart.rows), 1.6 if wide else 1.05, 0.75, 0.3
    if isinstance(chart, GridChart):
        height = 0.55 + (1.3 if wide else 0.9) * len(chart.rows)
    if isinstance(chart, ScatterChart):
        height = 2.9
    with styled():
        figure = Figure((width, height))
        box = (left / width, bottom / height, 1 - (left + right) / width, 1 - (top + bottom) / height)
        draw_on(figure.add_axes(box), chart, wide=wide)
        stream = io.StringIO()
        figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = stream.getvalue()
    # The groups' ids would repeat from chart to chart.
    return re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])


def _clipped(text: str, most: int) -> str:
    return one_line(text if len(text) <= most else text[: most - 1] + "…")


def _short(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e8 else f"{value:.3g}"


def _line(axes: Axes, chart: LineChart, ticks: int) -> None:
    rows = np.unique(np.linspace(0, len(chart.x) - 1, _MOST_POINTS).round().astype(int))

    def thinned(values: Sequence[Any]) -> Any:
        return np.array([values[row] for row in rows], dtype=float)

    if isinstance(chart.x[0], str):
        x = np.arange(len(rows), dtype=float)
        axes.set_xticks(*_period_ticks([str(chart.x[row]) for row in rows], ticks))
    elif chart.is_tuning:
        x = np.log(thinned(chart.x))
        axes.set_xticks(x, [_short(value) for value in thinned(chart.x)])
    else:
        x = thinned(chart.x)
        axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True))
    if chart.divides:
        _regimes(axes, chart.divides, np.interp(np.arange(len(chart.x)), rows, x))
    if chart.backdrop:
        axes.plot(x, thinned(chart.backdrop), color=_FAINT, linewidth=1.1)
    for band in filter(None, (chart.band, *chart.inner_bands)):
        low, high = thinned([ends or (None, None) for ends in band]).T
        axes.fill_between(x, low, high, color=_FAINT, alpha=0.4, linewidth=0)
    if chart.reference is not None:
        axes.axhline(chart.reference, color=_MUTED, linewidth=0.8, linestyle=(0, (4, 3)))
    marker = "o" if chart.is_tuning or len(x) == 1 else ""
    weight = 1.5 if chart.backdrop or len(x) < 100 else 1.1
    axes.plot(x, thinned(chart.y), color=_ACCENT, marker=marker, markersize=3.5, linewidth=weight)
    axes.margins(x=0.05 if chart.is_tuning else 0.01)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")


def _regimes(axes: Axes, divides: Sequence[Divide], x: Any) -> None:
    starts = [x[each.at] for each in divides]
    for start, stop in zip(starts[::2], [*starts, x[-1]][1::2], strict=True):
        axes.axvspan(start, stop, color=_MUTED, alpha=0.09, linewidth=0)
    for each in divides:
        axes.axvspan(x[each.low], x[each.high], color=_PALETTE[4], alpha=0.25, linewidth=0)
        axes.axvline(x[each.at], color=_ALERT, linewidth=0.9)


def _scatter(axes: Axes, chart: ScatterChart, ticks: int) -> None:
    rows = np.unique(np.linspace(0, len(chart.x) - 1, _MOST_POINTS).round().astype(int))
    y, groups = np.array(chart.y)[rows], np.array(chart.groups)[rows]
    is_path = isinstance(chart.x[0], str)
    x = np.arange(len(rows)) if is_path else np.array(chart.x)[rows]
    if is_path:
        axes.set_xticks(*_period_ticks([str(chart.x[row]) for row in rows], ticks))
        axes.plot(x, y, color="#c5ccd6", linewidth=0.8)
    for reference in chart.references:
        axes.axhline(reference, color=_MUTED, linewidth=0.8, linestyle=(0, (4, 3)))
    for group in np.unique(groups).tolist():
        own, colour = np.flatnonzero(groups == group), pen(group)[0]
        axes.plot(
            x[own], y[own], "o", color=colour, markersize=3, markeredgewidth=0, alpha=1 if is_path else 0.4
        )
        if chart.fitted:
            own = own[x[own].argsort()]
            axes.plot(x[own], np.array(chart.fitted)[rows][own], color=colour, linewidth=2, zorder=3)
    axes.margins(x=0.02)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")


def _grid(axes: Axes, chart: GridChart, letters: int) -> None:
    axes.set_axis_off()
    height, width = 1 / len(chart.rows), 1 / len(chart.rows[0])
    for i, row in enumerate(chart.rows):
        first = None
        for j, cell in enumerate(row):
            inset = axes.inset_axes(
                (j * width, 1 - (i + 1) * height, 0.92 * width, 0.78 * height), sharey=first
            )
            _line(inset, cell, 3)
            inset.set_title(_clipped(cell.title, letters // len(row)), size=8, pad=3)
            inset.tick_params(labelleft=not j, labelbottom=i == len(chart.rows) - 1, labelsize=8)
            inset.locator_params(axis="y", nbins=3)
            first = first or inset


def _period_ticks(labels: list[str], count: int) -> tuple[list[int], list[str]]:
    """Round years where the labels are dates, or else a few of the labels."""
    years = [int(found[0]) for label in labels if (found := _YEAR.match(label))]
    if len(years) == len(labels) and years == sorted(years) and years[-1] - years[0] >= 3:
        round_years = MaxNLocator(count, integer=True, steps=[1, 2, 5, 10]).tick_values(years[0], years[-1])
        if shown := [int(year) for year in round_years if years[0] < year <= years[-1]]:
            return [bisect_left(years, year) for year in shown], list(map(str, shown))
    rows = sorted({round((len(labels) - 1) * share) for share in (0.12, 0.5, 0.88)})
    return rows, [_clipped(labels[row], 16) for row in rows]


def _forest(axes: Axes, chart: ForestChart, longest_label: int) -> None:
    rows = chart.rows
    ends = [end for row in rows for piece in row.interval.pieces for end in piece if end is not None]
    low, high = (pick([*ends, *(row.estimate for row in rows)]) for pick in (min, max))
    margin = 0.08 * (high - low) or 1
    edges = (low - margin, high + margin)
    beside = axes.get_yaxis_transform()
    for y, row in enumerate(rows):
        colour = _ACCENT if chart.leads and not y else _MUTED
        for piece in row.interval.pieces:
            drawn = [edge if end is None else end for end, edge in zip(piece, edges, strict=True)]
            axes.plot(drawn, [y, y], color=colour, linewidth=2.6 if colour == _ACCENT else 1.5)
            for end, edge, arrow in zip(piece, edges, "<>", strict=True):
                if end is None:
                    axes.plot(edge, y, arrow, color=colour, markersize=6, clip_on=False)
        axes.plot(row.estimate, y, "o", color=colour, markersize=7, markeredgecolor="white")
        if row.coverage is not None:
            ink = _ALERT if row.coverage < chart.level - _POOR_COVERAGE else _INK
            axes.annotate(
                f"{row.coverage:.0%}",
                (1, y),
                (48, 0),
                beside,
                "offset points",
                ha="right",
                va="center",
                color=ink,
            )
    if any(row.coverage is not None for row in rows):
        axes.annotate("Coverage", (1, 1), (48, 3), "axes fraction", "offset points", ha="right", color=_MUTED)
    if chart.leads:
        axes.axvline(rows[0].estimate, color=_ACCENT, linewidth=0.8, linestyle=(0, (4, 3)), zorder=1)
    axes.set_yticks(range(len(rows)), [_clipped(row.label, longest_label) for row in rows], color=_INK)
    axes.set(xlim=edges, ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.grid(axis="x")


def _density(axes: Axes, chart: DensityChart) -> None:
    grid = np.linspace(-4, 4, 61)
    axes.fill_between(grid, np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), color="#dde2e9", linewidth=0)
    low, high = -4.0, 4.0
    for position, curve in enumerate(chart.curves):
        if curve:
            t, density = np.array(curve)
            colour, dash = pen(position)
            axes.plot(t, density, color=colour, linestyle=dash, linewidth=1.3)
            visible = t[density >= 0.05 * density.max()]  # long thin tails would squeeze the rest
            low, high = min(low, visible[0]), max(high, visible[-1])
    axes.set(xlim=(low, high), ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
