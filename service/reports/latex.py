"""An outline's tables as LaTeX, in which the caller's names stay text."""

import math
import re
from collections.abc import Iterator, Sequence

from cointegrate.service.reports.cells import Grid, as_grid, one_line
from cointegrate.service.reports.outline import Outline
from cointegrate.service.reports.paper import Cell, PaperTable, table_named

_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "`": r"\textasciigrave{}"}
    # After a line break, a bare [ or * would be read as its argument.
    | {"[": "{[}", "]": "{]}", "*": "{*}", "−": "$-$", "∞": r"$\infty$", "∪": r"$\cup$", "≤": r"$\leq$"}
    | {
        "×": r"$\times$",
        "·": r"$\cdot$",
        "Δ": r"$\Delta$",
        "α": r"$\alpha$",
        "β": r"$\beta$",
        "λ": r"$\lambda$",
        "τ": r"$\tau$",
    }
)
_ROWS_ON_A_PAGE, _COLUMNS_ON_A_PAGE = 40, 7


def as_latex(outline: Outline, paper: str | None = None) -> str:
    """Every table, or only the one for a paper that `paper` names, to be read into a document."""
    blocks = [f"% {one_line(outline.headline)}\n% Needs \\usepackage{{booktabs,longtable}}"]
    for section in () if paper else outline.sections:
        blocks += [_latex_grid(as_grid(table), section.caution) for table in section.tables]
    if tables := [table_named(outline.paper, paper)] if paper else outline.paper:
        blocks.append("\n% ".join(["% Tables for a paper", *map(one_line, outline.warnings)]))
    blocks += [part for table in tables for part in _latex_paper(table)]
    return "\n\n".join(blocks) + "\n"


def _latex(cell: Cell) -> str:
    if isinstance(cell, str):
        return re.sub("-(?=-)", "-{}", one_line(cell).translate(_LATEX))  # two would make a dash
    return _latex(cell.text) + (f"$^{{{cell.stars}}}$" if cell.stars else "")


def _latex_line(cells: Sequence[Cell]) -> str:
    return " & ".join(map(_latex, cells)) + r" \\"


def _latex_grid(grid: Grid, caution: str) -> str:
    columns = "".join("r" if is_numeric else "l" for is_numeric in grid.is_numeric)
    lines = list(map(_latex_line, [grid.headings, *grid.rows]))
    return _latex_table(grid.title, columns, lines, f"{caution} {grid.note}".strip())


def _latex_paper(table: PaperTable) -> Iterator[str]:
    """Columns that would run off the page continue in a further table. The last one has the notes."""
    count = len(table.headings) - 1
    width = math.ceil(count / math.ceil(count / _COLUMNS_ON_A_PAGE))
    for first in range(1, count + 1, width):
        head, body, foot = (
            [_latex_line([line[0], *line[first : first + width]]) for line in part]
            for part in ([table.headings], table.body, table.foot)
        )
        title = table.title + (" (continued)" if first > 1 else "")
        columns = "l" + "c" * len(table.headings[first : first + width])
        lines = [*head, *body, *([r"\midrule", *foot] if foot else [])]
        note = table.note if first + width > count else "The notes follow the last part of this table."
        style = r"\setlength{\belowcaptionskip}{4pt}"
        style += r"\footnotesize\setlength{\tabcolsep}{3pt}" if width > 4 else ""
        label = "-".join(re.findall("[a-z0-9]+", title.lower()))
        yield _latex_table(title, columns, lines, note, style, rf"\label{{tab:{label}}}")


def _latex_table(
    title: str, columns: str, lines: Sequence[str], note: str, style: str = "", label: str = ""
) -> str:
    head, *rows = lines
    caption = rf"\caption{{{_latex(title)}}}{label}"
    notes = [rf"\par\smallskip\noindent\parbox{{\linewidth}}{{\footnotesize {_latex(note)}}}"] if note else []
    if len(rows) > _ROWS_ON_A_PAGE:
        opening = [rf"\begin{{longtable}}{{{columns}}}", caption + r" \\"]
        opening += [r"\toprule", head, r"\midrule\endhead"]
        closing = [r"\end{longtable}", *notes]
        if style:
            opening, closing = ["{" + style, *opening], [*closing, "}"]
    else:
        opening = [r"\begin{table}[htbp]\centering" + style, caption]
        # In a box, a table that is too wide stays centred.
        opening += [rf"\makebox[\linewidth]{{\begin{{tabular}}{{{columns}}}"]
        opening += [r"\toprule", head, r"\midrule"]
        closing = [r"\end{tabular}}", *notes, r"\end{table}"]
    return "\n".join([*opening, *rows, r"\bottomrule", *closing])
