"""Turn pydantic's errors into a few plain sentences, each with a JSON pointer."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache, reduce
from itertools import islice
from operator import getitem
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cointegrate.service.problem_schema import FieldError
from cointegrate.service.problems import Refusal

ModelT = TypeVar("ModelT", bound=BaseModel)
Path = tuple[str | int, ...]

_MOST_READ, _MOST_LISTED, _MOST_SPELLED_OUT = 200, 20, 3


def validate(model: type[ModelT], document: Any) -> ModelT:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = error.errors(include_url=False)
        raise invalid_request(faults, document, model) from None


def invalid_request(
    faults: Iterable[Mapping[str, Any]], document: Any, model: type[BaseModel] | None = None
) -> Refusal:
    by_path: dict[Path, list[Mapping[str, Any]]] = {}
    for fault in islice(faults, _MOST_READ):
        by_path.setdefault(_path(fault, document), []).append(fault)
    # Every branch of a union complains; the one that got furthest is the one that the caller meant.
    parents = {path[:length] for path in by_path for length in range(len(path))}
    errors = [
        FieldError(
            pointer=_pointer(path),
            detail=_sentence(path, by_path[path], _fields_beside(path, document, model)),
        )
        for path in by_path
        if path not in parents
    ][:_MOST_LISTED]
    detail = " ".join(error.detail for error in errors[:_MOST_SPELLED_OUT])
    if len(errors) > _MOST_SPELLED_OUT:
        detail += " See `errors` for more."
    return Refusal(422, "invalid_request", detail, errors=errors)


def _path(fault: Mapping[str, Any], document: Any) -> Path:
    """Follow the location through the document, skipping the union tags and validators that it lacks."""
    path: list[str | int] = []
    node, just_entered = document, False
    for position, step in enumerate(fault["loc"], 1):
        is_last = position == len(fault["loc"])
        # A tag can equal one of its own options, as in {"name": "lags", "lags": 2}.
        is_tag = just_entered and isinstance(node, dict) and node.get("name") == step and not is_last
        just_entered = False
        in_object = isinstance(node, dict) and step in node and not is_tag
        if in_object or (isinstance(node, list) and isinstance(step, int) and step < len(node)):
            path.append(step)
            node, just_entered = node[step], True
        elif is_last and fault["type"] == "missing":
            path.append(step)
    return tuple(path)


def _pointer(path: Path) -> str:
    return "".join("/" + str(step)[:100].replace("~", "~0").replace("/", "~1") for step in path)


def _sentence(path: Path, faults: list[Mapping[str, Any]], known_fields: Iterable[str]) -> str:
    subject = f"`{_pointer(path)[1:]}`" if path else "The request"
    first = faults[0]
    match first["type"]:
        case "missing":
            return f"{subject} is required; add it."
        case "extra_forbidden":
            name = str(path[-1])[:100] if path else ""
            similar = get_close_matches(name, set(known_fields) - {name}, n=1, cutoff=0.7)
            remedy = f"did you mean `{similar[0]}`?" if similar else "remove it, or see /docs for the fields."
            return f"{subject} is not a known field here; {remedy}"
        case "union_tag_invalid":
            tag, tags = first["ctx"]["tag"][:60], first["ctx"]["expected_tags"]
            return f"{subject} has the unknown name {tag!r}; choose one of {tags}."
        case "union_tag_not_found":
            return f"{subject} should be a name, or an object with a `name`."
        case "value_error" | "assertion_error":
            return f"{subject} is not usable: {str(first['ctx']['error'])[:300].rstrip('.')}."
    wishes = dict.fromkeys(_wish(fault) for fault in faults)
    given = first.get("input")
    shown = f", not {_abridged(given)}" if isinstance(given, str | int | float | None) else ""
    return f"{subject} should {' or '.join(wishes)}{shown}."


def _wish(fault: Mapping[str, Any]) -> str:
    if fault["type"] in ("model_type", "model_attributes_type", "dict_type", "dataclass_type"):
        return "be an object"
    if fault["type"] in ("list_type", "tuple_type"):
        return "be an array"
    message: str = fault["msg"].partition(", unable to")[0].replace(" after validation", "")
    return message.partition(" should ")[2] or f"be valid ({message})"


def _abridged(value: str | float | None) -> str:
    return repr(value[:40]) if isinstance(value, str) else "null" if value is None else str(value).lower()


def _fields_beside(path: Path, document: Any, model: type[BaseModel] | None) -> list[str]:
    """The known fields of the object that holds `path`, where that is the request or a tagged option."""
    if model is None or not path:
        return []
    holder = reduce(getitem, path[:-1], document)
    tag = holder.get("name") if isinstance(holder, dict) and len(path) > 1 else None
    return _fields_by_tag(model).get(str(tag) if len(path) > 1 else None, [])


@cache
def _fields_by_tag(model: type[BaseModel]) -> dict[str | None, list[str]]:
    schema = model.model_json_schema()
    fields: dict[str | None, list[str]] = {None: list(schema["properties"])}
    for part in schema.get("$defs", {}).values():
        if tag := part.get("properties", {}).get("name", {}).get("const"):
            fields.setdefault(tag, []).extend(part["properties"])
    return fields
