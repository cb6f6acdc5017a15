"""Name the code that plans and computes chunks, since those of two versions must never meet in one result."""

import hashlib
from pathlib import Path

import cointegrate.engine
from cointegrate.service import operations
from cointegrate.service.settings import VERSION


def _source_digest() -> str:
    """Installs from different commits can share a version number."""
    digest = hashlib.sha256()
    for package in (cointegrate.engine, operations):
        for file in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:12]


RELEASE = f"{VERSION}+{_source_digest()}"
