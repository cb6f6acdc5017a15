import json

import pytest

from tests.service.calls import ASYNC, as_csv, pair, refused, result_of, work_on

AS_CURL_SENDS = {"Content-Type": "application/x-www-form-urlencoded"}
SERIES = pair()["series"]
CSV = as_csv(SERIES)
RECORDS = [{"cons": cons, "inc": inc} for cons, inc in zip(*SERIES.values(), strict=True)]


def coefficients(response):
    assert response.status_code == 200, response.text
    return response.json()["coefficients"]


@pytest.mark.parametrize(
    "sent",
    [
        {"content": CSV, "headers": AS_CURL_SENDS},
        {"content": CSV},
        {"files": {"file": ("data.csv", CSV)}},
        {"json": RECORDS},
        {"json": {"columns": list(SERIES), "data": [list(row.values()) for row in RECORDS]}},
        {"content": "\n".join(map(json.dumps, RECORDS)), "headers": AS_CURL_SENDS},
        {"content": json.dumps(pair()), "headers": AS_CURL_SENDS},
        {"content": json.dumps(pair()).encode("utf-8-sig")},
    ],
    ids=[
        "curl",
        "unlabelled",
        "multipart",
        "records",
        "split",
        "lines",
        "request as a form",
        "request with a BOM",
    ],
)
def test_a_file_gives_the_answer_of_its_json_twin(client, sent):
    options = {"y": "inc", "x": ["cons"], "trend": "ct", "method": "ols", "level": 0.9}
    expected = coefficients(client.post("/v1/estimate", json=pair() | options))
    assert coefficients(client.post("/v1/estimate", params=options, **sent)) == expected


def test_options_can_be_form_fields_or_json(client):
    method = {"name": "dols", "lags": 1, "leads": 2}
    response = client.post("/v1/estimate", files={"file": CSV}, data={"method": json.dumps(method)})
    assert coefficients(response) == coefficients(
        client.post("/v1/estimate", json=pair() | {"method": method})
    )


@pytest.mark.parametrize(
    ("query", "names"),
    [("x=inc,2", ["inc", "2"]), ("x=2&x=inc", ["2", "inc"]), ("x=GDP, real", ["GDP, real"])],
)
def test_regressors_are_listed_by_commas_or_repeats(client, query, names):
    series = SERIES | {"2": SERIES["inc"][::-1], "GDP, real": SERIES["cons"][::-1]}
    assert list(coefficients(client.post(f"/v1/estimate?{query}", content=as_csv(series)))) == names


@pytest.mark.parametrize("route", ["/v1/estimate", "/v1/tables"])
def test_an_unknown_parameter_is_refused(client, route):
    assert "trnd" in refused(client.post(f"{route}?trnd=c", content=CSV), 422, "invalid_request")["detail"]


def test_an_option_given_twice_is_refused(client):
    refused(client.post("/v1/estimate?trend=c", json=pair() | {"trend": "ct"}), 422, "invalid_request")


def test_the_readers_notes_lead_the_warnings_of_a_request_and_of_a_job(client):
    notes = client.post("/v1/tables", content=CSV).json()["notes"]
    answer = client.post("/v1/estimate?method=ols", content=CSV).json()
    assert notes and answer["warnings"][: len(notes)] == notes
    job = client.post("/v1/estimate?method=ols", content=CSV, headers=ASYNC).headers["location"]
    work_on(client, job)
    assert result_of(client, job) == answer


def test_several_files_are_joined(client):
    files = [("file", (f"{name}.csv", as_csv({name: values}))) for name, values in SERIES.items()]
    assert client.post("/v1/tables", files=files).json()["series"] == SERIES


def test_reading_options_reach_the_reader(client):
    table = client.post("/v1/tables?ignore_columns=cons", content=CSV).json()
    assert list(table["series"]) == ["inc"]


@pytest.mark.parametrize(
    ("content_type", "body"),
    [
        ("multipart/form-data", b"no boundary"),
        ("multipart/form-data; boundary=b", b"not multipart"),
        ("multipart/form-data; boundary=b", b"--b--\r\n"),
        ("multipart/form-data; boundary=b", b"--b\r\n\r\nno headers\r\n--b--\r\n"),
        (
            "multipart/form-data; boundary=b",
            b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n' + CSV,
        ),
    ],
    ids=["no boundary", "not multipart", "no file", "no headers", "cut short"],
)
def test_broken_multipart_is_400(client, content_type, body):
    response = client.post("/v1/tables", content=body, headers={"Content-Type": content_type})
    refused(response, 400, "unreadable_body")


def test_unsupported_bodies_are_415(client):
    refused(client.post("/v1/simulations", files={"file": CSV}), 415, "unsupported_format")
    refused(
        client.post("/v1/tables", content=CSV, headers={"Content-Encoding": "gzip"}),
        415,
        "unsupported_format",
    )
