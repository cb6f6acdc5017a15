"""An outline as CSV, Markdown or LaTeX. In each, the caller's names stay text."""

import csv
import io
import math
import re
from collections.abc import Iterator
from typing import Any

from cointegrate.service.reports.cells import Grid, as_grid, one_line
from cointegrate.service.reports.outline import Outline, Row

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
_ROWS_ON_A_PAGE = 40


def as_csv(outline: Outline) -> str:
    """At full precision, with a confidence set as its hull and its number of pieces."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    for position, record in enumerate(outline.records):
        fields = dict(flat_fields(record))
        if not position:
            writer.writerow(fields)
        writer.writerow(map(_as_text, fields.values()))
    return stream.getvalue()


def _as_text(value: Any) -> Any:
    """A spreadsheet takes an apostrophe to mean text, not a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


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
    return "\n".join(f"| {' | '.join(row)} |" for row in [grid.headings, rule, *rows])


def as_latex(outline: Outline) -> str:
    """The tables alone, to be read into a document."""
    blocks = [f"% {one_line(outline.headline)}\n% Needs \\usepackage{{booktabs,longtable}}"]
    for section in outline.sections:
        blocks += [_latex_table(as_grid(table), section.caution) for table in section.tables]
    return "\n\n".join(blocks) + "\n"


def _latex_table(grid: Grid, caution: str) -> str:
    head, *rows = (
        " & ".join(text.translate(_LATEX) for text in row) + r" \\" for row in [grid.headings, *grid.rows]
    )
    columns = "".join("r" if is_numeric else "l" for is_numeric in grid.is_numeric)
    caption = rf"\caption{{{grid.title.translate(_LATEX)}}}"
    note = f"{caution} {grid.note}".strip().translate(_LATEX)
    notes = [rf"\par\smallskip{{\footnotesize {note}\par}}"] if note else []
    if len(rows) > _ROWS_ON_A_PAGE:
        opening = [
            rf"\begin{{longtable}}{{{columns}}}",
            caption + r" \\",
            r"\toprule",
            head,
            r"\midrule\endhead",
        ]
        closing = [r"\end{longtable}", *notes]
    else:
        opening = [r"\begin{table}[htbp]\centering", caption, rf"\begin{{tabular}}{{{columns}}}"]
        opening += [r"\toprule", head, r"\midrule"]
        closing = [r"\end{tabular}", *notes, r"\end{table}"]
    return "\n".join([*opening, *rows, r"\bottomrule", *closing])
