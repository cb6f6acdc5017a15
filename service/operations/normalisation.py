"""The warning that a relation is solved for a series which may have no part in it."""

from collections.abc import Iterator, Sequence

import numpy as np

from cointegrate.engine.checks.normalisation import UNCLEAR, firmer_order, normalisation_p_value
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import DEFAULT_CASE, Canonical, System, in_case
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.johansen import Johansen
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.johansen import JohansenTest


def weak_normalisation(system: System, solution: Canonical, pivots: Sequence[str]) -> Note:
    names, rank = system.levels.names, len(pivots)
    doubt = "which may have no part in it" if rank == 1 else "but one of them may hold none of these"
    message = (
        f"The {'relation is' if rank == 1 else 'relations are'} solved for {listed(pivots)}, {doubt}. If so, the "
        "coefficients and their intervals mean little. Put other series first."
    )
    note = Note("weak_normalisation", message)
    if not (order := firmer_order(system, solution, rank)):
        return note
    y, *x = ordered = [names[series] for series in order]
    return note.suggesting(f"Solve for {listed(ordered[:rank])}, whose part is clear.", y=y, x=x)


def normalisation_notes(sample: Sample, procedure: object) -> Iterator[Note]:
    """For a method or test that finds a relation among all the series, and then divides by the weight of y."""
    if not isinstance(procedure, Johansen | BootstrapLr | JohansenTest | Combined):
        return
    case, rank = vars(procedure).get("case"), vars(procedure).get("rank", 1)
    if rank > sample.k:
        return
    try:
        view = in_case(procedure.view(sample), case)
        system = System.of_case(view, case or DEFAULT_CASE[view.trend])
        lags = procedure.lag_choice(view) if isinstance(procedure, BootstrapLr) else procedure.lags
        solution = system.solve(int(system.search_lags(lags, procedure.max_lags)[0]), True)
    except InputError:  # the method itself reports that
        return
    with np.errstate(all="ignore"):
        is_weak = normalisation_p_value(system, solution, range(rank)) > UNCLEAR
    if is_weak:
        yield weak_normalisation(system, solution, view.levels.names[:rank])
