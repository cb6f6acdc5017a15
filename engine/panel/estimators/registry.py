"""Every panel estimator, as one tagged union."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType

from cointegrate.engine.core.options import by_name
from cointegrate.engine.panel.estimators.bewley import PooledBewley
from cointegrate.engine.panel.estimators.mean_group import MeanGroup
from cointegrate.engine.panel.estimators.pooled import DynamicFixedEffects, PooledMeanGroup
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.estimators.static import (
    CceMeanGroup,
    CcePooled,
    GroupDols,
    GroupFmols,
    PooledDols,
    PooledFmols,
)

AnyPanelMethod = (
    PooledBewley
    | RobustMeanGroup
    | MeanGroup
    | PooledMeanGroup
    | DynamicFixedEffects
    | GroupFmols
    | PooledFmols
    | GroupDols
    | PooledDols
    | CceMeanGroup
    | CcePooled
)
PanelMethod = TypeAliasType(
    "PanelMethod", Annotated[AnyPanelMethod, Field(discriminator="name"), by_name(AnyPanelMethod)]
)
