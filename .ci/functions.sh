#!/usr/bin/env bash
# What works without a server, on any system. It installs into the Python that is on the path.
set -euo pipefail
cd "$(dirname "$0")/.."

# No constraints.txt, whose numba has no wheel for Intel Macs.
python -m pip install -q . polars pytest
cointegrate analyze examples/crude_oil.csv --transform log
# The shared fixtures start servers, so they and the one test that needs them are left out.
python -m pytest -q --noconftest tests/test_installing.py tests/service/client/test_functions.py \
    -k "not as_the_client_does"
