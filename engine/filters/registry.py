"""Every filter, as one tagged union."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType

from engine.core.options import by_name
from engine.filters.band_pass import BaxterKing, ChristianoFitzgerald
from engine.filters.fractional import FractionalDifference
from engine.filters.hamilton import Hamilton
from engine.filters.hodrick_prescott import BoostedHodrickPrescott, HodrickPrescott, OneSidedHodrickPrescott
from engine.filters.local_level import LocalLevel

AnyFilter = (
    HodrickPrescott
    | OneSidedHodrickPrescott
    | BoostedHodrickPrescott
    | LocalLevel
    | Hamilton
    | BaxterKing
    | ChristianoFitzgerald
    | FractionalDifference
)
Filter = TypeAliasType("Filter", Annotated[AnyFilter, Field(discriminator="name"), by_name(AnyFilter)])
