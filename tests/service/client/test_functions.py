import inspect
import pickle

import pandas as pd
import polars as pl
import pytest

import cointegrate
from cointegrate import Client, ProblemError
from cointegrate.service.operations.registry import OPERATIONS
from tests.service.calls import SMALL_SIMULATION, as_csv, pair
from tests.service.reports.results import of_example, study


@pytest.fixture
def frame():
    return pd.DataFrame(pair()["series"], pd.date_range("1990", periods=60, freq="QS", name="date"))


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_is_a_function_with_its_requests_fields(name):
    options = dict(OPERATIONS[name].request.model_json_schema()["examples"][0])
    function = getattr(cointegrate, name.replace("/", "_"))
    assert function(options.pop("series"), **options).to_dict() == of_example(name).model_dump(mode="json")
    fields = set(OPERATIONS[name].request.model_fields) - {"series", "index", "units"}
    assert fields <= set(inspect.signature(function).parameters)


def test_simulations_and_studies_give_their_result():
    assert cointegrate.study("marmol-1", replications=60).to_dict() == study().model_dump(mode="json")
    assert cointegrate.simulate(**SMALL_SIMULATION).replications == SMALL_SIMULATION["replications"]


def test_a_function_answers_and_refuses_as_the_client_does(live_server, frame, tmp_path):
    (path := tmp_path / "data.csv").write_bytes(as_csv(pair()["series"]))
    options = {"x": "inc", "method": {"name": "dols", "lags": 1}, "null": {"inc": 1}, "level": 0.9}
    with Client(live_server) as client:
        for data in (frame, path, str(path), pair()["series"]):
            assert cointegrate.estimate(data, **options) == client.estimate(data, **options)
            for wrong in ({"x": "wealth"}, {"metod": "ols"}, {"level": 2}):
                with pytest.raises(ProblemError) as here:
                    cointegrate.estimate(data, **wrong)
                with pytest.raises(ProblemError) as there:
                    client.estimate(data, **wrong)
                assert here.value.args == there.value.args


def test_a_file_takes_the_readers_options_and_keeps_its_notes(frame, tmp_path):
    frame.to_csv(path := tmp_path / "data.csv", sep=";", decimal=",", date_format="%d/%m/%Y")
    result = cointegrate.estimate(path, day_first=True, decimal="comma")
    assert result.coefficients == cointegrate.estimate(frame).coefficients
    assert "decimal_comma" in [note.code for note in result.warnings]


def test_lists_and_dates_reach_the_request_beside_a_file(frame, tmp_path):
    frame.assign(other=range(60)).to_csv(path := tmp_path / "data.csv", date_format="%d/%m/%Y")
    options = {"methods": ["ols", {"name": "dols", "lags": 1}], "breaks": ["01/04/1997"], "day_first": True}
    from_file = cointegrate.compare(path, ignore_columns=["other"], end=pd.Period("2003Q4"), **options)
    expected = cointegrate.compare(frame[:"2003"], **options | {"breaks": [pd.Timestamp("1997-04-01")]})
    assert from_file.to_frame().estimate.tolist() == pytest.approx(expected.to_frame().estimate.tolist())


@pytest.mark.parametrize("roles", [{}, {"y": "cons", "x": "inc"}])
def test_text_that_a_call_does_not_use_is_left_out(frame, roles):
    result = cointegrate.estimate(frame.assign(source="survey", released=frame.index), **roles)
    assert result.coefficients == cointegrate.estimate(frame).coefficients
    assert "'source', 'released'" in result.warnings[0].message


def test_text_that_a_call_would_use_is_refused(frame):
    with pytest.raises(ValueError, match="'source' is not numeric"):
        cointegrate.estimate(frame.assign(source="survey"), x="source")
    with pytest.raises(ProblemError, match="inc"):
        cointegrate.estimate(frame.assign(inc=[*frame.inc[1:], "n.y.a."]))


@pytest.mark.parametrize("dates", [str, "M8[s]"])
@pytest.mark.parametrize("roles", [{}, {"y": "cons", "x": "inc"}])
def test_dates_are_found_among_the_columns(frame, dates, roles):
    newest_first = frame.reset_index().astype({"date": dates})[::-1].assign(source="survey")
    result = cointegrate.estimate(newest_first, **roles)
    assert (result.sample.start, result.coefficients) == ("1990Q1", cointegrate.estimate(frame).coefficients)


def test_a_column_of_years_is_no_default_y():
    result = cointegrate.estimate(pd.DataFrame({"Year": range(1950, 2010), **pair()["series"]}))
    assert (result.y, result.x, result.sample.start) == ("cons", ["inc"], "1950")


@pytest.mark.parametrize("dates", [pl.Date, pl.Datetime, pl.String])
def test_a_polars_frame_gives_its_dates_from_a_column(frame, dates):
    polars = pl.DataFrame({"date": list(frame.index.date), **pair()["series"]})
    assert cointegrate.estimate(polars.cast({"date": dates})) == cointegrate.estimate(frame)


def test_a_column_of_years_can_be_named_as_the_dates():
    polars = pl.DataFrame({"year": range(1950, 2010), **pair()["series"]})
    assert cointegrate.estimate(polars, date_column="year").sample.frequency == "annual"
    with pytest.raises(ValueError, match="no column 'yr'"):
        cointegrate.estimate(polars, date_column="yr")


def test_functions_and_results_cross_to_other_processes(frame):
    result = pickle.loads(pickle.dumps(cointegrate.filter))(frame)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert copy.to_pandas("cycle").index.equals(frame.index)
