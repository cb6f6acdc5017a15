from typing import Literal

import pytest
from pydantic import BaseModel

from cointegrate.service.intake.query import as_fields


class Shift(BaseModel):
    at: str | float


class Request(BaseModel):
    start: str | int | float | None = None
    breaks: list[str | float | Shift] = []
    lags: int | Literal["aic"] | None = None
    method: Shift | Literal["ols"] = "ols"
    x: list[str] = []


@pytest.mark.parametrize(
    ("name", "texts", "value"),
    [
        ("start", ["1990.10"], "1990.10"),
        ("breaks", ["1990.10"], ["1990.10"]),
        ("breaks", ["1990.10,2000", '{"at": "2005"}'], ["1990.10", "2000", {"at": "2005"}]),
        ("breaks", ['{"at": "2005"}'], [{"at": "2005"}]),
        ("breaks", ['[1990, {"at": "2005"}]'], [1990, {"at": "2005"}]),
        ("lags", ["2"], 2),
        ("lags", ["aic"], "aic"),
        ("lags", ["null"], None),
        ("method", ['{"at": 1}'], {"at": 1}),
        ("x", ["a,b"], ["a,b"]),
        ("x", ["[c],1"], ["[c]", "1"]),
    ],
)
def test_text_is_read_by_the_type_of_its_field(name, texts, value):
    assert as_fields({name: texts}, Request, {"a,b"}) == {name: value}
