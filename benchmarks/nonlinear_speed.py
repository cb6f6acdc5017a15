"""/v1/threshold and /v1/fractional on 482 rows with 999 draws: python -m benchmarks.nonlinear_speed.

Times are processor times of the whole answer on one thread, beside arch's DOLS search on the same data.
"""

from functools import partial

from arch.unitroot.cointegration import DynamicOLS

from benchmarks.support import cointegrated, cpu_seconds, duration, in_turns, single_threaded, table
from cointegrate.service.operations.registry import OPERATIONS

MODELS = ("kink", "tar", "mtar", "band", "vecm")


def main():
    single_threaded()
    y, x = cointegrated(482)
    requests = [("threshold", {"model": model, "lags": lags}) for model in MODELS for lags in (1, 2)]
    rows = []
    for name, options in (*requests, ("fractional", {})):
        operation = OPERATIONS[name]
        request = operation.request(series={"y": y.tolist(), "x": x.tolist()}, draws=999, **options)
        answer = partial(
            cpu_seconds, lambda run=operation.run, request=request: run(request).model_dump_json()
        )
        ours, theirs = in_turns(3, answer, partial(cpu_seconds, lambda: DynamicOLS(y, x[:, None]).fit()))
        rows.append(
            [options.get("model", name), options.get("lags", ""), duration(ours), f"{ours / theirs:.1f}"]
        )
    print(table(["Model", "Lags", "Time", "In DOLS searches"], rows))


if __name__ == "__main__":
    main()
