"""A result laid out for reading. The report, the terminal and the text exports all render this one form."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cointegrate.engine.core.errors import Suggestion
from cointegrate.service.reports.paper import PaperTable

Row = dict[str, Any]
Values = Sequence[float | None]
Interval = tuple[float | None, float | None]


@dataclass(frozen=True, slots=True)
class ConfidenceSet:
    """One interval or several. An infinite end is None."""

    pieces: Sequence[Interval]


@dataclass(frozen=True, slots=True)
class Beside:
    """A simulated figure and the one that a paper prints."""

    ours: float | None
    printed: float
    differs: bool


@dataclass(frozen=True, slots=True)
class Table:
    """Rows of raw values. Their keys are the CSV's header, and choose each column's heading and format."""

    title: str
    rows: Sequence[Row]
    note: str = ""


@dataclass(frozen=True, slots=True)
class Divide:
    """Where a new regime starts, and the interval of that date, as positions in a chart's x."""

    at: int
    low: int
    high: int


@dataclass(frozen=True, slots=True)
class LineChart:
    title: str
    x: Sequence[float] | Sequence[str]
    y: Values
    backdrop: Values = ()  # drawn faintly behind y
    band: Sequence[Interval | None] = ()
    reference: float | None = None
    is_tuning: bool = False  # x is a few values of a constant, on a log scale
    inner_bands: Sequence[Sequence[Interval | None]] = ()  # they make a fan of `band`
    divides: Sequence[Divide] = ()  # every other regime is shaded, and so is each interval


@dataclass(frozen=True, slots=True)
class GridChart:
    title: str
    rows: Sequence[Sequence[LineChart]]  # each row shares its scale


@dataclass(frozen=True, slots=True)
class ForestRow:
    label: str
    estimate: float
    interval: ConfidenceSet
    coverage: float | None


@dataclass(frozen=True, slots=True)
class ForestChart:
    title: str
    rows: Sequence[ForestRow]
    level: float
    leads: bool  # the first row is the finding


@dataclass(frozen=True, slots=True)
class DensityChart:
    title: str
    curves: Sequence[tuple[list[float], list[float]] | None]  # in the order of the section's legend


@dataclass(frozen=True, slots=True)
class ScatterChart:
    """Points in groups, which take the colours of the section's legend."""

    title: str
    x: Sequence[float] | Sequence[str]  # labels of periods make a path, whose points are joined
    y: Sequence[float]
    groups: Sequence[int]
    fitted: Sequence[float] = ()  # drawn as a line through each group
    references: Sequence[float] = (0,)  # horizontal lines


Chart = LineChart | ForestChart | DensityChart | GridChart | ScatterChart


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    text: str = ""
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    legend: Sequence[str] = ()
    notes: Sequence[str] = ()
    caution: str = ""  # every format must show this with the tables
    is_detail: bool = False  # left out of the terminal


@dataclass(frozen=True, slots=True)
class Outline:
    kind: str
    headline: str
    facts: Mapping[str, str]
    sections: Sequence[Section]
    records: Iterable[Row]  # the CSV: read once, and every row has the same keys
    summary: str = ""
    details: Sequence[str] = ()  # paragraphs that follow the summary
    verdict: str = ""
    equation: str = ""
    key_figures: Mapping[str, str] = field(default_factory=dict)
    paper: Sequence[PaperTable] = ()  # for LaTeX, Markdown and xlsx
    # The registry fills in these two, which every answer has.
    warnings: Sequence[str] = ()
    suggestions: Sequence[Suggestion] = ()
