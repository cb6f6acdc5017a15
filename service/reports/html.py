"""An outline as one self-contained HTML page."""

import re
from functools import cache
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from cointegrate.service.reports.cells import as_grid
from cointegrate.service.reports.outline import Outline
from cointegrate.service.reports.suggestions import as_json, as_python
from cointegrate.service.settings import VERSION

if TYPE_CHECKING:
    from jinja2 import Environment

_VERDICTS = {
    "cointegrated": "Cointegrated",
    "no_evidence": "No evidence",
    "inconclusive": "Inconclusive",
    "not_applicable": "Not applicable",
}


@cache
def templates(*packages: str) -> "Environment":
    """The report's own templates, and those of other `packages`."""
    from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name) for name in (*packages, "cointegrate.service.reports")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(prose=_prose, as_json=as_json, as_python=as_python)
    return environment


def _prose(text: str) -> Markup:
    """Messages put the names of options in backticks, alone or with a value as in JSON."""
    return Markup(re.sub(r"`([a-z_]+|&#34;[a-z_]+&#34;: [^`]+)`", r"<code>\1</code>", str(escape(text))))


def as_fragment(outline: Outline) -> str:
    """The finding and the main tables, in the style of the notebook that shows them."""
    return templates().get_template("notebook.html").render(outline=outline, as_grid=as_grid)


def as_html(outline: Outline) -> str:
    from cointegrate.service.reports import plots  # matplotlib is slow to load, and most callers want JSON

    template = templates().get_template("report.html")
    return template.render(outline=outline, as_grid=as_grid, plots=plots, verdicts=_VERDICTS, version=VERSION)
