"""The source of a typed method and a function for each operation."""

import keyword
import textwrap
from typing import Any

from cointegrate.service.intake.query import DATA_FIELDS
from cointegrate.service.operations.base import Json, Operation
from cointegrate.service.operations.registry import OPERATIONS

_PLAIN = {
    "string": "str",
    "integer": "int",
    "number": "float",
    "boolean": "bool",
    "object": "Mapping[str, Any]",
}
_DATA = "A DataFrame with the dates as its index, a mapping from name to values, or a file's path."


def _alternatives(part: Json, definitions: Json) -> list[Json]:
    if "$ref" in part:
        return _alternatives(definitions[part["$ref"].rpartition("/")[2]], definitions)
    branches = part.get("anyOf") or part.get("oneOf") or []
    return [each for branch in branches for each in _alternatives(branch, definitions)] or [part]


def _choices(part: Json) -> list[str]:
    return [each for each in part.get("enum", [part.get("const")]) if isinstance(each, str)]


def described(field: Json, definitions: Json) -> str:
    """The description of a field in a JSON schema, with the words that it takes and its default."""
    text: str = field.get("description", "")
    if words := [
        word for each in _alternatives(field.get("items", field), definitions) for word in _choices(each)
    ]:
        text += f" Takes {', '.join(words)}."
    default = field.get("default")
    defaults = [
        each.get("name") if isinstance(each, dict) else each
        for each in (default if isinstance(default, list) else [default])
    ]
    shown = ", ".join(str(each).lower() for each in defaults if each is not None)
    return f"{text} Default: {shown}." if shown and "efault" not in text else text


def _annotations(part: Json, definitions: Json) -> list[str]:
    """A choice also takes `str`, since a caller may hold it in a variable. The service validates it."""
    found = []
    for each in _alternatives(part, definitions):
        if each.get("type") == "array":
            found.append(f"Iterable[{' | '.join(_annotations(each.get('items', {}), definitions))}]")
        elif each.get("type") != "null":
            found += [f"Literal{_choices(each)!r}"] if _choices(each) else []
            found.append(_PLAIN.get(each.get("type", ""), "Any"))
    return list(dict.fromkeys(found))


def _method(operation: Operation[Any, Any]) -> str:
    schema = operation.request.model_json_schema()
    definitions = schema.get("$defs", {})
    fields = {
        name: field
        for name, field in schema["properties"].items()
        if name not in DATA_FIELDS and not keyword.iskeyword(name)
    }
    parameters = "".join(
        f"{name}: {' | '.join(_annotations(field, definitions))} | None = None, "
        for name, field in fields.items()
    )
    meanings = {"data": _DATA} | {name: described(field, definitions) for name, field in fields.items()}
    meanings["options"] = "How to read a file, such as `sheet` or `date_column`."
    arguments = "\n".join(
        textwrap.fill(f"{name}: {text}", 110, initial_indent=" " * 12, subsequent_indent=" " * 16)
        for name, text in meanings.items()
    )
    result = f"results.{operation.response.__name__}"
    return f'''
    def {_function_name(operation.name)}(self, data: Data, *, {parameters}**options: Any) -> {result}:
        """{operation.summary}.

        Args:
{arguments}
        """
        return self._ask("{operation.name}", {result}, locals())
'''


def _function_name(operation: str) -> str:
    return operation.replace("/", "_")


def operations_module() -> str:
    return """from collections.abc import Iterable, Mapping
from typing import Any, Literal

from cointegrate.service.client.caller import Caller
from cointegrate.service.client.generated import results
from cointegrate.service.client.requests import Data

class Operations(Caller):""" + "".join(map(_method, OPERATIONS.values()))


def functions_module() -> str:
    names = [*map(_function_name, OPERATIONS), "simulate", "study"]
    head = f"from cointegrate.service.client.in_process import InProcess\n\n__all__ = {names}\n\n_HERE = InProcess()\n"
    return head + "".join(f"{name} = _HERE.{name}\n" for name in names)
