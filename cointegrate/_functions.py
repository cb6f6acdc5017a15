"""Written from the schemas by `make generate`. Do not edit."""

from cointegrate.service.client.in_process import InProcess

__all__ = [
    "analyze",
    "ardl",
    "batch",
    "breaks",
    "calibrate",
    "compare",
    "correlogram",
    "estimate",
    "filter",
    "fractional",
    "kalman",
    "monitor",
    "panel_analyze",
    "panel_estimate",
    "panel_test",
    "rolling",
    "screen",
    "simulate",
    "study",
    "test",
    "threshold",
    "vecm",
]

_HERE = InProcess()
analyze = _HERE.analyze
estimate = _HERE.estimate
compare = _HERE.compare
test = _HERE.test
vecm = _HERE.vecm
ardl = _HERE.ardl
breaks = _HERE.breaks
threshold = _HERE.threshold
fractional = _HERE.fractional
calibrate = _HERE.calibrate
screen = _HERE.screen
rolling = _HERE.rolling
monitor = _HERE.monitor
kalman = _HERE.kalman
filter = _HERE.filter
correlogram = _HERE.correlogram
panel_analyze = _HERE.panel_analyze
panel_estimate = _HERE.panel_estimate
panel_test = _HERE.panel_test
batch = _HERE.batch
simulate = _HERE.simulate
study = _HERE.study
