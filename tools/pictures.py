"""Draw the manual's pictures from the answers of its examples: `python -m tools.pictures [NAME ...]`.

Each function below draws docs/images/NAME.png. Most take their answers from the page's own Python blocks, and their
charts from the report, so that a picture cannot differ from what the reader gets.
"""

import io
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import chdir, redirect_stdout
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

import cointegrate
from cointegrate.service.reports.outline import ConfidenceSet, ForestChart, ForestRow
from cointegrate.service.reports.plots import draw_on, pen, styled

OIL, SPENDING = "examples/crude_oil.csv", "examples/us_consumption.csv"
WIDTH, ROW_HEIGHT, DOTS_PER_INCH = 8.0, 2.4, 130

PICTURES: dict[str, Callable[[Figure], None]] = {}


def picture(draw: Callable[[Figure], None]) -> Callable[[Figure], None]:
    PICTURES[draw.__name__.replace("_", "-")] = draw
    return draw


@cache
def example(page: str) -> SimpleNamespace:
    """Run the Python blocks of a page, and return the variables that they set."""
    variables: dict[str, Any] = {}
    with redirect_stdout(io.StringIO()):
        for code in re.findall(r"```python\n(.*?)```", Path(f"docs/{page}.md").read_text(), re.DOTALL):
            exec(code, variables)
    return SimpleNamespace(**variables)


def label(axes: Axes, title: str, x: str = "", y: str = "") -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.set_title(title, loc="left")


def chart(axes: Axes, result: cointegrate.Result, name: str, title: str, x: str = "", y: str = "") -> None:
    """Draw the report's first chart called `name`, with labels that need no report around them."""
    charts = (each for section in result._outline().sections for each in section.charts)
    draw_on(axes, next(each for each in charts if each.title == name), wide=True)
    label(axes, title, x, y)


def legend(figure: Figure, labels: Sequence[str]) -> None:
    pens = [Line2D([], [], color=pen(position)[0]) for position in range(len(labels))]
    figure.legend(pens, labels, loc="outside lower center", ncols=len(labels), frameon=False)


def lines(axes: Axes, frame: pd.DataFrame, title: str, y: str = "") -> None:
    """Draw a line for each column, against the dates of the index."""
    starts = [pd.Period(str(date)).start_time for date in frame.index]
    years = [start.year + (start.month - 1) / 12 for start in starts]
    for position, name in enumerate(frame):
        axes.plot(years, frame[name], label=name, color=pen(position)[0], linewidth=1.1)
    label(axes, title, y=y)
    axes.margins(x=0.01)
    axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    axes.grid(axis="y")
    if len(frame.columns) > 1:
        axes.legend(frameon=False)


def level(axes: Axes, value: float) -> None:
    axes.axhline(value, color="grey", linewidth=0.8, linestyle="dashed")


@picture
def analysis(figure: Figure) -> None:
    prices, gap = figure.subplots(2)
    lines(
        prices, pd.read_csv(OIL, index_col=0), "Two prices of crude oil wander together", "Dollars a barrel"
    )
    title = "Their gap keeps returning to zero, once the shift of 2011 (red line) is allowed for"
    chart(
        gap, example("analysis").analysis, "Deviation of log(Brent)", title, y="log(Brent) less the relation"
    )


@picture
def tests(figure: Figure) -> None:
    titles = {
        OIL: "Brent and WTI: the gap moves back quickly, and the test finds a relation",
        SPENDING: "Consumption and income: the gap stays away for a decade, and the test finds none",
    }
    for axes, (path, title) in zip(figure.subplots(2), titles.items(), strict=True):
        fit = cointegrate.estimate(path, transform="log", method="ols", include="residuals")
        lines(axes, pd.DataFrame(fit.to_pandas("residuals")), title, "Gap from the OLS fit, in logs")
        level(axes, 0)


