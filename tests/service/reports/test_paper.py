"""Tables for a paper, in Markdown, LaTeX and xlsx."""

import io
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from arch.unitroot import ADF, KPSS
from markdown_it import MarkdownIt

from cointegrate.engine.core.errors import InputError
from cointegrate.service.http.negotiation import represent
from cointegrate.service.operations.loading import outline_of
from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.reports import workbook
from cointegrate.service.reports.paper import Figure
from tests.service.calls import pair
from tests.service.reports.results import NAMES, Page, awkward, run, written

LATEX = "application/x-latex"


def paper_of(result):
    markdown = written(result, "text/markdown").partition("## Tables for a paper")[2]
    return Page(MarkdownIt("commonmark").enable("table").render(markdown))


def book_of(result):
    return openpyxl.load_workbook(io.BytesIO(represent(result, workbook.XLSX).body))


def compared(*methods, **fields):
    return run("compare", pair() | {"methods": list(methods), **fields})


def test_methods_are_columns_with_errors_below():
    result = compared("fmols", "dols")
    page, slopes = paper_of(result), [fit.coefficients["inc"] for fit in result.results]
    assert page.rows[:3] == [
        ["", "fmols", "dols"],
        ["inc", *(f"{slope.estimate:.4f}***" for slope in slopes)],
        ["", *(f"({slope.std_error:.4f})" for slope in slopes)],
    ]
    assert page.rows[3][0] == "Constant"
    assert page.rows[5] == ["N", *(str(fit.nobs) for fit in result.results)]
    assert f"Sample: {result.sample.start} to {result.sample.end}" in page.text("p")[0]
    assert f"inc & {slopes[0].estimate:.4f}$^{{***}}$ & " in written(result, LATEX)


@pytest.mark.parametrize(("p", "stars"), [(None, ""), (0.1, ""), (0.05, "*"), (0.01, "**"), (0.0, "***")])
def test_stars(p, stars):
    assert Figure(1, "1", p).stars == stars


def test_stars_follow_the_null_and_the_notes_say_so():
    slope = compared("fmols").results[0].coefficients["inc"].estimate
    page = paper_of(compared("fmols", null={"inc": slope}))
    assert page.rows[1] == ["inc", f"{slope:.4f}"]
    assert f"against {slope:g} for inc" in page.text("p")[0]


def test_the_notes_give_no_bandwidth_for_errors_that_use_none():
    methods = [{"name": "ols", "covariance": "classical"}, {"name": "dols", "lags": 1, "leads": 1}]
    notes = written(run("compare", pair() | {"methods": methods}), "text/markdown")
    assert "Settings of dols: lags=1, leads=1, bandwidth=" in notes and "andrews" not in notes


def test_namesakes_are_numbered_and_failures_noted():
    page = paper_of(compared(*({"name": "dols", "lags": lags, "leads": 1} for lags in (1, 2, 50))))
    assert page.rows[0] == ["", "dols (1)", "dols (2)"]
    assert "lags=2" in page.text("p")[0].partition("dols (2):")[2]
    assert "dols could not run" in page.text("p")[0]


def test_no_standard_error_stands_beside_an_unbounded_set():
    result = run("estimate", pair())
    slope = result.coefficients["inc"]
    slope.conf_int, slope.confidence_set = (None, None), [(None, -1.5), (2.0, None)]
    page = paper_of(result)
    assert (page.rows[2], page.rows[4]) == (["", "unbounded"], ["", ""])
    assert "(−∞, −1.5000] ∪ [2.0000, ∞)" in page.text("p")[0]
    assert f"{slope.std_error:.4f}" not in written(result, LATEX)
    assert pytest.approx(slope.std_error) not in [v for s in book_of(result) for row in s.values for v in row]


def test_the_notes_give_the_set_that_no_standard_error_implies():
    result = compared("fmols", {"name": "bootstrap_lr", "draws": 99})
    low, high = result.results[1].coefficients["inc"].conf_int
    notes = paper_of(result).text("p")[0]
    assert f"The 95% set of bootstrap_lr for inc is [{low:.4f}, {high:.4f}]." in notes
    assert "set of fmols" not in notes


