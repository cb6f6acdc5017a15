"""The panel bootstrap beside a loop over arch, and time and memory as a panel grows tenfold.

python -m benchmarks.panel_scale
"""

import time
import tracemalloc

import numpy as np
from arch.unitroot.cointegration import engle_granger

from benchmarks.support import duration, single_threaded, table
from cointegrate.engine.core.random import generator
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.hypothesis.inference import bootstrap, run_panel_test
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.null_model import fitted_null
from cointegrate.service.operations.registry import OPERATIONS

REQUESTS = {
    "`pooled_bewley`": ("panel/estimate", {}),
    "`pmg`": ("panel/estimate", {"method": "pmg"}),
    "`group_fmols`": ("panel/estimate", {"method": "group_fmols"}),
    "`pedroni`, 199 draws": ("panel/test", {"test": {"name": "pedroni", "draws": 199}}),
    "`cd`": ("panel/test", {"test": "cd"}),
}
SIZES = ((200, 500), (2000, 50), (2000, 500))


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def beside_arch(draws=199):
    """Ours fits the null, draws it and computes all seven statistics. arch gets the draws, and does one."""
    panel = PanelDesign(rho=(1, 1), factor_x=True, factor_u=True).draw(generator(0), "c")
    test = Pedroni(draws=draws).settled(panel.shape)
    run_panel_test(panel, test)
    ours = np.median([timed(lambda: run_panel_test(panel, test))[1] for _ in range(9)])
    drawn = fitted_null(panel, test.seed).collect(
        lambda block: {"levels": block.groups[0].values}, draws, test.seed
    )
    ratios, theirs = timed(
        lambda: [[engle_granger(y, x[:, None], lags=1).stat for y, x in draw] for draw in drawn["levels"]]
    )
    np.testing.assert_allclose(
        np.sum(ratios, axis=1) / np.sqrt(panel.count), bootstrap(panel, test, None)[test.main]
    )
    return table(
        ["draws", "ours", "arch", "ratio"],
        [[draws, duration(ours), duration(theirs), f"{theirs / ours:.0f}"]],
    )


def cost(name, options, units, nobs):
    """CPU time, and the peak of memory allocated, from a validated request to its answer."""
    levels = PanelDesign(units=units, nobs=nobs, factor_x=True, factor_u=True).levels(generator(0))
    data = {
        "series": {"y": levels[:, 0].ravel().tolist(), "x": levels[:, 1].ravel().tolist()},
        "units": np.repeat(np.arange(units), nobs).tolist(),
        "index": list(range(1, nobs + 1)) * units,
    }
    operation = OPERATIONS[name]
    request = operation.request.model_validate(data | options)
    tracemalloc.start()
    seconds = timed(lambda: operation.run(request))[1]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{duration(seconds)}, {peak / 1e6:,.0f} MB"


def main():
    single_threaded()
    print(beside_arch())
    for request in REQUESTS.values():
        cost(*request, 10, 50)  # loads the kernels
    rows = [[label, *(cost(*request, *size) for size in SIZES)] for label, request in REQUESTS.items()]
    print(table(["request", *(f"{units:,} × {nobs}" for units, nobs in SIZES)], rows))


if __name__ == "__main__":
    main()
