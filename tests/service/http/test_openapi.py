import pytest

from cointegrate.service.operations.registry import OPERATIONS


@pytest.fixture(scope="module")
def document(client):
    return client.get("/openapi.json").json()


def test_operation_ids_are_stable(document):
    ids = [
        operation["operationId"] for methods in document["paths"].values() for operation in methods.values()
    ]
    jobs = ["list_jobs", "get_job", "get_job_result", "watch_job", "cancel_job", "delete_job"]
    others = ["read_tables", "start_simulation", "list_studies", "start_study", "health", "ready", "metrics"]
    assert sorted(ids) == sorted([*(name.replace("/", "_") for name in OPERATIONS), *jobs, *others])


def test_no_parameter_has_two_meanings(document):
    for methods in document["paths"].values():
        for operation in methods.values():
            names = [parameter["name"] for parameter in operation.get("parameters", [])]
            assert len(names) == len(set(names))


@pytest.mark.parametrize("route", [*OPERATIONS, "simulations"])
def test_each_routes_example_works(client, document, route):
    example = document["paths"][f"/v1/{route}"]["post"]["requestBody"]["content"]["application/json"][
        "example"
    ]
    response = client.post(f"/v1/{route}", json=example)
    assert response.is_success, response.text


def test_every_field_is_described(document):
    schemas = document["components"]["schemas"]
    fields = {
        (name, key): field for name in schemas for key, field in schemas[name].get("properties", {}).items()
    }
    assert [place for place, field in fields.items() if not field.get("description")] == []


def test_each_schema_has_a_title_of_its_own(document):
    titles = [schema["title"] for schema in document["components"]["schemas"].values()]
    assert len(titles) == len(set(titles))


@pytest.mark.parametrize("route", OPERATIONS)
def test_json_is_the_first_body_offered(document, route):
    assert (
        next(iter(document["paths"][f"/v1/{route}"]["post"]["requestBody"]["content"])) == "application/json"
    )
