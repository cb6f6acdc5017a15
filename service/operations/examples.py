"""The small data set in the OpenAPI examples."""

from typing import Any

from pydantic import ConfigDict

# US real consumption and disposable income, billions of 2005 dollars, first quarter of each year.
# From FRED, as gathered by Skipper Seabold for statsmodels; public domain.
_CONSUMPTION = """
1707 1770 1788 1879 1958 2060 2189 2348 2405 2525 2653 2721 2802 2936 3167 3140 3143 3341 3491 3618
3760 3798 3823 3834 3987 4239 4465 4639 4792 5004 5159 5303 5284 5434 5617 5848 6004 6207 6430 6707
7088 7501 7744 7957 8122 8438 8719 8987 9265 9350 9209
"""
_INCOME = """
1887 1956 1984 2102 2172 2300 2447 2618 2728 2846 2923 3050 3197 3315 3591 3632 3582 3791 3888 4096
4256 4296 4358 4470 4572 4875 5072 5256 5379 5562 5773 5875 5896 6083 6156 6333 6617 6778 7009 7406
7698 8053 8296 8612 8681 9026 9190 9534 9830 9827 9926
"""

EXAMPLE_DATA: dict[str, Any] = {
    "series": {
        "consumption": list(map(int, _CONSUMPTION.split())),
        "income": list(map(int, _INCOME.split())),
    },
    "index": list(range(1959, 2010)),
    "transform": "log",
}


def example(**fields: Any) -> ConfigDict:
    """Model settings with one request that works as it stands."""
    return ConfigDict(json_schema_extra={"examples": [EXAMPLE_DATA | fields]})
