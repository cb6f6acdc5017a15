"""gretl's XML data files (.gdt) to cells."""

import re
from xml.etree import ElementTree

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.cells import Cells, Limits, as_text, gather_values
from cointegrate.service.tables.dates.sequences import dates_from
from cointegrate.service.tables.formats.binary import reading


def read_gretl(text: str, limits: Limits) -> Cells:
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        detail = "The XML declares entities or defaults, which are not expanded."
        raise InputError("unsupported_format", detail)
    limits.check(text.count("<obs"), text.count("<variable "))
    limits.check_cells(text.count(" ") + 4 * text.count("<"))
    with reading("gretl file"):
        root = ElementTree.fromstring(text.lstrip())
        names = [variable.attrib["name"] for variable in root.iterfind("variables/variable")]
        observations = root.findall("observations/obs")
        words = {
            table.get("owner"): re.findall(r'"((?:[^"\\]|\\.)*)"', table.text or "")
            for table in root.iter("valstrings")
        }
        rows = []
        for each in observations:
            values = (each.text or "").split(None, len(names))
            rows.append([_cell(value, words.get(name)) for name, value in zip(names, values, strict=True)])
        labels = _label_columns(root, [each.get("label", "") for each in observations])
    body = ([*(column[number] for column in labels.values()), *row] for number, row in enumerate(rows))
    return gather_values([[*labels, *names], *body], limits)


def _cell(value: str, words: list[str] | None) -> str:
    """A series of text is stored as numbers, from 1, into a list of words."""
    if value == "NA":
        return ""
    return words[int(float(value)) - 1] if words else as_text(float(value))


def _label_columns(root: ElementTree.Element, labels: list[str]) -> dict[str, list[str]]:
    """The dates that the file's first date and frequency imply, and the units of a panel."""
    count, frequency = len(labels), root.get("frequency", "")
    if root.get("type") == "stacked-time-series":
        length, timing = min(int(frequency), count), next(root.iter("panel-info"), root).attrib
        dates = dates_from(timing.get("time-start", ""), timing.get("time-frequency", ""), length)
        columns = {"panel id": [str(1 + row // length) for row in range(count)]}
        if dates:
            columns["date"] = [dates[row % length] for row in range(count)]
        return columns
    is_dated = root.get("type") == "time-series" and not (all(labels) and frequency in ("5", "6", "7", "52"))
    if is_dated and (dates := dates_from(root.get("startobs", ""), frequency, count)):
        return {"date": dates}
    return {"obs": labels} if all(labels) else {}
