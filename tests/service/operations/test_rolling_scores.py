"""The z-scores of /v1/rolling, which must see nothing beyond their own row."""

import numpy as np
import pytest

from tests.service.operations.support import relation
from tests.service.reports.results import run


@pytest.mark.parametrize("expanding", [False, True])
def test_a_score_is_the_next_gap_over_the_spread_of_the_window(expanding):
    series = relation(nobs=70, k=1)
    found = run(
        "rolling",
        {"series": series, "method": "ols", "trend": "ct", "window": 40, "step": 10, "expanding": expanding},
    )
    y, terms = np.array(series["y"]), np.column_stack([series["x1"], np.ones(70), np.arange(70)])
    for score, stop in zip(found.z_scores[:3], (40, 50, 60), strict=True):
        rows = slice(0 if expanding else stop - 40, stop)
        gaps = y - terms @ np.linalg.lstsq(terms[rows], y[rows])[0]
        assert score == pytest.approx(gaps[stop] / gaps[rows].std(), rel=1e-8)
    assert found.z_scores[3:] == [None]


def test_later_rows_change_no_score():
    series = relation(nobs=80, k=1)
    series["y"][30] = None
    fields = {"series": series, "window": 40, "seasonal": 4, "breaks": [55], "missing": "drop"}
    whole, early = run("rolling", fields).z_scores, run("rolling", fields | {"end": 60}).z_scores
    assert None not in whole[:-1]
    assert early[:-1] == pytest.approx(whole[: len(early) - 1], rel=1e-8)
