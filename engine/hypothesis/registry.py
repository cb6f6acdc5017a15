"""Every test, as one tagged union."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypeAliasType

from engine.core.options import by_name
from engine.hypothesis.bounds import Bounds
from engine.hypothesis.cointegration_null import HansenLc, Shin
from engine.hypothesis.error_correction import (
    AdlTest,
    EcmTest,
    IvAdl,
    IvEcm,
    IvEngleGranger,
    IvEngleGrangerPlus,
)
from engine.hypothesis.gregory_hansen import GregoryHansen
from engine.hypothesis.johansen import JohansenTest
from engine.hypothesis.local_whittle import LocalWhittle
from engine.hypothesis.residual_based import EngleGranger, PhillipsOuliaris
from engine.hypothesis.unit_root import Adf, DickeyFullerGls, Kpss, PhillipsPerron, ZivotAndrews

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
