"""The VECM's speed on the Danish data, beside gretl and statsmodels: python -m benchmarks.vecm_speed.

All times are CPU times on one core, each the least of several rounds.
"""

import resource
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from statsmodels.tsa.vector_ar.vecm import VECM

from benchmarks.support import cpu_seconds, duration, single_threaded, table
from benchmarks.vecm_designs import danish
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.intervals import margins
from cointegrate.engine.systems.vecm.model import Model, Specification
from cointegrate.service.operations.vecm.reading import prepared_for
from cointegrate.service.operations.vecm.request import VecmRequest
from cointegrate.service.operations.vecm.run import run

DRAWS, HORIZON, ROUNDS = 1999, 20, 15
SCRIPT = """open danish.csv --quiet
setobs 4 1974:1 --time-series
set horizon {periods}
set boot_iters {draws}
vecm 2 1 lrm lry ibo ide --rc --seasonals --silent
loop {repeats} --quiet
    matrix bands = irf(0, 0, 0.05)
endloop
"""


def in_turn(*timers):
    """The least time of each. Taking turns gives them the same share of any other load."""
    return map(min, zip(*([timer() for timer in timers] for _ in range(ROUNDS)), strict=True))


def gretl_draw(data):
    """One draw with every response: a script that bootstraps them, less one that does not."""

    def script(folder, repeats):
        (folder / "run.inp").write_text(SCRIPT.format(periods=HORIZON + 1, draws=DRAWS, repeats=repeats))
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run(["gretlcli", "-b", folder / "run.inp"], cwd=folder, check=True, capture_output=True)
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    with tempfile.TemporaryDirectory() as name:
        data.to_csv(Path(name) / "danish.csv", index=False)
        idle, busy = (script(Path(name), repeats) for repeats in (0, 3))
    return (busy - idle) / (3 * DRAWS)


def main():
    single_threaded()
    data = danish()
    series, values = data.to_dict("list"), data.to_numpy()
    usual = {"series": series, "case": 2, "seasonal": 4}
    model = Model.of(prepared_for(VecmRequest(**usual)).sample, Specification(lags=1, case=2))
    fitted = FittedVecm.at(model, 1)
    ours, theirs = in_turn(
        lambda: cpu_seconds(lambda: margins(fitted, Draws(DRAWS), HORIZON)) / DRAWS, lambda: gretl_draw(data)
    )

    def plain_fit():
        return VECM(values, k_ar_diff=1, coint_rank=1, deterministic="ci", seasons=4).fit()

    rows = [
        [
            "A draw with all its responses",
            duration(ours),
            f"gretl {duration(theirs)}: {theirs / ours:.1f} times ours",
        ]
    ]
    for name, fields in (
        ("The default answer", {"series": series}),
        ("Case 2, seasons, rank 1, one lag", usual | {"rank": 1, "lags": 1}),
        ("Case 2, seasons, rank 1, lags by AIC", usual | {"rank": 1}),
    ):
        answer = partial(cpu_seconds, lambda fields=fields: run(VecmRequest(**fields)).model_dump_json())
        whole, fit = in_turn(answer, partial(cpu_seconds, plain_fit, 200))
        rows.append([name, duration(whole), f"{whole / fit:.0f} statsmodels fits of {duration(fit)}"])
    print(table(["Work", "Ours", "Beside it"], rows))


if __name__ == "__main__":
    main()
