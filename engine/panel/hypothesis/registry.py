"""Every panel test, as one tagged union."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType

from cointegrate.engine.core.options import by_name
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence, SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.error_correction import PanelIvEcm, Westerlund
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.hypothesis.kao import Kao
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.hypothesis.unit_root import Cips, FisherAdf, Ips

AnyPanelTest = (
    Pedroni
    | Kao
    | Westerlund
    | PanelIvEcm
    | FactorEcm
    | Ips
    | FisherAdf
    | Cips
    | CrossDependence
    | SlopeHomogeneity
)
PanelTestOption = TypeAliasType(
    "PanelTestOption", Annotated[AnyPanelTest, Field(discriminator="name"), by_name(AnyPanelTest)]
)