@picture
def intervals(figure: Figure) -> None:
    page, axes = example("intervals"), figure.subplots()
    fits = page.fits.to_frame().reset_index().query("term == 'interest'")
    rows = [
        ForestRow(fit.method, fit.estimate, ConfidenceSet([(fit.conf_low, fit.conf_high)]), coverage)
        for fit, coverage in zip(fits.itertuples(), page.calibration.to_frame()["coverage"], strict=True)
    ]
    draw_on(axes, ForestChart("", rows, level=0.95, leads=True), wide=True)
    label(
        axes, "The narrow 95% intervals cover the truth far less often than they claim", "Slope on interest"
    )


@picture
def breaks(figure: Figure) -> None:
    search, (before, after) = example("breaks").search, figure.subplots(2, sharey=True)
    title = "Without a break, the gap sinks for years and then stays high"
    chart(before, search, "Deviation of log(Brent), without breaks", title, y="Gap, in logs")
    title = "With a new level from 2011-01 (red line, with its interval in yellow), it keeps returning"
    chart(after, search, "Deviation of log(Brent), with the breaks", title, y="Gap, in logs")


@picture
def monitoring(figure: Figure) -> None:
    watch, (spread, statistic) = example("monitoring").watch, figure.subplots(2)
    chart(
        spread, watch, "The spread", "The gap from the relation, fitted on the pale stretch", y="Gap, in logs"
    )
    title = "The alarm rings when the statistic passes the dashed threshold"
    chart(statistic, watch, "The statistic and its threshold", title, y="Statistic")


@picture
def drifting_slopes(figure: Figure) -> None:
    drift, (filtered, smoothed) = example("drifting-slopes").drift, figure.subplots(2)
    title = "Filtered: from the rows up to each month"
    chart(filtered, drift, "Filtered slope of log(WTI)", title, y="Slope on log(WTI)")
    chart(smoothed, drift, "Smoothed slope of log(WTI)", "Smoothed: from all the rows", y="Slope on log(WTI)")


@picture
def vecm(figure: Figure) -> None:
    page, axes = example("vecm"), figure.subplot_mosaic("aa;bc")
    lines(axes["a"], page.rates, "Three interest rates follow one trend", "Percent a year")
    title = "The first relation: AAA against bills"
    chart(axes["b"], page.model, "Equilibrium error of relation 0", title, y="Gap, in points")
    chart(axes["c"], page.model, "AAA", "Forecast of AAA: 50%, 80% and 95% bands", y="Percent a year")


@picture
def ardl(figure: Figure) -> None:
    fit, axes = example("ardl").fit, figure.subplots()
    title = "After a lasting 1% rise in GDP, investment overshoots its long run"
    chart(
        axes,
        fit,
        "After a rise in log(gdp)",
        title,
        "Quarters after the rise",
        "Investment, %, with 95% band",
    )
    axes.axhline(fit.long_run["gdp"].estimate, color=pen(1)[0], label="The long run")
    axes.legend(frameon=False)


@picture
def threshold(figure: Figure) -> None:
    result, (path, pull) = cointegrate.threshold(OIL, transform="log"), figure.subplots(2)
    title = "The gap between log(Brent) and log(WTI)"
    chart(path, result, "The gap and its regimes over time", title, y="Gap")
    title = "The pull on the gap: a steeper line is a faster return"
    chart(pull, result, "The pull against the gap", title, "Last month's gap", "Change in the gap")
    legend(figure, [text for section in result._outline().sections for text in section.legend])


@picture
def fractional(figure: Figure) -> None:
    result, axes = cointegrate.fractional(OIL, transform="log"), figure.subplot_mosaic("aa;bc")
    chart(axes["a"], result, "The gap", "The gap between log(Brent) and log(WTI)", y="Gap")
    memory = "Memory, with 95% intervals"
    chart(axes["b"], result, memory, memory, "d: 0 fades quickly, 1 is a random walk")
    chart(axes["c"], result, "log(WTI)", "Slopes, with 95% intervals", "Slope on log(WTI)")


