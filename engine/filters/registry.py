"""Every filter, as one tagged union."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType

from cointegrate.engine.core.options import by_name
from cointegrate.engine.filters.band_pass import BaxterKing, ChristianoFitzgerald
from cointegrate.engine.filters.fractional import FractionalDifference
from cointegrate.engine.filters.hamilton import Hamilton
from cointegrate.engine.filters.hodrick_prescott import (
    BoostedHodrickPrescott,
    HodrickPrescott,
    OneSidedHodrickPrescott,
)
from cointegrate.engine.filters.local_level import LocalLevel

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
