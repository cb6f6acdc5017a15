"""Critical values among a finite number of draws."""

import numpy as np

from cointegrate.engine.core.errors import InputError


def draws_beyond(level: float, draws: int) -> int:
    """How many of the largest draws lie beyond the critical value: ⌊(1 − level)(draws + 1)⌋."""
    count = int((1 - level) * (draws + 1) + 1e-9)
    if not count:
        detail = f"A level of {level:g} needs at least {np.ceil(1 / (1 - level) - 1 - 1e-9):.0f} `draws`."
        raise InputError("invalid_option", detail, "level")
    return count
