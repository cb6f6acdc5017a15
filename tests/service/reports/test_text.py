"""CSV, Markdown and LaTeX."""

import io
import math
import re

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from cointegrate.service.operations.loading import outline_of
from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.reports.cells import MOST_ROWS, as_grid
from cointegrate.service.reports.outline import ConfidenceSet, Table
from tests.service.calls import SMALL_SIMULATION, pair
from tests.service.reports.results import NAMES, Page, awkward, run, study, written


def frame_of(result):
    return pd.read_csv(io.StringIO(written(result, "text/csv")), float_precision="round_trip")


def named(*names):
    return run("estimate", {"series": dict(zip(names, pair()["series"].values(), strict=True))})


def test_csv_holds_the_coefficients_at_full_precision():
    result = run("estimate", pair())
    rows = frame_of(result).set_index("term")
    for name, found in (result.coefficients | result.deterministic).items():
        assert tuple(rows.loc[name, ["estimate", "conf_low", "conf_high"]]) == (
            found.estimate,
            *found.conf_int,
        )


def test_included_series_follow_the_coefficients_in_csv():
    fields = pair() | {"methods": ["ols", "filter_iv"]}
    result = run("compare", fields | {"include": ["residuals", "fitted", "instruments"]})
    rows, plain, fit = frame_of(result), frame_of(run("compare", fields)), result.results[1]
    assert list(rows) == [*plain, "series", "period", "value"]
    pd.testing.assert_frame_equal(rows.iloc[: len(plain), :-3], plain, check_dtype=False)
    assert fit.instruments
    for name, values in {"residuals": fit.residuals, "fitted": fit.fitted, **fit.instruments}.items():
        own = rows[(rows.method == "filter_iv") & (rows.series == name)]
        assert own.value.tolist() == values
    assert (frame_of(run("estimate", pair() | {"include": ["fitted"]})).role == "fitted").sum() == len(values)


@pytest.mark.parametrize("name", ["=A1", "+1", "-2+3", "@SUM(A1)", " =A1", "\t=A1", "\r=A1"])
def test_a_name_is_no_formula_in_csv(name):
    assert frame_of(named("y", name)).term[0] == f"'{name}"


@pytest.mark.parametrize("operation", OPERATIONS)
def test_no_csv_has_a_formula(operation):
    texts = [value for value in frame_of(awkward(operation)).to_numpy().flat if isinstance(value, str)]
    assert texts
    assert not [text for text in texts if text.startswith("=")]


def test_a_failed_method_keeps_its_row_and_namesakes_are_told_apart():
    methods = [{"name": "dols", "lags": 50, "leads": 1}, {"name": "dols", "lags": 1, "leads": 1}]
    result = run("compare", pair() | {"methods": methods})
    rows = frame_of(result)
    assert [label.partition(",")[0] for label in rows.method.unique()] == ["dols (lags=50", "dols (lags=1"]
    assert rows.error[0] == result.results[0].error.detail
    assert f"{rows.method[0]} could not run" in written(result, "text/markdown")
    assert "No method could run" in written(run("compare", pair() | {"methods": methods[:1]}), "text/html")


def test_a_set_in_two_pieces_is_not_passed_off_as_its_hull():
    result = run("estimate", pair())
    result.coefficients["inc"].confidence_set = [(None, -1.5), (2.0, None)]
    assert tuple(frame_of(result).loc[0, ["conf_low", "conf_high", "conf_pieces"]]) == (
        -math.inf,
        math.inf,
        2,
    )
    assert "(−∞, −1.5000] ∪ [2.0000, ∞)" in written(result, "text/markdown")
    assert r"($-$$\infty$, $-$1.5000{]} $\cup$" in written(result, "application/x-latex")


def test_a_simulations_csv_is_tidy():
    designs = [*SMALL_SIMULATION["designs"], {"name": "kremers", "nobs": 40}]
    tests = [{"name": "engle_granger", "p_value_method": "asymptotic"}]
    result = run("simulation", SMALL_SIMULATION | {"designs": designs, "tests": tests})
    rows = frame_of(result).set_index(["cell", "name", "figure"])
    assert rows.index.is_unique
    summary = result.cells[1].methods[0].coefficients["x1"]
    row = rows.loc[1, "ols", "t_quantiles/0.05"]
    assert (row.value, row.std_error) == (summary.t_quantiles["0.05"], summary.std_errors.t_quantiles["0.05"])
    assert (row.design, row.design_nobs) == ("kremers", 40)
    assert rows.value[0, "engle_granger", "rejection_rate"] == result.cells[0].tests[0].rejection_rate


def test_a_studys_csv_has_every_printed_figure():
    rows = frame_of(study()).dropna(subset="printed")
    expected = {
        (each.cell, each.position, each.figure, each.printed, each.ours) for each in study().comparison
    }
    assert set(zip(rows.cell, rows.position, rows.figure, rows.printed, rows.value, strict=True)) == expected


@pytest.mark.parametrize("operation", OPERATIONS)
def test_names_stay_text_in_markdown(operation):
    page = Page(MarkdownIt("commonmark").enable("table").render(written(awkward(operation), "text/markdown")))
    assert not {"b", "em", "a"} & set(page.tags)
    tables = [table for section in outline_of(awkward(operation)).sections for table in section.tables]
    is_tabled = any(NAMES[1] in row for table in tables for row in as_grid(table).rows)
    assert any(NAMES[1] in row for row in page.rows) == is_tabled


def test_names_stay_text_in_latex():
    latex = written(named("y\n\\input{z}", r"a_b% & $x$ \y{1} #~^"), "application/x-latex")
    escaped = r"a\_b\% \& \$x\$ \textbackslash{}y\{1\} \#\textasciitilde{}\textasciicircum{} & "
    assert f"\n{escaped}" in latex
    assert r"\input" not in re.sub(r"(?m)^%.*", "", latex)


def test_a_precise_estimate_shows_the_digits_that_matter():
    row = {
        "estimate": 1.00000123,
        "std_error": 2e-7,
        "confidence_set": ConfidenceSet([(1.0000008, 1.0000016)]),
    }
    assert as_grid(Table("", [row])).rows == [["1.00000123", "0.00000020", "[1.00000080, 1.00000160]"]]
    assert as_grid(Table("", [{"estimate": -2e-15, "std_error": 3e12}])).rows == [["−2.00e-15", "3.000e+12"]]


def test_a_table_that_is_cut_short_says_so():
    grid = as_grid(Table("", [{"lag": lag} for lag in range(MOST_ROWS + 1)]))
    assert len(grid.rows) == MOST_ROWS
    assert f"of {MOST_ROWS + 1:,} rows" in grid.note
