#!/usr/bin/env bash
# What works without a server, on any system. It installs into the Python that is on the path.
set -euo pipefail
cd "$(dirname "$0")/.."

# No constraints.txt, whose numba has no wheel for Intel Macs.
python -m pip install -q . pytest
cointegrate analyze examples/crude_oil.csv --transform log
MPLBACKEND=agg python .ci/functions.py examples/crude_oil.csv
python -m pytest -q --noconftest tests/test_installing.py # the shared fixtures need the server's packages
