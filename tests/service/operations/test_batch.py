"""Each row of a batch is the answer to its own request with `checks` false."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control

import cointegrate
from cointegrate.engine.core.errors import InputError
from cointegrate.service.operations.batch import run as batch
from cointegrate.service.operations.batch.stacks import LongTable
from tests.service.operations.support import codes, quarters, refusal
from tests.service.reports.results import run

CLOSE = {"rel": 1e-7, "abs": 1e-10}  # a batch may sum in another order
DRAWS = {"draws": 99}
FAULTS = {
    "ragged": lambda series: series["x"].__setitem__(slice(3), np.nan),
    "gap": lambda series: series["y"].__setitem__(20, np.nan),
    "constant": lambda series: series["x"].fill(5),
    "exact": lambda series: series.update(y=2 * series["x"]),
    "negative": lambda series: series["y"].__setitem__(7, -1),
    "huge": lambda series: series.update(y=1e60 * series["y"]),
    "pegged": lambda series: series["y"].__setitem__(slice(9, None), series["y"][8]),
    "empty": lambda series: series["y"].fill(np.nan),
}


def unit(random, nobs, first_year=1990, fault=None):
    x, other, noise = random.normal(size=(3, nobs))
    y = 100 + x.cumsum() + (noise if random.random() < 0.5 else noise.cumsum())
    series = {"y": y, "x": 100 + x.cumsum(), "w": 100 + other.cumsum()}
    if fault:
        FAULTS[fault](series)
    values = {name: [None if np.isnan(v) else v for v in each.tolist()] for name, each in series.items()}
    return {"series": values, "index": quarters(nobs, first_year)}


def awkward_units(seed):
    random = np.random.default_rng(seed)
    units = {
        f"plain{i}": unit(random, random.choice([48, 60]), random.choice([1990, 1992])) for i in range(8)
    }
    units |= {f"{fault}{i}": unit(random, 60, fault=fault) for fault in FAULTS for i in range(2)}
    units["short"] = unit(random, 5)
    units["repeated"] = unit(random, 48) | {"index": quarters(24) * 2}
    units["backwards"] = unit(random, 48) | {"index": quarters(48)[::-1]}
    units["annual"] = unit(random, 48) | {"index": list(map(str, range(1960, 2008)))}
    return units


def long(units):
    """The units take turns, row by row."""
    rows = sorted((row, name) for name, each in units.items() for row in range(len(each["index"])))
    return {
        "series": {key: [units[name]["series"][key][row] for row, name in rows] for key in "yxw"},
        "index": [units[name]["index"][row] for row, name in rows],
        "units": [name for _, name in rows],
    }


def alone(route, own, **fields):
    try:
        return run(route, own | fields | {"checks": False}), None
    except InputError as error:
        return None, {"code": error.code, "detail": error.detail}


CASES = [
    ("fmols", {"name": "engle_granger"}, {}),
    ("dols", {"name": "johansen"}, {"transform": "log", "missing": "drop", "x": ["x"]}),
    ("johansen", {"name": "adf"}, {"missing": "interpolate", "trend": "ct", "start": "1993"}),
    ("taols", {"name": "ecm"}, {"seasonal": 4, "breaks": ["1997Q1"], "missing": "interpolate"}),
    ("ols", {"name": "phillips_ouliaris"}, {"exog": ["w"], "transform": {"w": "diff"}}),
    ("filter_iv", {"name": "combined"}, {"outliers": ["1996Q2"], "transform": {"x": "log_diff"}}),
    ("ccr", {"name": "engle_granger", "p_value_method": "bootstrap"}, {"index": None, "end": 44}),
]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES)))
def test_each_row_equals_its_own_request(seed, case):
    (method, test, fields), units = case, awkward_units(seed)
    found = run("batch", long(units) | fields | {"method": method, "test": test | DRAWS})
    assert 0 < found.failed < len(units) - 8
    for name, own in units.items():
        row = found.units[name]
        fit, fit_error = alone("estimate", own, **fields, method=method)
        tested, test_error = alone("test", own, **fields, test=test | DRAWS)
        assert (row.error and row.error.model_dump()) == (fit_error or test_error), name
        assert row.nobs == getattr(fit or tested, "nobs", None), name
        expected = pytest.approx((tested.statistic, tested.p_value), **CLOSE) if tested else (None, None)
        assert (row.statistic, row.p_value) == expected, name
        assert list(row.coefficients or []) == list(fit.coefficients if fit else []), name
        for term, ours in (row.coefficients or {}).items():
            theirs = fit.coefficients[term]
            assert (ours.estimate, ours.std_error, *ours.conf_int) == pytest.approx(
                (theirs.estimate, theirs.std_error, *theirs.conf_int), **CLOSE
            ), name


@pytest.mark.parametrize("rows_apart", [0, 5])
def test_a_table_sorted_by_unit_gives_the_same_rows(rows_apart):
    fields = long(awkward_units(0)) | {"method": "ols"}
    count = len(fields["units"])
    order = sorted(range(count - rows_apart), key=fields["units"].__getitem__) + list(
        range(count - rows_apart, count)
    )
    table = pd.DataFrame(fields["series"] | {key: fields[key] for key in ("index", "units")}).iloc[order]
    columns = table.astype(object).where(table.notna(), None).to_dict("list")
    resorted = {"index": columns.pop("index"), "units": columns.pop("units"), "series": columns}
    assert run("batch", fields | resorted).units == run("batch", fields).units


def test_q_values_count_only_the_units_that_were_tested():
    found = run("batch", long(awkward_units(0)) | {"test": {"name": "engle_granger"} | DRAWS})
    tested = [row for row in found.units.values() if not row.error]
    expected = false_discovery_control([row.p_value for row in tested])
    assert [row.q_value for row in tested] == pytest.approx(expected, rel=1e-12)
    assert {row.q_value for row in found.units.values() if row.error} == {None}
    assert {"failed_units", "sample_trimmed", "dates_sorted"} <= codes(found.model_dump())


def test_sound_units_go_through_the_engine_together(monkeypatch):
    random = np.random.default_rng(1)
    monkeypatch.setattr(LongTable, "alone", None)
    assert (
        run("batch", long({str(i): unit(random, 50 + i % 2) for i in range(6)}) | {"method": "ols"}).failed
        == 0
    )


def test_chunks_in_any_order_give_the_answer_of_a_waiting_caller(monkeypatch):
    monkeypatch.setattr(batch, "_CHUNK_SECONDS", 1e-9)
    monkeypatch.setattr(batch, "_READING_SECONDS_A_ROW", 1e-7)
    fields = long(awkward_units(2)) | {"method": "fmols", "test": {"name": "engle_granger"} | DRAWS}
    request = batch.BatchRequest.model_validate(fields)
    plan = batch.plan(request)
    chunks = {index: batch.run_chunk(request, index) for index in reversed(range(len(plan)))}
    assert len(plan) > 2 and sum(plan) == 28
    assert batch.combine(request, chunks.__getitem__) == run("batch", fields)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"units": ["a"]}, "length_mismatch"),
        ({"units": []}, "length_mismatch"),
        ({"y": "z"}, "unknown_series"),
    ],
)
def test_a_fault_of_the_request_is_refused_whole(client, change, code):
    assert refusal(client, "batch", **long(awkward_units(0)) | change)["code"] == code


def test_the_frame_has_a_row_for_each_unit():
    random = np.random.default_rng(3)
    fields = long({"a": unit(random, 50), "b": unit(random, 40, 1995), "c": unit(random, 4)})
    data = pd.DataFrame(fields["series"], pd.MultiIndex.from_arrays([fields["units"], fields["index"]]))
    result = cointegrate.batch(data, x="x", method="fmols", test={"name": "engle_granger"} | DRAWS)
    frame = result.to_frame()
    assert list(frame.index) == ["a", "b", "c"]
    assert frame.loc["b", "x/conf_low"] == result.units["b"].coefficients["x"].conf_int[0]
    assert frame.error.isna().tolist() == frame.q_value.notna().tolist() == [True, True, False]
