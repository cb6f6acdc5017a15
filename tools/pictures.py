"""Draw the manual's pictures from the answers of its examples: `python -m tools.pictures [NAME ...]`.

The picture docs/images/NAME.png belongs to the page docs/NAME.md. Most of its charts are the report's own.
"""

import io
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

import cointegrate
from cointegrate.service.reports.plots import draw_on, pen, styled

ROOT = Path(__file__).parents[1]
OIL = ROOT / "examples/crude_oil.csv"
WIDTH, ROW_HEIGHT, DOTS_PER_INCH = 8.0, 2.4, 130


def chart(axes: Axes, result: cointegrate.Result, name: str, title: str, x: str = "", y: str = "") -> None:
    """Draw the report's chart called `name`, with a title and labels that need no report around them."""
    charts = {each.title: each for section in result._outline().sections for each in section.charts}
    draw_on(axes, charts[name], wide=True)
    axes.set(xlabel=x, ylabel=y)
    axes.set_title(title, loc="left")


def lines(axes: Axes, frame: pd.DataFrame, title: str, y: str = "") -> None:
    """Draw a line for each column, against the dates of the index."""
    dates = pd.to_datetime(frame.index.astype(str), format="mixed")
    years = dates.year + (dates.dayofyear - 1) / 365
    for position, name in enumerate(frame):
        axes.plot(years, frame[name], label=name, color=pen(position)[0], linewidth=1.1)
    axes.set(ylabel=y)
    axes.set_title(title, loc="left")
    axes.margins(x=0.01)
    axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    axes.grid(axis="y")
    axes.legend(frameon=False)


def analysis(figure: Figure) -> None:
    result = cointegrate.analyze(OIL, transform="log")
    prices, gap = figure.subplots(2)
    lines(
        prices, pd.read_csv(OIL, index_col=0), "Two prices of crude oil wander together", "Dollars a barrel"
    )
    title = "Their gap keeps returning to zero, once the shift of 2011 (red line) is allowed for"
    chart(gap, result, "Deviation of log(Brent)", title, y="log(Brent) less the relation")


def threshold(figure: Figure) -> None:
    result = cointegrate.threshold(OIL, transform="log")
    path, pull = figure.subplots(2)
    chart(
        path, result, "The gap and its regimes over time", "The gap between log(Brent) and log(WTI)", y="Gap"
    )
    title = "The pull on the gap: a steeper line is a faster return"
    chart(pull, result, "The pull against the gap", title, "Last month's gap", "Change in the gap")
    labels = [label for section in result._outline().sections for label in section.legend]
    pens = [Line2D([], [], color=pen(position)[0]) for position in range(len(labels))]
    figure.legend(pens, labels, loc="outside lower center", ncols=len(labels), frameon=False)


def fractional(figure: Figure) -> None:
    result = cointegrate.fractional(OIL, transform="log")
    axes = figure.subplot_mosaic("aa;bc")
    chart(axes["a"], result, "The gap", "The gap between log(Brent) and log(WTI)", y="Gap")
    memory = "Memory, with 95% intervals"
    chart(axes["b"], result, memory, memory, "d: 0 fades quickly, 1 is a random walk")
    chart(axes["c"], result, "log(WTI)", "Slopes, with 95% intervals", "Slope on log(WTI)")


PICTURES: dict[str, Callable[[Figure], None]] = {
    draw.__name__.replace("_", "-"): draw for draw in (analysis, threshold, fractional)
}


def save(name: str) -> None:
    with styled():
        figure = Figure(layout="constrained")
        PICTURES[name](figure)
        rows = max(grid.nrows for axes in figure.axes if (grid := axes.get_gridspec()))
        figure.set_size_inches(WIDTH, 0.4 + ROW_HEIGHT * rows)
        figure.savefig(stream := io.BytesIO(), format="png", dpi=DOTS_PER_INCH)
    # A palette makes the file about a third of the size.
    picture = Image.open(stream).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    picture.save(ROOT / f"docs/images/{name}.png", optimize=True)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PICTURES):
        sys.exit(f"There is no picture {', '.join(sorted(unknown))}. Choose from {', '.join(PICTURES)}.")
    for name in names or PICTURES:
        save(name)


if __name__ == "__main__":
    main(sys.argv[1:])
