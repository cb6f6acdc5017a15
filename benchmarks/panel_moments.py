"""Simulate the limits (μ, v) that standardise Pedroni's and Westerlund's statistics, and store them.

Each statistic is a function of the means of the units' terms, so μ is that function at the means over many
independent Gaussian random walks, and v follows by the delta method.
"""

import json

import numpy as np

from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.random import generator, normals
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.hypothesis.error_correction import Westerlund
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.hypothesis.pooled import MOMENTS_FILE

WALKS, BLOCK, NOBS, MOST_REGRESSORS = 20_000, 500, 1000, 7
NO_LAGS = {"lags": 0, "lrv": LongRun(kernel="bartlett", bandwidth=1)}
TESTS = (Pedroni(**NO_LAGS), Westerlund(**NO_LAGS))


def limits(test, parts):
    terms = {name: np.concatenate([part[name][0] for part in parts]) for name in parts[0]}
    means = {name: values.mean() for name, values in terms.items()}
    step = 1e-6
    moved = test.pool({name: means[name] + step * (values - means[name]) for name, values in terms.items()})
    return {
        name: [round(float(mean), 3), round(float(np.var((moved[name] - mean) / step)), 3)]
        for name, mean in test.pool(means).items()
    }


def main():
    lines = []
    for trend in ("c", "ct"):
        for k in range(1, MOST_REGRESSORS + 1):
            parts = []
            for block in range(WALKS // BLOCK):
                panel = Panel.balanced(
                    autoregression(normals(generator(k, block), BLOCK, 1 + k, NOBS)), trend
                )
                parts.append([panel.by_sample(test.terms) for test in TESTS])
            for test, own in zip(TESTS, zip(*parts, strict=True), strict=True):
                lines.append(f'"{test.name} {trend} {k}": {json.dumps(limits(test, own))}')
    MOMENTS_FILE.write_text("{\n" + ",\n".join(sorted(lines)) + "\n}\n")


if __name__ == "__main__":
    main()
