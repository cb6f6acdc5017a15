"""Public-domain data that statsmodels and arch ship, offered on the page as files."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

import pandas as pd


@dataclass(frozen=True, slots=True)
class Example:
    title: str
    credit: str
    load: Callable[[], pd.DataFrame]
    y: str
    x: tuple[str, ...]
    transform: str


def _crude_oil() -> pd.DataFrame:
    prices: pd.DataFrame = import_module("arch.data.crude").load()
    return prices.set_axis(pd.DatetimeIndex(prices.index).to_period("M"))


def _us_macro() -> pd.DataFrame:
    data: pd.DataFrame = import_module("statsmodels.datasets.macrodata").load_pandas().data
    quarters = [f"{year:.0f}Q{quarter:.0f}" for year, quarter in zip(data.year, data.quarter, strict=True)]
    names = {"realcons": "consumption", "realdpi": "income", "realgdp": "gdp", "realinv": "investment"}
    return data[list(names)].rename(columns=names).set_axis(quarters)


def _danish_money() -> pd.DataFrame:
    data: pd.DataFrame = import_module("statsmodels.datasets.danish_data").load_pandas().data
    names = {"lrm": "log_real_money", "lry": "log_real_income", "ibo": "bond_rate", "ide": "deposit_rate"}
    return data[list(names)].rename(columns=names).set_axis(pd.DatetimeIndex(data.index).to_period("Q"))


EXAMPLES = {
    "crude-oil": Example(
        "Crude oil prices",
        "Brent and WTI spot prices from the US Energy Information Administration, by way of FRED and arch.",
        _crude_oil,
        "Brent",
        ("WTI",),
        "log",
    ),
    "us-macro": Example(
        "US consumption and income",
        "US national accounts from FRED, gathered by Skipper Seabold for statsmodels.",
        _us_macro,
        "consumption",
        ("income",),
        "log",
    ),
    "danish-money": Example(
        "Danish money demand",
        "The data of Johansen and Juselius (1990), by way of statsmodels.",
        _danish_money,
        "log_real_money",
        ("log_real_income", "bond_rate", "deposit_rate"),
        "none",
    ),
}
