"""An outline as CSV, Markdown or LaTeX. In each, the caller's names stay text."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from cointegrate.service.reports.cells import Grid, as_grid, one_line
from cointegrate.service.reports.outline import Outline, Row
from cointegrate.service.reports.paper import Cell, PaperTable

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# An underscore inside a word is no markup, and the names of methods are full of them.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|$~&#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|^[-+=]|(?<=\d)[.)](?= )")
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
        "β": r"$\beta$",
        "λ": r"$\lambda$",
        "τ": r"$\tau$",
    }
)
_ROWS_ON_A_PAGE, _COLUMNS_ON_A_PAGE = 40, 7


def as_csv(outline: Outline) -> str:
    """A spreadsheet takes an apostrophe to mean text, not a formula."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{value}" if looks_like_formula(value) else value for value in row] for row in csv_rows(outline)
    )
    return stream.getvalue()


def csv_rows(outline: Outline) -> Iterator[list[Any]]:
    """The header, then the records at full precision. A confidence set is its hull and number of pieces."""
    for position, record in enumerate(outline.records):
        fields = dict(flat_fields(record))
        if not position:
            yield list(fields)
        yield list(fields.values())


def looks_like_formula(value: Any) -> bool:
    return isinstance(value, str) and bool(_FORMULA.match(value))


def flat_fields(record: Row) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if key == "confidence_set":
            pieces = value.pieces if value else []
            low, high = (pieces[0][0], pieces[-1][1]) if pieces else ("", "")
            yield "conf_low", -math.inf if low is None else low
            yield "conf_high", math.inf if high is None else high
            yield "conf_pieces", len(pieces) if value else None
        else:
            yield key, value


def as_markdown(outline: Outline) -> str:
    facts = [f"{name}: {value}" for name, value in {**outline.key_figures, **outline.facts}.items()]
    blocks = [
        f"# {_markdown(outline.headline)}",
        _markdown(outline.equation),
        _markdown(outline.summary),
        "\n".join(f"- {_markdown(fact)}" for fact in facts),
        *(f"> {_markdown(warning)}" for warning in outline.warnings),
    ]
    for section in outline.sections:
        if section.tables:
            blocks += [f"## {section.title}", section.caution and f"**{section.caution}**"]
            blocks.append(_markdown(section.text))
        for grid in map(as_grid, section.tables):
            blocks += [f"### {_markdown(grid.title)}", _markdown_table(grid), _markdown(grid.note)]
        blocks.append("\n".join(f"- {_markdown(note)}" for note in section.notes))
    blocks += ["## Tables for a paper"] if outline.paper else []
    for table in outline.paper:
        blocks += [f"### {_markdown(table.title)}", _markdown_paper(table), _markdown(table.note)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _markdown(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        is_prose = match[0] in ".)" and not match.string[: match.start()].isdigit()  # not a list's number
        return match[0] if is_prose else "\\" + match[0]

    return _MARKDOWN.sub(escape, one_line(text).strip())


def _markdown_table(grid: Grid) -> str:
    rule = ["--:" if is_numeric else ":--" for is_numeric in grid.is_numeric]
    rows = [
        [
            text if is_numeric else _markdown(text)
            for text, is_numeric in zip(row, grid.is_numeric, strict=True)
        ]
        for row in grid.rows
    ]
    return _piped([grid.headings, rule, *rows])


def _markdown_paper(table: PaperTable) -> str:
    head, *rows = (
        [_markdown(cell) if isinstance(cell, str) else cell.text + cell.stars for cell in line]
        for line in [table.headings, *table.body, *table.foot]
    )
    return _piped([head, [":--", *[":-:"] * (len(head) - 1)], *rows])


def _piped(rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def as_latex(outline: Outline) -> str:
    """The tables alone, to be read into a document."""
    blocks = [f"% {one_line(outline.headline)}\n% Needs \\usepackage{{booktabs,longtable}}"]
    for section in outline.sections:
        blocks += [_latex_grid(as_grid(table), section.caution) for table in section.tables]
    if outline.paper:
        blocks.append("\n% ".join(["% Tables for a paper", *map(one_line, outline.warnings)]))
    blocks += [part for table in outline.paper for part in _latex_paper(table)]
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
        yield _latex_table(title, columns, lines, note, style)


def _latex_table(title: str, columns: str, lines: Sequence[str], note: str, style: str = "") -> str:
    head, *rows = lines
    caption = rf"\caption{{{_latex(title)}}}"
    notes = [rf"\par\smallskip{{\footnotesize {_latex(note)}\par}}"] if note else []
    if len(rows) > _ROWS_ON_A_PAGE:
        opening = [rf"\begin{{longtable}}{{{columns}}}", caption + r" \\"]
        opening += [r"\toprule", head, r"\midrule\endhead"]
        closing = [r"\end{longtable}", *notes]
        if style:
            opening, closing = ["{" + style, *opening], [*closing, "}"]
    else:
        opening = [r"\begin{table}[htbp]\centering" + style, caption, rf"\begin{{tabular}}{{{columns}}}"]
        opening += [r"\toprule", head, r"\midrule"]
        closing = [r"\end{tabular}", *notes, r"\end{table}"]
    return "\n".join([*opening, *rows, r"\bottomrule", *closing])
