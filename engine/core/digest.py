"""A fingerprint of source code, for whatever must not outlive a change to it."""

import hashlib
from pathlib import Path


def source_digest(*folders: Path) -> str:
    """Twelve hex digits that follow the names and contents of the Python and JSON files, wherever they are."""
    digest = hashlib.sha256()
    for folder in folders:
        for file in sorted([*folder.rglob("*.py"), *folder.rglob("*.json")]):
            name = file.relative_to(folder).as_posix()
            digest.update(name.encode() + b"\0" + file.read_bytes() + b"\0")
    return digest.hexdigest()[:12]
