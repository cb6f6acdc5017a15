"""The rows up to a request's `calibration_end`, to which a model is fitted before it is run on the rest."""

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.frame import Frame
from cointegrate.service.tables.future import extended
from cointegrate.service.tables.periods import Date, locate

FIELD = "calibration_end"


def calibration_rows(frame: Frame, end: Date, day_first: bool | None, fewest: int) -> int:
    """How many rows lie up to `end`. It is refused if they are too few, or if rows still to come would add to them."""
    nobs, last = len(frame.periods), int(frame.periods[-1])
    stop = locate(frame, end, FIELD, day_first).stop
    count = int(np.searchsorted(frame.periods, stop))
    if count < fewest:
        detail = f"There are {count} rows up to `{FIELD}`, and this model needs at least {fewest}. "
        if fewest > nobs:
            raise InputError("too_few_observations", f"{detail}Add earlier data, or use fewer terms.", FIELD)
        least = frame.label(fewest - 1)
        error = InputError("too_few_observations", f"{detail}Set it to {least} or later.", FIELD)
        raise error.suggesting(f"Calibrate up to {least}, the least that will do.", calibration_end=least)
    if count == nobs and (
        stop > last + 1 or locate(extended(frame, 1), end, FIELD, day_first).stop > last + 1
    ):
        detail = f"`{FIELD}` is {str(end)[:60]}, which reaches past the last complete row, {frame.label(-1)}."
        raise InputError("unknown_date", f"{detail} Set it to that row or an earlier one.", FIELD)
    return count
