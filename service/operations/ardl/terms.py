"""The coefficients of an ARDL model under the labels that its tables print."""

from collections.abc import Mapping

from cointegrate.service.operations.ardl.schema import ArdlResult, ArdlTerm
from cointegrate.service.operations.facts import term

BOUNDS_TESTS = {"f": "F, all the levels", "t": "t, the level of y", "f_x": "F, the levels of x"}


def label(result: ArdlResult, name: str) -> str:
    """With its transform, which the rises and falls of an asymmetric x take from that series."""
    is_part = name[:-1] in result.asymmetry and name.endswith(("+", "-"))
    return term(result, name[:-1]) + name[-1] if is_part else term(result, name)


def coefficients(result: ArdlResult) -> dict[str, dict[str, ArdlTerm]]:
    """By table and label."""

    def labelled(table: Mapping[str, ArdlTerm]) -> dict[str, ArdlTerm]:
        return {label(result, name): each for name, each in table.items()}

    def dated(name: str, lag: object) -> str:
        return label(result, name) + ("[t]" if str(lag) == "0" else f"[t-{lag}]")

    def by_lag(table: Mapping[str, Mapping[str, ArdlTerm]], prefix: str = "") -> dict[str, ArdlTerm]:
        return {prefix + dated(name, lag): each for name, lags in table.items() for lag, each in lags.items()}

    levels = {
        dated(name, min(result.orders[name], 1)): each for name, each in result.error_correction.items()
    }
    return {
        "long_run": labelled(result.long_run),
        "shifts": labelled(result.shifts),
        "error_correction": levels | by_lag(result.short_run, "Δ") | labelled(result.deterministic),
        "levels": by_lag(result.levels) | labelled(result.deterministic),
    }
