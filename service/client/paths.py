"""The parts of an answer that run along time, as a Series or a DataFrame by the answer's own periods."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from cointegrate.service.client.answer_frames import ends
from cointegrate.service.operations.base import Json

Keys = tuple[str | int, ...]


def paths_at(answer: Json, field: str) -> "pd.Series[Any] | pd.DataFrame":
    """One path as a Series. Several are columns, named by the keys that lead from `field` to each.

    A path follows the nearest `index` around it, unless it has periods of its own beside it, as `z_scores_index`.
    """
    found: Any = answer
    periods = None
    for key in field.split("/"):
        if isinstance(found, list):
            found = found[int(key)] if key.isdigit() and int(key) < len(found) else None
        elif isinstance(found, dict):
            periods, found = found.get(f"{key}_index") or _periods_in(found) or periods, found.get(key)
        else:
            found = None
    if found is None:
        raise ValueError(f"This result holds no series {field!r}.")
    if found == [] and periods:  # such as the equilibrium errors at rank zero
        return pd.DataFrame(index=periods)
    if key == "conf_int" and periods and isinstance(found, list) and len(found) == len(periods):
        return pd.Series(found, periods, object, field)
    paths = dict(_paths(found, periods, ()))
    if not paths:
        raise ValueError(f"{field!r} does not run along time.")
    if () in paths:
        return paths[()].loc[lambda path: path.index.notna()].rename(field)
    # Keys of one depth become the levels of the columns. Of several depths, they are joined.
    depths = set(map(len, paths))
    if depths == {1}:
        return pd.DataFrame({keys[0]: path for keys, path in paths.items()})
    if len(depths) == 1:
        return pd.DataFrame(paths)
    return pd.DataFrame({"/".join(map(str, keys)): path for keys, path in paths.items()})


def _periods_in(part: Json) -> list[str] | None:
    """A series may be called `index` too, but it holds numbers."""
    index = part.get("index")
    return index if isinstance(index, list) and index and isinstance(index[0], str) else None


def _paths(found: Any, periods: list[str] | None, keys: Keys) -> Iterator[tuple[Keys, "pd.Series[Any]"]]:
    """Every list in `found` that has a value for each period. A list of intervals gives its two ends."""
    if isinstance(found, dict):
        own = _periods_in(found)
        for key, each in found.items():
            if each is not own:
                yield from _paths(each, own or periods, (*keys, key))
    elif not isinstance(found, list) or periods is None:
        return
    elif keys[-1:] == ("conf_int",) and len(found) == len(periods):
        for end, path in pd.DataFrame(map(ends, found), periods).items():
            yield (*keys[:-1], str(end)), path
    elif any(isinstance(each, list | dict) for each in found):
        for position, each in enumerate(found):
            yield from _paths(each, periods, (*keys, position))
    elif len(found) == len(periods):
        is_text = any(isinstance(each, str) for each in found)
        yield keys, pd.Series(found, periods, None if is_text else float)
