"""A program written against any release keeps working."""

import pytest

from tests.promises.interface import describe, signature_faults
from tests.promises.narrowing import Comparison
from tests.promises.releases import RELEASES, frozen, openapi_of

every_release = pytest.mark.parametrize("release", RELEASES)


@pytest.fixture(scope="module")
def today():
    return describe()


@every_release
def test_the_openapi_document_removes_and_narrows_nothing(client, release):
    assert list(Comparison(openapi_of(release), client.get("/openapi.json").json()).faults()) == []


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda paths, _: paths.pop("/v1/filter"), "post /v1/filter: removed"),
        (lambda paths, _: paths["/v1/tables"]["post"]["parameters"].pop(), "query join: removed"),
        (
            lambda paths, _: paths["/v1/test"]["post"]["responses"]["200"]["content"].pop("text/csv"),
            "text/csv",
        ),
        (lambda _, models: models["Wald"]["properties"].pop("df"), "wald: df: removed"),
        (lambda _, models: models["Pair"]["required"].pop(), "half_life: no longer promised"),
        (lambda _, models: models["ScreenRequest"]["required"].append("top"), "top: now required"),
        (lambda _, models: models["ScreenRequest"]["properties"]["top"].update(maximum=9), "top: maximum"),
        (lambda _, models: models["FilterRequest"]["properties"]["trend"]["enum"].pop(), "takes ctt"),
        (lambda _, models: models["RollingRequest"]["properties"]["window"]["anyOf"].pop(), "takes null"),
        (
            lambda _, models: models["Restriction"]["properties"]["value"].update(type="integer"),
            "takes number",
        ),
        (lambda _, models: models["Method-Input"]["anyOf"][0]["oneOf"].pop(), "takes bootstrap_lr"),
        (lambda _, models: models["DynamicOls"]["properties"].pop("leads"), "leads: removed"),
    ],
)
def test_the_comparison_sees_each_kind_of_break(spoil, words):
    released, spoilt = openapi_of("0.1"), openapi_of("0.1")
    spoil(spoilt["paths"], spoilt["components"]["schemas"])
    assert any(words in fault for fault in Comparison(released, spoilt).faults())


@every_release
def test_the_released_commands_and_flags_remain(today, release):
    for command, flags in frozen(release, "interface")["flags"].items():
        assert set(flags.split()) <= set(today["flags"][command].split()), command


@every_release
def test_the_released_variables_remain(today, release):
    assert set(frozen(release, "interface")["variables"]) <= set(today["variables"])


@every_release
def test_the_released_python_names_keep_their_signatures(today, release):
    for name, parameters in frozen(release, "interface")["python"].items():
        assert name in today["python"]
        if parameters is not None:
            assert list(signature_faults(parameters, today["python"][name])) == [], name


@pytest.mark.parametrize(
    ("new", "is_break"),
    [
        ("data y= x= * trend= seed= level= **options", False),
        ("data= y= trend= seed= **options", False),
        ("y= data * trend= seed= **options", True),
        ("data * y= trend= seed= **options", True),
        ("data y= * trend= **options", True),
        ("data y= * trend seed= **options", True),
        ("data y= * trend= seed= level **options", True),
        ("data y= * trend= seed=", True),
    ],
)
def test_a_signature_may_only_widen(new, is_break):
    assert any(signature_faults("data y= * trend= seed= **options", new)) == is_break
