import re

import numpy as np
import pytest

from cointegrate.service.http.negotiation import WRITERS
from cointegrate.service.web.forms import EXPORTS
from tests.service.calls import as_csv, pair, refused
from tests.service.web.steps import WITH_A_DUMMY, multipart


def preview(client, content, operation="analyze"):
    response = client.post(f"/v1/preview/{operation}", content=content)
    assert response.status_code == 200, response.text
    return response.json()


def test_the_page_offers_every_format():
    assert {WRITERS[kind] for kind in EXPORTS if kind != "application/json"} == set(WRITERS.values())


@pytest.mark.parametrize(
    ("operation", "roles"), [("analyze", "y x exog"), ("estimate", "y x x"), ("screen", "x x x")]
)
def test_the_roles_are_those_of_the_operation(client, operation, roles):
    found = client.post(f"/v1/preview/{operation}", files=multipart(WITH_A_DUMMY)).json()
    assert [each["role"] for each in found["series"]] == roles.split()


def test_a_thinned_plot_keeps_an_outlier_and_shows_a_gap(client):
    values = np.zeros(5000).astype(object)
    values[1250], values[3000:3500] = 9, "NA"
    [series] = preview(client, "\n".join(["a", *map(str, values)]))["series"]
    points = re.findall(r"(\d+) (\d+)", series["path"])
    assert len(points) <= 400
    assert [across for across, down in points if down == "0"] == ["250"]
    assert (series["path"].count("M"), series["missing"]) == (2, 500)


def test_constant_and_huge_series_are_drawn(client):
    found = preview(client, as_csv(pair(4)["series"] | {"flat": [2.5] * 4, "huge": [-1e308, 1e308, 0, 1]}))
    assert all(re.fullmatch(r"[MLh\d ]+", each["path"]) for each in found["series"])


def test_a_panel_has_a_line_for_each_unit_whatever_the_order_of_its_rows(client):
    rows = [f"{unit},{year},{year - 1999.5}" for year in (2002, 2000, 2001) for unit in ("Chad", "Mali")]
    found = preview(client, "\n".join(["country,year,gdp", *rows]), "panel/test")
    assert (found["units"], found["span"]) == (["Chad", "Mali"], ["2000", "2002"])
    assert found["series"][0]["path"] == "M0 100h0L500 50L1000 0" * 2
    assert found["series"][0]["ends"] == [["Chad 2000", 0.5], ["Chad 2002", 2.5]]


def test_a_preview_refuses_as_the_api_does(client, make_client):
    refused(client.post("/v1/preview/analyze", content=b"%PDF-1.7"), 415, "unsupported_format")
    refused(client.post("/v1/preview/nothing", content=b"a\n1"), 404, "not_found")
    refused(make_client(api_keys="key").post("/v1/preview/analyze", content=b"a\n1"), 401, "unauthorized")


def test_a_file_is_read_before_a_required_option_is_given(client):
    response = client.post("/v1/preview/monitor", content=as_csv(pair()["series"]))
    assert [each["role"] for each in response.json()["series"]] == ["y", "x"]
