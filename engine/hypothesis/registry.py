"""Every test, as one tagged union."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType

from cointegrate.engine.core.options import by_name
from cointegrate.engine.hypothesis.bounds import Bounds
from cointegrate.engine.hypothesis.cointegration_null import HansenLc, Shin
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.error_correction import (
    AdlTest,
    EcmTest,
    IvAdl,
    IvEcm,
    IvEngleGranger,
    IvEngleGrangerPlus,
)
from cointegrate.engine.hypothesis.from_arch import PhillipsPerron, ZivotAndrews
from cointegrate.engine.hypothesis.gregory_hansen import GregoryHansen
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.kpss import Kpss
from cointegrate.engine.hypothesis.local_whittle import LocalWhittle
from cointegrate.engine.hypothesis.residual_based import EngleGranger, PhillipsOuliaris
from cointegrate.engine.hypothesis.unit_root import Adf, DickeyFullerGls

AnyTest = (
    IvEcm
    | IvAdl
    | IvEngleGranger
    | IvEngleGrangerPlus
    | EcmTest
    | AdlTest
    | EngleGranger
    | PhillipsOuliaris
    | JohansenTest
    | Bounds
    | Combined
    | HansenLc
    | Shin
    | GregoryHansen
    | Adf
    | DickeyFullerGls
    | PhillipsPerron
    | Kpss
    | ZivotAndrews
    | LocalWhittle
)
Test = TypeAliasType("Test", Annotated[AnyTest, Field(discriminator="name"), by_name(AnyTest)])
