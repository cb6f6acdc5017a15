"""An answer as plain text."""

import pytest

from cointegrate.engine.core.errors import Suggestion
from cointegrate.service.reports.outline import Outline
from cointegrate.service.reports.terminal import as_text


@pytest.mark.parametrize(("route", "is_reminded"), [("/v1/vecm", True), (None, False)])
def test_a_suggested_call_says_that_it_lacks_the_options_for_the_data(route, is_reminded):
    outline = Outline(
        "Analysis", "A headline.", {}, [], [], suggestions=[Suggestion("Go on.", {"lags": 2}, route)]
    )
    assert ("Try: Go on. Repeat your options for the data" in as_text(outline)) == is_reminded
