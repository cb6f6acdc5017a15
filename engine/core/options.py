"""The base of every option model, and the tagged unions that list them."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Seed = Annotated[int, Field(ge=0, le=2**53, description="Seed of the random draws.")]
Order = Annotated[int, Field(ge=0, le=1_000_000)]
# A request may also give these by name. The service lists them in order before the engine sees them.
OrderList = Annotated[
    tuple[Order, ...],
    BeforeValidator(lambda orders: orders, json_schema_input_type=tuple[Order, ...] | dict[str, Order]),
]
Number = Annotated[float, Field(ge=-1e100, le=1e100)]


def _describe_tag(schema: dict[str, Any]) -> None:
    if tag := schema["properties"].get("name"):
        tag.setdefault("description", "Names this choice among those of its kind.")


class Options(BaseModel):
    """Frozen, hashable settings that refuse unknown fields."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        populate_by_name=True,
        serialize_by_alias=True,
        json_schema_extra=_describe_tag,
    )

    def resolved(self, choices: Mapping[str, Any]) -> dict[str, Any]:
        """These options as JSON, with the automatic `choices` of the first replication filled in."""
        return _overlay(self.model_dump(mode="json"), choices)


def _overlay(options: dict[str, Any], choices: Mapping[str, Any]) -> dict[str, Any]:
    for key, choice in choices.items():
        if isinstance(choice, Mapping):
            options[key] = _overlay(options.get(key) or {}, choice)
        else:
            options[key] = choice.flat[0].item() if isinstance(choice, np.ndarray | np.generic) else choice
    return options


def by_name(union: Any) -> BeforeValidator:
    """Let a bare string stand for the member of a tagged union with that name and its defaults."""
    names: Any = tuple(member.model_fields["name"].default for member in get_args(union))
    literal: Any = Literal
    return BeforeValidator(
        lambda value: {"name": value} if isinstance(value, str) else value,
        json_schema_input_type=Annotated[union, Field(discriminator="name")] | literal[names],
    )
