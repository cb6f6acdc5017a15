"""What the routes of one relation must know of a method's `rank`."""

from collections.abc import Iterable, Iterator, Sequence

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.base import Estimator
from cointegrate.service.operations.cautions import relation_notes
from cointegrate.service.operations.normalisation import normalisation_notes


def rank_of(method: object) -> int:
    return int(vars(method).get("rank", 1))


def excluded(sample: Sample, method: Estimator) -> tuple[str, ...]:
    """The x that have relations of their own, and so no coefficient in that of y."""
    return sample.x.names[: rank_of(method) - 1]


def unforeseen_relations(sample: Sample, methods: Sequence[Estimator]) -> Iterator[Note]:
    """The warnings of several relations, unless every method allows for them, and of one that may not hold y."""
    if 1 in map(rank_of, methods):
        yield from relation_notes(sample)
    for method in methods:
        yield from normalisation_notes(sample, method)


def check_null(names: Iterable[str], sample: Sample, method: Estimator) -> None:
    if fixed := [name for name in names if name in excluded(sample, method)]:
        detail = f"`null` names {listed(fixed)}, which `rank` {rank_of(method)} leaves out of y's relation. "
        raise InputError("unknown_coefficient", detail + "To test it, put it last in `x`.", "null")
