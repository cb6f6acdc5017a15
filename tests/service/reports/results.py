"""Results for the tests of what people read, each computed once."""

from functools import cache
from html.parser import HTMLParser

import numpy as np

from cointegrate.service.http.negotiation import represent
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS

NAMES = ("<b>=A1</b>", "=1+1 $x$ a|b a_b% *c* [d](e) \\f &g; 收入")


def run(name, fields):
    operation = (OPERATIONS | CHUNKED)[name]
    request = operation.request.model_validate(fields)
    if name in OPERATIONS:
        return operation.run(request)
    return operation.combine(request, lambda index: operation.run_chunk(request, index))


@cache
def awkward(name):
    """The operation on a cointegrated pair whose names and labels look like markup."""
    steps, noise = np.random.default_rng(0).standard_normal((2, 60))
    series = dict(zip(NAMES, [(2 * steps.cumsum() + noise).tolist(), steps.cumsum().tolist()], strict=True))
    fields = {"series": series, "index": [f"<b>$r{row}$" for row in range(60)]}
    if "units" in OPERATIONS[name].request.model_fields:
        steps, noise = np.random.default_rng(0).standard_normal((2, 8, 60))
        columns = [2 * steps.cumsum(axis=1) + noise, steps.cumsum(axis=1)]
        fields["series"] = {key: each.ravel().tolist() for key, each in zip(NAMES, columns, strict=True)}
        fields |= {"index": fields["index"] * 8, "units": [f"<b>{row // 60}" for row in range(480)]}
    options = {
        "calibrate": {"methods": ["ols", "taols"], "replications": 50},
        "monitor": {"calibration_end": fields["index"][39]},
    }
    return run(name, fields | options.get(name, {}))


@cache
def of_example(name):
    return run(name, OPERATIONS[name].request.model_json_schema()["examples"][0])


@cache
def study():
    return run("study", {"name": "marmol-1", "replications": 60})


def written(result, media_type):
    return represent(result, media_type).body.decode()


class Page(HTMLParser):
    """The tags of a page, the text in each, and its tables' rows."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts, self.rows = [], [], [], []
        self._in_cell = False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        if data.strip():
            self.texts.append((self.tags[-1], data.strip()))
        if self._in_cell:
            self.rows[-1][-1] += data

    def text(self, tag=None):
        return [text for within, text in self.texts if tag in (None, within)]
