"""What all results can do. Their fields are in `generated/results.py`.

The service's own schemas would load the engine, and would refuse whatever a later release adds.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd
from pydantic import ValidationError

from cointegrate.service.client.answer_frames import FRAMES
from cointegrate.service.client.indexes import on_index
from cointegrate.service.client.note import Note
from cointegrate.service.client.parts import Model
from cointegrate.service.client.paths import paths_at
from cointegrate.service.client.streams import printable
from cointegrate.service.operations.base import Json
from cointegrate.service.reports.latex import as_latex
from cointegrate.service.reports.markdown import as_markdown
from cointegrate.service.reports.outline import LineChart, Outline
from cointegrate.service.reports.paper import PaperName
from cointegrate.service.reports.records import flat_fields
from cointegrate.service.reports.workbook import as_xlsx

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Printout(str):
    """Text that a notebook or a prompt shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


class Summary(str):
    """A result in words. Call it for the same with the main tables."""

    whole: Callable[[], str]

    def __call__(self) -> str:
        return Printout(self.whole())

    def __reduce__(self) -> Any:
        return str, (str(self),)


class Result(Model):
    """An answer of the service. Each of its JSON fields is an attribute."""

    warnings: list[Note]
    """What to know before relying on this answer."""

    _operation: ClassVar[str | None] = None
    _index: "pd.Index[Any] | None" = None

    def model_post_init(self, index: Any) -> None:
        self._index = index

    @property
    def summary(self) -> Summary:
        """`summary()` gives the finding and the main tables as text. Uncalled, it is any `summary` field."""
        summary = Summary((self.model_extra or {}).get("summary") or self)
        summary.whole = self.__str__
        return summary

    def to_dict(self) -> Json:
        """The whole answer as plain JSON values."""
        return self.model_dump(mode="json", exclude_unset=True)

    def to_frame(self) -> pd.DataFrame:
        """The main table of the answer."""
        if self._operation in FRAMES:
            return FRAMES[self._operation](self.to_dict())
        return pd.DataFrame(dict(flat_fields(record)) for record in self._outline().records)

    def to_pandas(self, field: str) -> "pd.Series[float] | pd.DataFrame":
        """A field that runs along time, such as `residuals` or `forecast/y/mean`, on the data's own index."""
        if getattr(self, field, "") is None:
            raise ValueError(f"This result holds no series {field!r}. Ask for it with include=[{field!r}].")
        paths = paths_at(self.to_dict(), field)
        return paths if self._index is None else on_index(paths, self._index)

    def to_latex(self, paper: PaperName | None = None) -> str:
        """The tables, or only one of those for a paper, for a document that uses booktabs and longtable."""
        return as_latex(self._outline(), paper)

    def to_markdown(self, paper: PaperName | None = None) -> str:
        """The report's text and tables, or only one of the tables for a paper."""
        return as_markdown(self._outline(), paper)

    def to_excel(self, path: str | Path) -> None:
        """Write the tables to an xlsx workbook."""
        Path(path).write_bytes(as_xlsx(self._outline()))

    def to_html(self) -> str:
        """The whole report, as a self-contained page."""
        from cointegrate.service.reports.html import as_html

        return as_html(self._outline())

    def plot(self) -> "Figure":
        """The report's charts in one matplotlib figure, with the residuals if they were included."""
        from cointegrate.service.reports.figure import as_figure

        fields = dict(self)
        residuals = fields.get("residuals")
        extra = (
            [LineChart("Residuals", fields["index"], residuals, reference=0)]
            if isinstance(residuals, list)
            else []
        )
        return as_figure(self._outline(), extra)

    def __str__(self) -> str:
        from cointegrate.service.reports.terminal import as_text

        with suppress(NotImplementedError):
            return printable(as_text(self._outline()))
        return repr(self)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str | None:
        from cointegrate.service.reports.html import as_fragment

        with suppress(NotImplementedError):
            return as_fragment(self._outline())
        return None

    def __eq__(self, other: object) -> bool:
        """By the answer alone, whatever the data's index."""
        return isinstance(other, Result) and self.to_dict() == other.to_dict()

    def _outline(self) -> Outline:
        from cointegrate.service.operations.loading import outline_of, work_named

        with suppress(ValidationError):
            if self._operation:
                response = work_named(self._operation).response
                return outline_of(response.model_validate(self.to_dict(), extra="ignore"))
        raise NotImplementedError("This result holds something that a later release added. Use to_dict().")
