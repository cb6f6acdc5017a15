"""An outline as Markdown, in which the caller's names stay text."""

import re
from collections.abc import Sequence

from cointegrate.service.reports.cells import Grid, as_grid, one_line
from cointegrate.service.reports.outline import Outline
from cointegrate.service.reports.paper import PaperTable, table_named
from cointegrate.service.reports.suggestions import as_json

# An underscore inside a word is no markup, and the names of methods are full of them.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|$~&#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|^[-+=]|(?<=\d)[.)](?= )")


def as_markdown(outline: Outline, paper: str | None = None) -> str:
    """The report without its plots, or only the table for a paper that `paper` names."""
    if paper:
        return _markdown_paper(table_named(outline.paper, paper)) + "\n"
    facts = [f"{name}: {value}" for name, value in {**outline.key_figures, **outline.facts}.items()]
    blocks = [
        f"# {_markdown(outline.headline)}",
        _markdown(outline.equation),
        *map(_markdown, (outline.summary, *outline.details)),
        "\n".join(f"- {_markdown(fact)}" for fact in facts),
        *(f"> {_markdown(warning)}" for warning in outline.warnings),
        "\n".join(
            f"- Try: {_markdown(each.reason)} ({_markdown(as_json(each))})" for each in outline.suggestions
        ),
    ]
    for section in outline.sections:
        if section.tables:
            blocks += [f"## {section.title}", section.caution and f"**{section.caution}**"]
            blocks.append(_markdown(section.text))
        for grid in map(as_grid, section.tables):
            blocks += [f"### {_markdown(grid.title)}", _markdown_table(grid), _markdown(grid.note)]
        blocks.append("\n".join(f"- {_markdown(note)}" for note in section.notes))
    blocks += ["## Tables for a paper"] if outline.paper else []
    blocks += map(_markdown_paper, outline.paper)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _markdown(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        is_prose = match[0] in ".)" and not match.string[: match.start()].isdigit()  # not a list's number
        return match[0] if is_prose else "\\" + match[0]

    return _MARKDOWN.sub(escape, one_line(text).strip())


def _markdown_table(grid: Grid) -> str:
    rule = ["--:" if is_numeric else ":--" for is_numeric in grid.is_numeric]
    writers = [str if is_numeric else _markdown for is_numeric in grid.is_numeric]
    rows = [[write(text) for write, text in zip(writers, row, strict=True)] for row in grid.rows]
    return _piped([grid.headings, rule, *rows])


def _markdown_paper(table: PaperTable) -> str:
    head, *rows = (
        [_markdown(cell) if isinstance(cell, str) else cell.text + cell.stars for cell in line]
        for line in [table.headings, *table.body, *table.foot]
    )
    piped = _piped([head, [":--", *[":-:"] * (len(head) - 1)], *rows])
    return f"### {_markdown(table.title)}\n\n{piped}\n\n{_markdown(table.note)}"


def _piped(rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
