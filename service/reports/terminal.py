"""Outlines and progress in a terminal. Nothing is read as rich's markup, so a name stays a name."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import rich.table
from rich import box
from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn
from rich.text import Text

from cointegrate.service.reports.cells import as_grid, one_line
from cointegrate.service.reports.outline import Outline, Table
from cointegrate.service.reports.suggestions import Spelling, as_flags, as_python

_WIDEST_PROSE = 100
# A suggestion for another route is printed as a whole call, but without the caller's own options.
_KEEP_DATA_OPTIONS = "Repeat your options for the data, such as y, x and transform."
_VERDICT_STYLES = {
    "cointegrated": "bold green",
    "inconclusive": "bold yellow",
    "not_applicable": "bold yellow",
}


class Bar:
    """It pulses until the size of the work is known."""

    def __init__(self, display: Progress) -> None:
        self._display = display
        self._task = display.add_task("Working (a first run also compiles)", total=None)

    def count(self, done: int, total: int) -> None:
        self._display.update(
            self._task, description="Working", completed=done, total=total if total > 1 else None
        )

    def say(self, doing: str) -> None:
        self._display.update(self._task, description=doing, refresh=True)


@contextmanager
def progress() -> Iterator[Bar]:
    """On standard error, if that is a terminal."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as display:
        yield Bar(display)


def _say(console: Console, text: str, style: str = "", *, gap: bool = False) -> None:
    if text:
        lines = Text(one_line(text), style).wrap(console, min(console.width, _WIDEST_PROSE))
        for line in lines:
            line.rstrip()
        console.print(*[""] * gap, *lines, sep="\n")


def as_text(outline: Outline) -> str:
    stream = io.StringIO()
    console = Console(file=stream, width=_WIDEST_PROSE, color_system=None, force_jupyter=False)
    show(console, outline, as_python)
    return "\n".join(map(str.rstrip, stream.getvalue().splitlines()))


def show(console: Console, outline: Outline, spell: Spelling = as_flags) -> None:
    _say(console, outline.headline, _VERDICT_STYLES.get(outline.verdict, "bold"))
    _say(console, outline.equation, "bold", gap=True)
    for paragraph in (outline.summary, *outline.details):
        _say(console, paragraph, gap=True)
    for position, (name, value) in enumerate({**outline.key_figures, **outline.facts}.items()):
        _say(console, f"{name}: {value}", gap=not position)
    for position, warning in enumerate(outline.warnings):
        _say(console, f"Note: {warning}", "yellow", gap=not position)
    for position, suggestion in enumerate(outline.suggestions):
        reminder = _KEEP_DATA_OPTIONS if suggestion.route else ""
        _say(console, f"Try: {suggestion.reason} {reminder}".strip(), gap=not position)
        console.print(Text(f"  {one_line(spell(suggestion))}", "cyan"), soft_wrap=True)  # whole, to be copied
    for section in outline.sections:
        if not section.is_detail:
            _say(console, section.caution, "bold yellow", gap=True)
            for table in section.tables:
                show_table(console, table)
            for position, note in enumerate(section.notes):
                _say(console, note, "dim", gap=not position)


def show_table(console: Console, table: Table) -> None:
    grid = as_grid(table)
    drawn = rich.table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, is_numeric in zip(grid.headings, grid.is_numeric, strict=True):
        drawn.add_column(Text(heading), justify="right" if is_numeric else "left")
    for row in grid.rows:
        drawn.add_row(*(Text(text, "red" if text.startswith("* ") else "") for text in row))
    _say(console, grid.title, "bold", gap=True)
    window, console.width = console.width, 10_000  # squeezed into the window, numbers would be cut short
    console.print(drawn)
    console.width = window
    _say(console, grid.note, "dim")
