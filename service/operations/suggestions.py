"""Turn the advice of notes and errors into `suggestions` that can be merged into the request as it was sent.

Whoever gives advice writes only the change, such as `{"outliers": ["2020Q2"]}`, and need not know the request.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, ValidationError

from cointegrate.engine.core.errors import InputError, Suggestion
from cointegrate.service.operations.base import Json, Size
from cointegrate.service.settings import RequestLimits

# What mends the data comes before what mends the model, and that before any other option.
_BEST_FIRST = ("missing", "exog", "transform", "seasonal", "outliers", "breaks", "exog_enters", "trend")
_LISTS_THAT_GROW = ("breaks", "outliers", "exog", "exclude_units")
_ROLES = {"y", "x", "exog", "restricted_exog"}
# Options that name or count the series of a role, and would no longer fit if one moved.
_TIED_TO_ROLES = {
    "asymmetric",
    "beta",
    "future",
    "future_exog",
    "instruments",
    "null",
    "orders",
    "restrictions",
}
_DATA = {"series", "index", "units"}
_LONGEST_WAIT = RequestLimits.model_fields["max_request_seconds"].default


def with_suggestions(run: Callable[[Any], Any], size: Callable[[Any], Size]) -> Callable[[Any], Any]:
    """An operation's `run`, whose answer or error gains the suggestions of its notes, after any of its own."""

    def advised(request: BaseModel) -> Any:
        try:
            result = run(request)
        except InputError as error:
            error.suggestions = _fitted_to(request, error.suggestions, size)
            raise
        of_notes = [each for note in result.warnings for each in note.suggestions]
        result.suggestions = _fitted_to(request, [*result.suggestions, *sorted(of_notes, key=_rank)], size)
        return result

    return advised


def _rank(suggestion: Suggestion) -> int:
    if suggestion.route:
        return len(_BEST_FIRST) + 1
    places = [place for place, name in enumerate(_BEST_FIRST) if name in suggestion.options]
    return min(places, default=len(_BEST_FIRST))


def _fitted_to(
    request: BaseModel, advice: Iterable[Suggestion], size: Callable[[Any], Size]
) -> list[Suggestion]:
    """Advice is left out if this request cannot take it, or if it was given already."""
    kept: list[Suggestion] = []
    for suggestion in advice:
        declared = _declared(request)
        if _ROLES & suggestion.options.keys() and _is_tied_to_roles(declared):
            continue
        options = _merged(request, declared, suggestion.options)
        if any((each.options, each.route) == (options, suggestion.route) for each in kept):
            continue
        try:
            changed = _changed(request, declared, options)
            seconds = size(changed).seconds
        except (ValidationError, InputError):
            continue
        needs_a_job = size(request).seconds <= _LONGEST_WAIT < seconds
        if (suggestion.route or changed != request) and not needs_a_job:
            kept.append(replace(suggestion, options=options))
    return kept


def _declared(request: BaseModel) -> Json:
    """The options that the caller sent. A method or test keeps its name, even if it is the default."""
    declared = request.model_dump(mode="json", exclude_unset=True, exclude=_DATA)
    for field, value in request:
        if isinstance(value, BaseModel) and hasattr(value, "name"):
            declared[field] = {"name": value.name} | declared.get(field, {})
    return declared


def _is_tied_to_roles(options: Any) -> bool:
    if isinstance(options, dict):
        return any(
            value and (key in _TIED_TO_ROLES or _is_tied_to_roles(value)) for key, value in options.items()
        )
    return isinstance(options, list) and any(map(_is_tied_to_roles, options))


def _merged(request: BaseModel, declared: Json, change: Json) -> Json:
    """The whole new value of each field that changes, so that a shallow merge loses nothing."""
    options = dict(change)
    for field, value in change.items():
        before = declared.get(field)
        if field in _LISTS_THAT_GROW and before:
            options[field] = before + [item for item in value if item not in before]
        elif field == "transform":
            options[field] = _transforms(_modelled(request, declared), before or "none", value)
        elif isinstance(value, dict) and isinstance(before, dict) and "name" not in value:
            options[field] = before | value
    if declared.get("variables") and {"y", "x"} <= options.keys():
        options["variables"] = [options.pop("y"), *options.pop("x")]
    return options


def _modelled(request: BaseModel, declared: Json) -> list[str]:
    """The series to which a single `transform` applies, and perhaps more if a role is left to its default."""
    names = [name for name in getattr(request, "series", {}) if name not in declared.get("exog", [])]
    named = declared.get("variables") or [declared.get("y"), *(declared.get("x") or [None])]
    if None in named or _is_tied_to_roles(declared):
        return names
    return [*named, *declared.get("restricted_exog", [])]


def _transforms(names: list[str], before: Any, change: Any) -> Any:
    """A map of changes on top of what was declared. A difference follows a log, and replaces nothing else."""
    if not isinstance(change, dict):
        return change
    after = dict(before) if isinstance(before, dict) else dict.fromkeys(names, before)
    for name, kind in change.items():
        earlier = after.get(name, "none")
        after[name] = {"none": "diff", "log": "log_diff"}.get(earlier, earlier) if kind == "diff" else kind
    after = {name: kind for name, kind in after.items() if kind != "none"}
    kinds = set(after.values())
    return kinds.pop() if len(kinds) == 1 and after.keys() == set(names) else after


def _changed(request: BaseModel, declared: Json, options: Json) -> BaseModel:
    """The request with these options, validated without copying the data."""
    no_data: Json = {"series": {name: [] for name in getattr(request, "series", {})}}
    if "units" in type(request).model_fields:
        no_data["units"] = []
    checked = request.model_validate(declared | no_data | options)
    return request.model_copy(update={field: getattr(checked, field) for field in options})
