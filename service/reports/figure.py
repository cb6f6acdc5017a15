"""An outline's charts as one matplotlib figure."""

import textwrap
from collections.abc import Iterator, Sequence

from matplotlib import get_backend, pyplot
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cointegrate.service.reports.cells import one_line
from cointegrate.service.reports.outline import (
    Chart,
    ConfidenceSet,
    ForestChart,
    ForestRow,
    GridChart,
    Outline,
)
from cointegrate.service.reports.plots import draw_on, pen, styled

_MOST_CHARTS, _MOST_ROWS = 8, 30
_FIGURES = {"coverage": "Coverage", "p_value": "p-value", "rejection_rate": "Rejection rate"}


def as_figure(outline: Outline, extra: Sequence[Chart] = ()) -> Figure:
    charts = [chart for section in outline.sections for chart in section.charts]
    charts = [*(charts or _from_tables(outline)), *extra]
    if not charts:
        raise ValueError("This result has nothing to plot.")
    columns = min(2, len(charts))
    rows = [charts[first : first + columns] for first in range(0, len(charts), columns)]
    heights = [max(map(_height, row)) for row in rows]
    cautions = [section.caution for section in outline.sections if section.caution]
    heading = [line for text in (outline.headline, *cautions) for line in textwrap.wrap(one_line(text), 110)]
    backend = get_backend()  # a notebook's backend sets its own style as it loads, so it must load first
    with styled():
        figure = pyplot.figure(figsize=(10, sum(heights) + 0.25 * len(heading)), layout="constrained")
        figure.suptitle("\n".join(heading))
        grid = figure.add_gridspec(len(rows), columns, height_ratios=heights)
        for position, chart in enumerate(charts):
            axes = figure.add_subplot(grid[position])
            axes.set_title(textwrap.shorten(one_line(chart.title), 70, placeholder="…"), loc="left", size=9)
            draw_on(axes, chart, wide=columns == 1)
        if labels := [label for section in outline.sections for label in section.legend]:
            lines = [
                Line2D([], [], color=colour, linestyle=dash) for colour, dash in map(pen, range(len(labels)))
            ]
            figure.legend(lines, labels, loc="outside lower center", ncols=3, frameon=False)
    if "inline" in backend:
        pyplot.close(figure)  # or the notebook would show it twice
    return figure


def _height(chart: Chart) -> float:
    if isinstance(chart, GridChart):
        return 0.5 + 0.9 * len(chart.rows)
    return 0.9 + 0.27 * len(chart.rows) if isinstance(chart, ForestChart) else 2.3


def _from_tables(outline: Outline) -> Iterator[Chart]:
    """Where a report has no chart, its first table: the intervals, or else the leading figure."""
    rows = next((table.rows for section in outline.sections for table in section.tables), [])
    names = [", ".join(value for value in row.values() if isinstance(value, str) and value) for row in rows]
    if rows and rows[0].get("confidence_set"):
        for name, row in zip(names[:_MOST_CHARTS], rows, strict=False):
            yield ForestChart(name, [ForestRow("", row["estimate"], row["confidence_set"], None)], 0, True)
    elif key := next((key for key in _FIGURES if rows and key in rows[0]), None):
        dots = [
            ForestRow(name, row[key], ConfidenceSet([(0, row[key])]), None)
            for name, row in zip(names[:_MOST_ROWS], rows, strict=False)
            if row[key] is not None
        ]
        yield from [ForestChart(_FIGURES[key], dots, 0, False)] if dots else []
