"""What the page shows of a file: each series as a small plot, and the role that a request would give it."""

from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
import orjson
import pandas as pd
from fastapi import Response
from pydantic import create_model

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.engine.core.errors import InputError
from cointegrate.service.intake.payload import Payload
from cointegrate.service.operations.analyze.terms import analysis_roles
from cointegrate.service.operations.prepare import assign_roles
from cointegrate.service.operations.registry import OPERATIONS

_WITHOUT_Y = ("screen", "filter")
_MOST_UNITS_DRAWN, _POINTS_IN_ALL = 30, 100_000
_MOVE, _LINE = "M{:.0f} {:.0f}h0", "L{:.0f} {:.0f}"  # h0 shows a value between two gaps as a dot


def preview(operation: str, payload: Payload) -> Response:
    """The file goes through the operation's own intake, so the page needs no defaults of its own."""
    request, notes = payload.as_analysis(_unfinished_request(operation))
    units = list(getattr(request, "units", []))
    table = request if units else payload.as_table()  # a request holds only the series that it uses
    length = len(next(iter(table.series.values())))
    rows, roles = _rows(list(table.index or []), units or [""] * length), _default_roles(operation, request)
    stretches = _stretches(rows, _POINTS_IN_ALL // len(table.series))
    series = [
        {"name": name, "role": roles.get(name, "")} | _sketch(np.array(values, float), rows, stretches)
        for name, values in table.series.items()
    ]
    document = {
        "rows": length,
        "span": rows.period.iloc[[0, -1]].tolist(),
        "units": list(dict.fromkeys(units)),
        "series": series,
        "notes": notes,
    }
    return Response(orjson.dumps(document), media_type="application/json")


@cache
def _unfinished_request(operation: str) -> Any:
    """The operation's request with no option required, since a file is read before the form is filled."""
    model = OPERATIONS[operation].request
    required = [name for name, field in model.model_fields.items() if field.is_required()]
    optional: Any = {name: (Any, None) for name in required if name not in ("series", "units")}
    return create_model(model.__name__, __base__=model, **optional) if optional else model


def _default_roles(operation: str, request: Any) -> dict[str, str]:
    if operation in _WITHOUT_Y:
        return dict.fromkeys(request.series, "x")
    roles = assign_roles(request, fewest_x=0)
    if operation == "analyze":
        with suppress(InputError):  # a single series, which running will explain
            roles, _ = analysis_roles(request)
    return {roles.y: "y"} | dict.fromkeys(roles.x, "x") | dict.fromkeys(roles.exog, "exog")


def _rows(index: list[str], units: list[str]) -> pd.DataFrame:
    """Each row's unit, period and place from left to right, oldest first."""
    rows = pd.DataFrame({"unit": units})
    rows["period"] = index or (rows.groupby("unit").cumcount() + 1).astype(str)
    # A panel's rows may come in any order. Padded, numbers sort as dates do.
    times = pd.factorize(rows.period.str.rjust(40), sort=True)[0] if any(units) else np.arange(len(rows))
    return rows.assign(place=times / max(times.max(), 1)).sort_values("place", kind="stable")


def _stretches(rows: pd.DataFrame, points: int) -> list[list[IntArray]]:
    """For each unit that is drawn, its rows in runs that get two points each."""
    lines = [own.index.to_numpy() for _, own in islice(rows.groupby("unit", sort=False), _MOST_UNITS_DRAWN)]
    count = int(np.clip(points / (2 * len(lines)), 5, 200))
    return [np.array_split(line, min(count, len(line))) for line in lines]


def _sketch(values: Array, rows: pd.DataFrame, stretches: list[list[IntArray]]) -> dict[str, Any]:
    """The gaps, one unit's first and last values, and an SVG path in a box of 1000 by 100."""
    checkpoint()
    absent = np.isnan(values)
    if (present := rows[~absent[rows.index]]).empty:
        return {"missing": len(values), "ends": [], "path": ""}
    ends = present[present.unit == present.unit.iloc[0]].iloc[[0, -1]].drop_duplicates()
    low, high = np.nanmin(values) / 2, np.nanmax(values) / 2  # halves, whose difference cannot overflow
    across = 1000 * rows.place.sort_index().to_numpy()
    down = 100 * ((high - values / 2) / (high - low)) if high > low else np.full(len(values), 50)
    steps = []
    for line in stretches:
        step = _MOVE
        for stretch in line:
            if not len(seen := stretch[~absent[stretch]]):
                step = _MOVE
                continue
            # Keeping both extremes lets an outlier survive the thinning.
            for row in seen[sorted({values[seen].argmin(), values[seen].argmax()})]:
                steps.append(step.format(across[row], down[row]))
                step = _LINE
    return {
        "missing": int(absent.sum()),
        "ends": [[f"{ends.unit[row]} {ends.period[row]}".strip(), float(values[row])] for row in ends.index],
        "path": "".join(steps),
    }
