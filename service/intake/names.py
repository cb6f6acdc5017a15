"""Match the names in a request to its series, where they are not spelt exactly."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from cointegrate.engine.core.errors import Note
from cointegrate.service.roles import KEYED_BY_SERIES, LISTING_SERIES
from cointegrate.service.tables.origins import Origin

_TERM = re.compile(r"const|trend.*|(?:season|break|outlier)_.*|deterministic/.*")
_WORD = re.compile(r"\w+")
_MOST_COMPARISONS = 500_000


def words_in(value: Any) -> Iterator[str]:
    """Every key and every text in a request's options."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from words_in(item)


def match_names(
    options: dict[str, Any], series: Collection[str], origins: Mapping[str, Origin], notes: list[Note]
) -> dict[str, Any]:
    """The options, with each name that fits exactly one series replaced by it. The rest are refused later."""
    given = [options.get(field) for field in LISTING_SERIES]
    if isinstance(options.get("transform"), dict):
        given.append(list(options["transform"]))
    if isinstance(options.get("null"), dict):
        given.append([name for name in options["null"] if not _TERM.fullmatch(name)])
    unknown = [name for name in dict.fromkeys(words_in(given)) if name not in series]
    if len(unknown) * len(series) > _MOST_COMPARISONS:
        return options
    matches = {name: found for name in unknown if (found := _match(name, series, origins))}
    if not matches:
        return options
    shown = ", ".join(f"{name!r} as {found!r}" for name, found in list(matches.items())[:10])
    notes.append(Note("names_matched", f"Took {shown}{' and more' * (len(matches) > 10)}.", "info"))
    return {field: _renamed(field, value, matches) for field, value in options.items()}


def _renamed(field: str, value: Any, matches: dict[str, str]) -> Any:
    holds_names = field in LISTING_SERIES or field in KEYED_BY_SERIES
    if isinstance(value, list):
        return [_renamed(field, item, matches) for item in value]
    if isinstance(value, dict) and holds_names and field != "instruments":
        return {matches.get(key, key): item for key, item in value.items()}
    if isinstance(value, dict):
        return {key: _renamed(key, item, matches) for key, item in value.items()}
    return (
        matches.get(value, value)
        if isinstance(value, str) and holds_names and field != "transform"
        else value
    )


def _plain(name: str) -> str:
    """Real_GDP and real GDP as `real gdp`."""
    return re.sub(r"[\s_]+", " ", name.casefold()).strip()


def _match(name: str, series: Collection[str], origins: Mapping[str, Origin]) -> str | None:
    """The closest kind of likeness decides. Of a file's price bars, the close stands for all."""
    wanted = _plain(name)
    if not wanted or len(wanted) > 300:
        return None
    as_word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")
    as_part = re.compile(rf"(?<!\d){re.escape(wanted)}(?!\d)")  # m1 is no part of m12
    words = set(_WORD.findall(wanted))

    def other_names(each: str) -> list[str]:
        if (origin := origins.get(each)) is None:
            return []
        stem = origin.title.rsplit(".", 1)[0]
        return list(map(_plain, (origin.title, stem, f"{stem} {each}", *origin.aliases)))

    likenesses: list[Callable[[str], object]] = [
        lambda each: _plain(each) == wanted,
        lambda each: wanted in other_names(each),
        lambda each: as_word.search(_plain(each)),
        lambda each: len(wanted) > 2 and as_part.search(_plain(each)),
        lambda each: len(wanted) > 1 and any(map(as_word.search, other_names(each))),
        lambda each: (
            len(words) > 1 and words <= set(_WORD.findall(" ".join([_plain(each), *other_names(each)])))
        ),
    ]
    for is_like in likenesses:
        if found := list(filter(is_like, series)):
            if len(found) > 1 and all(each in origins for each in found):
                found = [each for each in found if origins[each].is_default]
            return found[0] if len(found) == 1 else None
    return None
