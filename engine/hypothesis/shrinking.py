"""A test's options for the shorter sample on which the null of a long one is simulated."""

from typing import Any, TypeVar

from cointegrate.engine.core.options import Options

Model = TypeVar("Model", bound=Options)

_LENGTHS = ("lags", "leads", "max_lags", "max_leads", "orders", "bandwidth", "lrv", "one_sided")
_HARMLESS_COLUMNS = 8


def shrink(options: Model, ratio: float, k: int) -> Model:
    """The options for a sample `ratio` times as long, with k regressors.

    Lags and bandwidths act on the null through their share of T, and so shrink along with it. Those that add only
    a few columns stay, since at either length they hardly matter.
    """
    harmless = min(4, _HARMLESS_COLUMNS // (k + 1))

    def scaled(value: Any, least: int = 0) -> Any:
        if isinstance(value, Options):
            return shrink(value, ratio, k)
        if isinstance(value, tuple):  # ARDL orders, of which 1 means no lagged difference
            return tuple(scaled(each, 1) for each in value)
        if isinstance(value, int | float):
            return max(min(value, max(harmless, least)), round(value * ratio))
        return value

    names = (name for name in _LENGTHS if name in type(options).model_fields)
    return options.model_copy(update={name: scaled(getattr(options, name)) for name in names})
