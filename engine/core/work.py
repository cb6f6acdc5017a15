"""The nominal time of work, which settles default draws and the chunks of a job.

Results follow it, so it stays as it is when the code gets faster. The limits take it as a rough guide.
"""

from cointegrate.engine.core.sample import Shape

_BLOCK_OBSERVATIONS = 2**17
BLOCK_FLOATS = 2**22


def regression_seconds(shape: Shape, columns: float) -> float:
    """One replication of a method whose largest regression has `columns` besides D."""
    width = columns + shape.deterministic
    return 3e-6 + shape.nobs * (1.5e-10 * width**2 + 6e-9 * width) + 3e-10 * width**3


def block_size(nobs: int) -> int:
    """Replications per block: enough to hide Python's overhead, few enough to stay in the cache."""
    return max(1, min(500, _BLOCK_OBSERVATIONS // max(nobs, 1)))


def block_size_within_memory(floats: int) -> int:
    """Replications per block, at most 128, where each holds this many numbers at once."""
    return max(1, min(128, BLOCK_FLOATS // floats))
