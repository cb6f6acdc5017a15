"""Use the installed wheel from a program with packages named as ours once were: `back_end.py URL FILE`."""

import sys
from importlib.metadata import files

import cointegrate
import engine
import service

url, file = sys.argv[1:]
assert engine.OWNER == service.OWNER == "the back end"
tops = {path.parts[0] for path in files("cointegrate") if path.suffix == ".py"}
assert tops == {"cointegrate"}, tops
there = cointegrate.Client(url).analyze(file, transform="log")
assert "numba" not in sys.modules
here = cointegrate.analyze(file, transform="log")
assert here.cointegrated and here.summary() == there.summary()
