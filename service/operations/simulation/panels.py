"""What a simulation does differently for panel designs."""

from functools import cache
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationInfo, ValidatorFunctionWrapHandler

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.estimators.registry import Method
from cointegrate.engine.hypothesis.registry import Test
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.estimators.registry import PanelMethod
from cointegrate.engine.panel.hypothesis.registry import PanelTestOption
from cointegrate.engine.panel.replication import PanelCell

_KINDS: dict[str | None, Any] = {"methods": (Method, PanelMethod), "tests": (Test, PanelTestOption)}


@cache
def _reader(field: str | None, is_panel: bool) -> TypeAdapter[Any]:
    kind = _KINDS[field][is_panel]
    items: Any = Annotated[list[kind], Field(max_length=200)]  # type: ignore[valid-type]
    return TypeAdapter(items)


def of_their_kind(value: Any, _: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    """Read methods or tests as those of the designs, since `iv_ecm` names one of each kind."""
    if "designs" not in info.data:  # they are at fault already, and their kind is unknown
        return []
    kinds = {isinstance(design, PanelDesign) for design in info.data["designs"]}
    if len(kinds) > 1:
        raise ValueError(
            "panel designs take methods and tests of their own, so run them in a separate request"
        )
    return _reader(info.field_name, kinds.pop()).validate_python(value)


def panel_cell(design: PanelDesign, trend: str | None, *settings: Any) -> PanelCell:
    if trend not in (None, "c", "ct"):
        detail = f'A panel design takes `trend` "c" or "ct", not "{trend}".'
        raise InputError("invalid_option", detail, "trend")
    return PanelCell(design, "ct" if trend == "ct" else "c", *settings)