def test_unit_roots_of_every_series_are_those_of_arch():
    result = awkward("analyze")
    headings, *rows = list(book_of(result)["Unit-root tests"].values)[1:]
    by_name = {row[0]: dict(zip(headings, row, strict=True)) for row in rows}
    for name in NAMES:
        level, trend = np.array(result.charts.series[name]), result.integration[name].trend
        for label, values, terms, rule in (
            (name, level, trend, "aic"),
            (f"Δ{name}", np.diff(level), "c", "bic"),
        ):
            adf, kpss = ADF(values, trend=terms, method=rule), KPSS(values, trend=terms)
            shown = [by_name[label][key] for key in ("ADF", "Lags", "KPSS", "Bandwidth", "N")]
            assert shown == pytest.approx([adf.stat, adf.lags, kpss.stat, kpss.lags, len(values)])
    assert [row[2].count("*") for row in paper_of(result).rows[-4:]] == [0, 0, 3, 3]


def test_one_table_comes_alone():
    result = awkward("analyze")
    for name, title in (("estimates", "Long-run estimates"), ("unit_roots", "Unit-root tests")):
        latex, markdown = (written(result, f"{kind}; paper={name}") for kind in (LATEX, "text/markdown"))
        assert latex.count(r"\caption") == 1 and rf"\caption{{{title}" in latex and r"\label{tab:" in latex
        assert markdown.startswith(f"### {title}") and markdown in written(result, "text/markdown")
    with pytest.raises(InputError, match="only estimates"):
        written(compared("ols"), f"{LATEX}; paper=unit_roots")


def test_estimates_that_are_no_finding_say_so():
    result = awkward("analyze").model_copy(update={"relation": None, "relations": []})
    assert "not a finding" in paper_of(result).text("p")[0]


def test_a_workbook_holds_numbers_and_shows_stars():
    result = compared("fmols")
    sheet, slope = book_of(result).worksheets[0], result.results[0].coefficients["inc"]
    assert [sheet["B3"].value, sheet["B4"].value] == pytest.approx([slope.estimate, slope.std_error], 1e-15)
    assert (sheet["B3"].number_format, sheet["B4"].number_format) == ('0.0000"***"', "(0.0000)")


@pytest.mark.parametrize("operation", OPERATIONS)
def test_no_workbook_has_a_formula(operation):
    cells = [cell for sheet in book_of(awkward(operation)) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} - {"b"} == {"s", "n"}


@pytest.mark.parametrize(("name", "shown"), [("=A1", "=A1"), ("#N/A", "#N/A"), ("a\x00\uffffb", "a  b")])
def test_a_name_stays_text_in_a_workbook(name, shown):
    series = dict(zip(("y", name), pair()["series"].values(), strict=True))
    cell = book_of(run("estimate", {"series": series})).worksheets[0]["A3"]
    assert (cell.value, cell.data_type) == (shown, "s")


def test_a_workbook_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_RECORDS", 5)
    rows = list(book_of(compared("ols", include=["fitted"]))["Data"].values)
    assert len(rows) == 7
    assert "first 5 rows" in rows[-1][0]


def test_many_methods_continue_in_a_second_table():
    result = compared(*({"name": "dols", "lags": lags, "leads": 1} for lags in range(9)))
    first, second = written(result, LATEX).partition("% Tables for a paper")[2].split("(continued)")
    headings = outline_of(result).paper[0].headings
    assert " & ".join(headings[:6]) + r" \\" in first
    assert " & ".join(["", *headings[6:]]) + r" \\" in second


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    names = ("y\n\\undefined", r"[a_b% & $x$ \y{1} #~^--")
    series = dict(zip(names, pair()["series"].values(), strict=True))
    results = [run("compare", {"series": series, "seasonal": period}) for period in (None, 20)]
    tables = "".join(written(result, LATEX) for result in results)
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\n{tables}\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout[-1000:]


def test_no_label_or_sentence_of_the_summary_sheet_is_cut():
    sheet = book_of(compared("ols", "fmols"))["Summary"]
    labelled = [row for row in sheet.iter_rows() if row[1].value]
    assert sheet.max_column == 2 and "Observations" in [label.value for label, _ in labelled]
    for cell in (cell for row in labelled for cell in row):
        lines = sheet.row_dimensions[cell.row].height // 15 if cell.alignment.wrap_text else 1
        assert len(cell.value) <= lines * sheet.column_dimensions[cell.column_letter].width
