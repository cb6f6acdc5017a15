"""Call each Python function of the installed package once: `functions.py CRUDE_OIL_CSV`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import cointegrate
from cointegrate.service.operations.registry import OPERATIONS

for name, operation in OPERATIONS.items():
    options = dict(operation.request.model_json_schema()["examples"][0])
    result = getattr(cointegrate, name.replace("/", "_"))(options.pop("series"), **options)
    assert result.summary() and not result.to_frame().empty, name
assert not cointegrate.study("marmol-1", replications=20).to_frame().empty

# A workbook is read by a process of its own.
with TemporaryDirectory() as folder:
    workbook = Path(folder, "prices.xlsx")
    pd.read_csv(sys.argv[1]).to_excel(workbook, index=False)
    for file in (sys.argv[1], workbook):
        analysis = cointegrate.analyze(file, transform="log")
        assert "log(Brent) = 1.059 × log(WTI) − 0.257" in analysis.summary()
assert analysis.plot().axes
