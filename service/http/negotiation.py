"""Choose a result's representation by the Accept header, for analysis routes and job results alike."""

import re
from collections.abc import Callable
from functools import lru_cache

from pydantic import BaseModel
from python_multipart.multipart import parse_options_header
from starlette.responses import Response

from cointegrate.service.documents import to_json
from cointegrate.service.operations.loading import outline_of
from cointegrate.service.problems import Refusal
from cointegrate.service.reports.html import as_html
from cointegrate.service.reports.latex import as_latex
from cointegrate.service.reports.markdown import as_markdown
from cointegrate.service.reports.records import as_csv
from cointegrate.service.reports.workbook import XLSX, as_xlsx

_JSON = "application/json"
WRITERS: dict[str, Callable[..., str | bytes]] = {
    "text/html": as_html,
    "text/csv": as_csv,
    "text/markdown": as_markdown,
    "application/x-latex": as_latex,
    "text/x-tex": as_latex,
    XLSX: as_xlsx,
}
_PAPER = re.compile(r'; *paper="?([\w-]+)')  # as in `application/x-latex; paper=estimates`
VARY = {"Vary": "Accept"}


@lru_cache(64)
def _choose(accept: str) -> str | None:
    """The highest q wins, then a type that is named over a wildcard, then the one named first."""
    ranges: dict[str, tuple[float, int]] = {}
    for position, part in enumerate((accept.strip() or "*/*").lower().split(",")[:100]):
        kind, parameters = parse_options_header(part.encode("ascii", "replace"))
        try:
            ranges.setdefault(kind.decode().strip(), (float(parameters.get(b"q", 1)), position))
        except ValueError:
            continue

    def rank(offer: str) -> tuple[float, int, int]:
        for vagueness, pattern in enumerate((offer, offer.partition("/")[0] + "/*", "*/*")):
            if pattern in ranges:
                return ranges[pattern][0], -vagueness, -ranges[pattern][1]
        return 0, 0, 0

    best = max([_JSON, *WRITERS], key=rank)
    return best if rank(best)[0] > 0 else None


def wants_json(accept: str) -> bool:
    """A job's result is then sent as stored, without being read into a model."""
    return _choose(accept) == _JSON


def represent(result: BaseModel, accept: str) -> Response:
    """Runs off the event loop, perhaps in another process."""
    if (chosen := _choose(accept)) is None:
        detail = f"No format suits that `Accept` header. Ask for one of {', '.join([_JSON, *WRITERS])}."
        raise Refusal(406, "not_acceptable", detail, headers=VARY)
    paper = _PAPER.findall(accept)[:1] if WRITERS.get(chosen) in (as_latex, as_markdown) else []
    body = to_json(result) if chosen == _JSON else WRITERS[chosen](outline_of(result), *paper)
    return Response(body, headers=VARY, media_type=chosen)
