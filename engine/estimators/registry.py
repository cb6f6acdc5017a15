"""Every estimator, as one tagged union."""

from typing import Annotated, get_args

from pydantic import Field
from typing_extensions import TypeAliasType

from cointegrate.engine.core.options import by_name
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.corrections import Known
from cointegrate.engine.estimators.dols import DynamicOls
from cointegrate.engine.estimators.ecm import Ecm
from cointegrate.engine.estimators.fully_modified import (
    BiasCorrectedOls,
    CanonicalRegression,
    FullyModifiedOls,
)
from cointegrate.engine.estimators.imols import IntegratedModifiedOls
from cointegrate.engine.estimators.instrumental import DeterministicIv, Iv, SpuriousIv
from cointegrate.engine.estimators.johansen import Johansen
from cointegrate.engine.estimators.phillips_loretan import NonlinearEcm
from cointegrate.engine.estimators.pseudo_iv import FullyModifiedPiv, Piv
from cointegrate.engine.estimators.static import FilterIv, Ols
from cointegrate.engine.estimators.taols import Taols

AnyMethod = (
    Ols
    | FilterIv
    | Piv
    | FullyModifiedPiv
    | Iv
    | SpuriousIv
    | DeterministicIv
    | BiasCorrectedOls
    | FullyModifiedOls
    | Ecm
    | NonlinearEcm
    | DynamicOls
    | CanonicalRegression
    | IntegratedModifiedOls
    | Taols
    | Johansen
    | BootstrapLr
)
Method = TypeAliasType("Method", Annotated[AnyMethod, Field(discriminator="name"), by_name(AnyMethod)])
FirstStage = TypeAliasType(
    "FirstStage", Annotated[AnyMethod | Known, Field(discriminator="name"), by_name(AnyMethod | Known)]
)

# `first_stage` takes any method, so those models can be completed only now.
for _method in get_args(AnyMethod):
    _method.model_rebuild()


def method_named(name: str, **options: object) -> AnyMethod:
    """The estimator with this `name`, validated with these options."""
    model: type[AnyMethod] = next(m for m in get_args(AnyMethod) if m.model_fields["name"].default == name)
    return model.model_validate({"name": name, **options})
