"""The page's examples: public-domain data that statsmodels and arch ship, and simulated data."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd


@dataclass(frozen=True, slots=True)
class Example:
    title: str
    lesson: str
    credit: str
    load: Callable[[], pd.DataFrame]
    operation: str
    options: dict[str, Any]  # the fields of the request that the page starts from


def _shipped(name: str) -> pd.DataFrame:
    data: pd.DataFrame = import_module(f"statsmodels.datasets.{name}").load_pandas().data
    return data


def _crude_oil() -> pd.DataFrame:
    prices: pd.DataFrame = import_module("arch.data.crude").load()
    return prices.set_axis(pd.DatetimeIndex(prices.index).to_period("M"))


def _us_quarters(**names: str) -> pd.DataFrame:
    data = _shipped("macrodata")
    quarters = [f"{year:.0f}Q{quarter:.0f}" for year, quarter in zip(data.year, data.quarter, strict=True)]
    return data[list(names)].rename(columns=names).set_axis(quarters)


def _danish_money() -> pd.DataFrame:
    data = _shipped("danish_data")
    names = {"lrm": "log_real_money", "lry": "log_real_income", "ibo": "bond_rate", "ide": "deposit_rate"}
    return data[list(names)].rename(columns=names).set_axis(pd.DatetimeIndex(data.index).to_period("Q"))


def _seasons_and_break() -> pd.DataFrame:
    steps, noise = np.random.default_rng(0).standard_normal((2, 120))
    quarters = pd.period_range("1990Q1", periods=120, freq="Q")
    income = 100 + steps.cumsum()
    sales = 0.8 * income + np.tile([-2, 0, -1, 3], 30) + 12 * (quarters.year >= 2008) + 0.5 * noise
    return pd.DataFrame({"sales": sales, "income": income}, quarters).round(2)


def _shares() -> pd.DataFrame:
    steps, noise = np.random.default_rng(0).standard_normal((2, 500, 8))
    logs = 4 + 0.015 * steps.cumsum(axis=0)
    logs[:, [4, 6]] = logs[:, [0, 1]] + 0.01 * pd.DataFrame(noise[:, :2]).ewm(alpha=0.2).sum().to_numpy()
    days = pd.bdate_range("2022-01-03", periods=500)
    return pd.DataFrame(np.exp(logs), days, [f"share_{letter}" for letter in "abcdefgh"]).round(2)


def _unrelated() -> pd.DataFrame:
    walks = 100 + (0.3 + np.random.default_rng(0).standard_normal((200, 2))).cumsum(axis=0)
    return pd.DataFrame(walks, pd.period_range("2000-01", periods=200, freq="M"), ["a", "b"]).round(2)


def _regions() -> pd.DataFrame:
    random, years = np.random.default_rng(0), range(1980, 2020)
    regions = []
    for number in range(1, 13):
        steps, noise = random.standard_normal((2, len(years)))
        income = 100 + (0.5 + steps).cumsum()
        spending = random.uniform(0, 10) + random.normal(0.9, 0.05) * income + noise
        regions.append(pd.DataFrame({"region": f"R{number}", "spending": spending, "income": income}, years))
    return pd.concat(regions).round(2)


_FRED = "US data from FRED, gathered by Skipper Seabold for statsmodels."
_EIA = "Brent and WTI spot prices from the US Energy Information Administration, by way of FRED and arch."
_SIMULATED = "The data are simulated."

EXAMPLES = {
    "crude-oil": Example(
        "A clear relation",
        "Two prices of crude oil, which trade keeps together.",
        _EIA,
        _crude_oil,
        "analyze",
        {"transform": "log"},
    ),
    "unrelated": Example(
        "No relation",
        "Two independent random walks. Both rise, so they are highly correlated, yet nothing ties them.",
        _SIMULATED,
        _unrelated,
        "analyze",
        {},
    ),
    "seasons-and-break": Example(
        "Seasons and a break",
        "Sales are 0.8 of income, with seasons and a new level from 2008. Remove the break: the verdict is "
        "then in doubt, and the answer names the date to declare.",
        _SIMULATED,
        _seasons_and_break,
        "analyze",
        {"seasonal": 4, "breaks": [{"at": "2008Q1"}]},
    ),
    "us-macro": Example(
        "A table for a paper",
        "US consumption on income by three methods. The LaTeX, Markdown and Excel downloads hold the table.",
        _FRED,
        lambda: _us_quarters(realcons="consumption", realdpi="income", realgdp="gdp", realinv="investment"),
        "compare",
        {"y": "consumption", "x": ["income"], "transform": "log", "methods": ["fmols", "dols", "johansen"]},
    ),
    "danish-money": Example(
        "A system",
        "Danish money demand as a VECM, with one relation imposed: which series adjust, and what comes next.",
        "The data of Johansen and Juselius (1990), by way of statsmodels.",
        _danish_money,
        "vecm",
        {"seasonal": 4, "case": 2, "lags": 1, "rank": 1},
    ),
    "us-investment": Example(
        "A bounds test",
        "US investment on GDP in an ARDL model, which tells the short run from the long.",
        _FRED,
        lambda: _us_quarters(realinv="investment", realgdp="gdp"),
        "ardl",
        {"transform": "log"},
    ),
    "crude-oil-breaks": Example(
        "When it changed",
        "The same two prices of crude oil. Their relation moved once: find the date, and how sure it is.",
        _EIA,
        _crude_oil,
        "breaks",
        {"transform": "log", "shift": "level"},
    ),
    "crude-oil-threshold": Example(
        "Two speeds",
        "Does the gap between Brent and WTI close faster from above than from below? Try the other models too.",
        _EIA,
        _crude_oil,
        "threshold",
        {"transform": "log"},
    ),
    "crude-oil-memory": Example(
        "Long memory",
        "The gap between Brent and WTI fades slowly, and is measured here without presuming random walks.",
        _EIA,
        _crude_oil,
        "fractional",
        {"transform": "log"},
    ),
    "shares": Example(
        "A search for pairs",
        "Eight share prices. Of their 28 pairs, only a with e and b with g are tied.",
        _SIMULATED,
        _shares,
        "screen",
        {"transform": "log"},
    ),
    "oil-monitor": Example(
        "Has it broken?",
        "Brent on WTI, fitted up to 2007 and watched from then on, as if the months came one by one.",
        _EIA,
        _crude_oil,
        "monitor",
        {"transform": "log", "calibration_end": "2007-12"},
    ),
    "regions": Example(
        "A panel",
        "Twelve regions over 40 years, each of which spends about 0.9 of any further income.",
        _SIMULATED,
        _regions,
        "panel/analyze",
        {},
    ),
}
