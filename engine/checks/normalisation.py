"""Whether the relations of a VECM can be solved for the series that were put first.

They cannot if some relation holds none of those series, for their rows of β are then singular. The likelihood ratio
of that null is χ²(1) at any rank. At rank one it is the test that y may be left out of the relation.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, special

from cointegrate.engine.core.relations import one_within, unrestricted
from cointegrate.engine.core.vecm import Canonical, System

UNCLEAR = 0.1  # the p-value above which a series has no clear part in the relations


def normalisation_p_value(system: System, solution: Canonical, pivots: Sequence[int]) -> float:
    """Of that null, for a batch of one whose rank is the number of `pivots`, which count the series from 0.

    The ratio takes the small-sample factor of Reinsel and Ahn (1992), since the limit rejects too often.
    """
    inside, rank = system.restricted.width, len(pivots)
    others = [row for row in range(inside + system.levels.width) if row - inside not in pivots]
    ratio = solution.statistics()[0, :rank].sum() - one_within(solution, rank, others, 1e-4).gain[0]
    return float(special.chdtrc(1, max(ratio, 0) * (1 - solution.levels.stop / solution.nobs)))


def firmer_order(system: System, solution: Canonical, rank: int) -> list[int] | None:
    """The series, led by `rank` of them that the relations clearly can be solved for. None if none are found.

    QR with pivoting picks the most independent rows of β, with each series in units of its changes.
    """
    steps = system.levels.diff().values[0].std(axis=1, keepdims=True)
    weights = unrestricted(solution, rank).beta[0, system.restricted.width :] * steps
    pivots = sorted(linalg.qr(np.linalg.qr(weights).Q.T, mode="r", pivoting=True)[1][:rank].tolist())
    if not normalisation_p_value(system, solution, pivots) <= UNCLEAR:
        return None
    return [*pivots, *(series for series in range(len(steps)) if series not in pivots)]