@picture
def panels(figure: Figure) -> None:
    panel, axes = example("panels").panel, figure.subplot_mosaic("a;b", height_ratios=[2, 5])
    title = "The methods disagree on the slope, and on how well it is known"
    chart(axes["a"], panel, "Slope of log(value), by method", title)
    title = "The firms' own slopes differ widely"
    chart(axes["b"], panel, "Slope of value", title, "Slope on log(value), with 95% intervals")


@picture
def screening(figure: Figure) -> None:
    pairs, axes = example("screening").screen.to_frame(), figure.subplots()
    names = pairs["y"] + ", " + pairs["x"]
    axes.plot(pairs["p_value"], names, "o", color=pen(0)[0], label="p-value: the pair alone")
    axes.plot(pairs["q_value"], names, "D", color=pen(1)[0], label="q-value: allowing for 45 pairs")
    axes.axvline(0.05, color="grey", linewidth=0.8, linestyle="dashed")
    axes.set(ylim=(len(pairs) - 0.5, -0.5))
    axes.grid(axis="y")
    axes.legend(frameon=False, loc="upper right")
    label(axes, "Five pairs pass at 0.05 alone, but only two as part of a search")


@picture
def rolling(figure: Figure) -> None:
    windows, (slope, score) = example("screening").windows, figure.subplots(2)
    title = "The slope in each window of five years, with its 95% interval"
    chart(slope, windows, "Coefficient of log(oil_dubai)", title, y="Slope on log(oil_dubai)")
    title = "The gap in the month after each window"
    chart(score, windows, "z-score of the next period", title, "Last month of the window", "z-score")


@picture
def filters(figure: Figure) -> None:
    page, (trend, cycle) = example("filters"), figure.subplots(2)
    series = {"GDP": np.log(page.gdp["realgdp"]), "HP trend": page.splits["hp"].to_pandas("trend")["realgdp"]}
    lines(trend, pd.DataFrame(series), "US GDP and its trend", "log(GDP)")
    cycles = {name: 100 * split.to_pandas("cycle")["realgdp"] for name, split in page.splits.items()}
    lines(cycle, pd.DataFrame(cycles), "The cycle, with hindsight and without", "% above the trend")
    level(cycle, 0)


@picture
def real_data(figure: Figure) -> None:
    data, (raw, adjusted) = 100 * example("real-data").data, figure.subplots(2)
    lines(raw, data, "The seasons swamp the slow movement of inflation", "Percent a year")
    seasons = data.groupby(data.index.quarter).transform("mean") - data.mean()
    lines(
        adjusted, data - seasons, "Without them, it rises and falls with the interest rate", "Percent a year"
    )


@picture
def simulations(figure: Figure) -> None:
    simulation = example("simulations").simulation
    for axes, months in zip(figure.subplots(1, 2), (60, 240), strict=True):
        title = f"{months} months, beside the normal curve (grey)"
        chart(axes, simulation, f"nobs={months}", title, "t-ratio of the true slope", "Density")
    legend(figure, next(section.legend for section in simulation._outline().sections if section.legend))


def save(name: str) -> None:
    with styled():
        figure = Figure(layout="constrained")
        PICTURES[name](figure)
        rows = max(grid.nrows for axes in figure.axes if (grid := axes.get_gridspec()))
        figure.set_size_inches(WIDTH, 0.4 + ROW_HEIGHT * rows)
        figure.savefig(stream := io.BytesIO(), format="png", dpi=DOTS_PER_INCH)
    # A palette makes the file much smaller.
    image = Image.open(stream).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(f"docs/images/{name}.png", optimize=True)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PICTURES):
        sys.exit(f"There is no picture {', '.join(sorted(unknown))}. Choose from {', '.join(PICTURES)}.")
    with chdir(Path(__file__).parents[1]):  # the pages name their files from there
        for name in names or PICTURES:
            save(name)


if __name__ == "__main__":
    main(sys.argv[1:])
