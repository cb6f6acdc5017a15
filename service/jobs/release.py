"""Name the code that plans and computes chunks, since those of two versions must never meet in one result."""

from pathlib import Path

import cointegrate.engine
from cointegrate.engine.core.digest import source_digest
from cointegrate.service import operations, tables
from cointegrate.service.settings import VERSION

# Installs from different commits can share a version number.
_FOLDERS = [Path(package.__path__[0]) for package in (cointegrate.engine, operations, tables)]
RELEASE = f"{VERSION}+{source_digest(*_FOLDERS)}"
