from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.estimate.schema import FailedEstimate
from cointegrate.service.operations.registry import OPERATIONS
from tests.service.calls import pair
from tests.service.reports.results import NAMES, Page, awkward, run, study, written


def page_of(result):
    return Page(written(result, "text/html"))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_every_result_has_a_self_contained_page_on_which_names_stay_text(operation):
    page = page_of(awkward(operation))
    assert not {"b", "script", "img"} & set(page.tags)
    links = [value for name, value in page.attributes if name.endswith(("src", "href"))]
    assert all(link.startswith(("#", "data:")) for link in links)
    assert all(name in " ".join(page.text()) for name in NAMES)


def test_an_analysis_gives_its_verdict_and_then_the_evidence():
    result = awkward("analyze")
    page = page_of(result)
    assert page.text("h1") == [result.headline]
    assert result.relation.equation in page.text("dd")
    order = ["The series", "The equilibrium error", "The estimates", "Sensitivity", "The tests"]
    assert page.text("h2")[:5] == order
    assert "<b>$r30$" in page.text("text")  # a label on an axis, read neither as HTML nor as mathematics
    for fit in result.estimates:
        assert f"{fit.calibration[NAMES[1]].coverage:.0%}" in page.text("text")
    assert "not a finding" not in " ".join(page.text())


@pytest.mark.parametrize("media_type", ["text/html", "text/markdown", "application/x-latex"])
def test_estimates_without_a_relation_are_called_no_finding(media_type):
    result = awkward("analyze").model_copy(update={"relation": None, "relations": []})
    assert "These estimates are not a finding" in written(result, media_type)
    assert ",True" not in written(result, "text/csv")
    assert written(awkward("analyze"), "text/csv").count(",True") == 1


def test_an_analysis_with_its_parts_missing_says_what_is_missing():
    result = awkward("analyze").model_copy(deep=True, update={"relation": None, "calibration": None})
    failure = Failure(code="too_short", detail="The sample is too short.")
    result.estimates[0] = FailedEstimate(method=result.estimates[0].method, error=failure)
    for fit in result.estimates[1:]:
        fit.calibration = None
    result.estimates[1].coefficients[NAMES[1]].confidence_set = [(None, 1.0), (3.0, None)]
    result.adjustment, result.stability.test, result.stability.halves = None, None, []
    page = page_of(result)
    text = " ".join(page.text())
    assert "bootstrap_lr could not run: The sample is too short." in text
    assert "Coverage was not calibrated" in text
    assert "Coverage" not in page.text("text") + page.text("th")
    assert any("(−∞, 1.0000] ∪ [3.0000, ∞)" in row for row in page.rows)


def test_many_series_are_all_in_the_table_but_not_all_plotted():
    walks = np.random.default_rng(0).standard_normal((13, 80)).cumsum(1)
    series = {f"s{i}": walk.tolist() for i, walk in enumerate(walks)}
    page = page_of(run("compare", {"series": series, "methods": ["ols"]}))
    assert [row[1] for row in page.rows[1:]] == list(series)[1:]
    assert f"the first {page.tags.count('figure')} of 12 slopes" in " ".join(page.text())


def test_a_study_shows_a_density_for_each_design_and_marks_the_figures_that_differ():
    result = study().model_copy(deep=True)
    for position, figure in enumerate(result.comparison):
        figure.differs = position == 0
    page = page_of(result)
    assert page.tags.count("figure") == len(result.cells)
    [marked] = [cell for row in page.rows for cell in row if cell.startswith("*")]
    assert marked.replace("−", "-").endswith(f"({result.comparison[0].printed:g})")


def test_a_report_is_the_same_from_any_thread():
    result = run("rolling", pair())
    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(written, [result] * 8, ["text/html"] * 8))) == 1
