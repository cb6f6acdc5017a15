"""What each release froze. That release made the files, so never regenerate them.

Its folder holds `interface.json` (see interface.py), `every_kind.sqlite` (a store with a result of each
operation) and `columns.json` (the columns of `to_frame()` for the result of each operation whose id sorts first).
"""

import json
from pathlib import Path

RELEASES = ["0.1", "0.2"]
_HERE = Path(__file__).parent


def openapi_of(release):
    return json.loads((_HERE.parents[1] / "openapi" / f"released-{release}.json").read_bytes())


def frozen(release, name):
    return json.loads((_HERE / release / f"{name}.json").read_bytes())


def store_of(release):
    return _HERE / release / "every_kind.sqlite"
