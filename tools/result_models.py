"""The source of the client's result classes: the response models, without their engine or their strictness."""

import json
import keyword
import types
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, JsonValue, TypeAdapter
from pydantic.fields import FieldInfo

from cointegrate.engine.core.errors import Note, Suggestion
from cointegrate.engine.core.options import Options
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS

_OPERATION_OF = {each.response: name for name, each in (OPERATIONS | CHUNKED).items()}
# The first release gave these parts as pydantic models, and all others as dicts. Both stay what they were.
_MODELS = {"Coefficient", "FailedEstimate", "Pair", "Relation", "Slope"}
_OF_EVERY_RESULT = {"warnings", "summary"}


class _Writer:
    def __init__(self) -> None:
        self.classes: dict[type, str] = {}

    def annotation(self, kind: Any, *, in_record: bool) -> str:
        """A Literal is widened to its type, so that a choice which a later release adds still parses."""
        if kind is JsonValue:
            return "Any"
        if kind is Suggestion:
            return "Suggestion"
        kind = getattr(kind, "__value__", kind)  # a named alias
        origin, arguments = get_origin(kind), get_args(kind)
        if origin is Annotated:
            return self.annotation(arguments[0], in_record=in_record)
        if origin is Literal:
            return " | ".join(dict.fromkeys(type(each).__name__ for each in arguments))
        if origin in (Union, types.UnionType, list, dict, tuple):
            inner = [
                "..." if each is ... else self.annotation(each, in_record=in_record) for each in arguments
            ]
            if origin in (Union, types.UnionType):
                return " | ".join(dict.fromkeys(inner))
            if origin is tuple and in_record:
                return f"list[{inner[0]}]"
            return f"{origin.__name__}[{', '.join(inner)}]"
        if kind in (str, int, float, bool, Note, types.NoneType):
            return "None" if kind is types.NoneType else str(kind.__name__)
        if isinstance(kind, type) and issubclass(kind, Options):
            return "TaggedOptions" if "name" in kind.model_fields else "Record"
        return self.declare(kind) if isinstance(kind, type) and issubclass(kind, BaseModel) else "Any"

    def declare(self, model: type[BaseModel]) -> str:
        if model not in self.classes:
            self.classes[model] = ""  # a model may hold itself
            source = self._source(model)
            del self.classes[model]  # so that it follows the classes that it names
            self.classes[model] = source
        return model.__name__

    def _source(self, model: type[BaseModel]) -> str:
        parent = next((each for each in model.__mro__[1:] if each in _OPERATION_OF), None)
        if parent:
            base, inherited = self.declare(parent), {*parent.model_fields}
        elif model in _OPERATION_OF:
            base, inherited = "Result", _OF_EVERY_RESULT
        else:
            base, inherited = ("Model", set()) if model.__name__ in _MODELS else ("Record", {*dir(dict)})
        lines = [f"_operation = {_OPERATION_OF[model]!r}"] if model in _OPERATION_OF else []
        for name, field in model.model_fields.items():
            key = field.alias or name
            if key not in inherited and not keyword.iskeyword(key):
                lines += self._field(key, field, in_record=base == "Record")
        return f"class {model.__name__}({base}):\n" + "".join(f"    {line}\n" for line in lines or ["pass"])

    def _field(self, name: str, field: FieldInfo, *, in_record: bool) -> list[str]:
        kind = self.annotation(field.annotation, in_record=in_record)
        line = f"{name}: {kind}"
        if not in_record and not field.is_required():  # an older service leaves it out
            default = field.get_default(call_default_factory=True)
            is_plain = isinstance(default, str | int | float | None) or default in ([], {})
            line += f" = {default!r}" if is_plain else f"{'' if kind.endswith('None') else ' | None'} = None"
        return [line, f'""{json.dumps(field.description or "", ensure_ascii=False)}""']


def note_module() -> str:
    """Apart from the rest, since `Result` itself needs it. All of its fields are text."""
    lines = [
        f"    {name}: str{'' if name in ('code', 'message') else ' | None = None'}\n"
        for name in TypeAdapter(Note).json_schema(mode="serialization")["properties"]
    ]
    return "from cointegrate.service.client.parts import Model\n\nclass Note(Model):\n" + "".join(lines)


def results_module() -> str:
    writer = _Writer()
    names = {name: writer.declare(model) for model, name in _OPERATION_OF.items()}
    head = '''from __future__ import annotations

from typing import Any

from cointegrate.service.client.note import Note
from cointegrate.service.client.parts import Model, Record
from cointegrate.service.client.results import Result

class TaggedOptions(Record):
    """A method, test, filter or design, with its options."""

    name: str

class Suggestion(Record):
    """Something to try next. Pass its `options` as keywords."""

    reason: str
    options: dict[str, Any]
    route: str | None
'''
    table = ", ".join(f"{name!r}: {model}" for name, model in names.items())
    return "\n".join([head, *writer.classes.values(), f"RESULTS: dict[str, type[Result]] = {{{table}}}\n"])
