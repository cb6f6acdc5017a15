"""The `orders` of a method or test, which a caller may give by name and the engine takes by position."""

from typing import Any

from cointegrate.engine.core.rank import listed


def with_listed_orders(request: Any) -> Any:
    """A request, not yet validated, with each map of `orders` in a method or test turned into (p, q₁, ..., q_k)."""

    def in_order(options: Any) -> Any:
        if isinstance(options, list):
            return list(map(in_order, options))
        if not isinstance(options, dict) or not isinstance(orders := options.get("orders"), dict):
            return options
        return options | {"orders": [orders[name] for name in _series_of(request, list(orders))]}

    if not isinstance(request, dict):
        return request
    return request | {
        key: in_order(request[key]) for key in request.keys() & {"method", "methods", "test", "tests"}
    }


def _series_of(request: dict[str, Any], named: list[str]) -> list[str]:
    """y and each x, with the defaults of the data fields."""
    series, exog, x = request.get("series"), request.get("exog"), request.get("x")
    if not isinstance(series, dict):  # a simulation
        series = dict.fromkeys(["y", *(f"x{j}" for j in range(1, len(named)))])
    taken = [*(exog if isinstance(exog, list) else []), *(x if isinstance(x, list) else [])]
    free = [name for name in series if name not in taken]
    y = request.get("y") or next(iter(free), None)
    names = [str(name) for name in (y, *(x if isinstance(x, list) else (each for each in free if each != y)))]
    if set(named) != set(names):
        raise ValueError(f"As a map, `orders` must name y and each x: {listed(names)}")
    return names
