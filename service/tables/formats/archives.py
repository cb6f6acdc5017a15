"""Take the data out of a zip archive or a compressed file, within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from typing import Any

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Limits, too_large
from cointegrate.service.tables.formats.binary import reading
from cointegrate.service.tables.wording import listed

ZIP = b"PK\x03\x04"
_COMPRESSED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_HIDDEN = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^/]+$)|/$")
_DATA_ENDING = re.compile(
    r"\.(?:csv|tsv|txt|dat|prn|xls[xmb]?|ods|dta|gdt|jsonl?|parquet|gz)$", re.IGNORECASE
)
_COMPANION = re.compile(
    r"meta[ _-]?data|read[ _-]?me|licen[cs]e|codebook|citation|caract[ée]ristiques|(?<![a-z])(?:notes|flags)\.",
    re.IGNORECASE,
)
_DEEPEST = 3


def unpack(content: bytes, member: str | None, limits: Limits, notes: list[Note]) -> bytes:
    """The file within, or `content` itself if it is no archive. A workbook stays whole."""
    for _ in range(_DEEPEST):
        opener = next((opener for start, opener in _COMPRESSED.items() if re.match(start, content)), None)
        if opener is None and not content.startswith(ZIP):
            return content
        with reading("archive or workbook"):
            if opener:
                with opener(io.BytesIO(content)) as stream:
                    content = stream.read(limits.bytes + 1)
                _check_size(len(content), limits)
                continue
            # zipfile never yields more than the declared size, so that is a true bound.
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if _WORKBOOK_PARTS & set(archive.namelist()):
                    _check_size(sum(part.file_size for part in archive.infolist()), limits)
                    return content
                chosen = _choose_member(archive.namelist(), member, notes)
                _check_size(archive.getinfo(chosen).file_size, limits)
                content, member = archive.read(chosen), None
    raise InputError("unsupported_format", "The file is an archive of archives. Unpack it first.")


def _check_size(size: int, limits: Limits) -> None:
    if size > limits.bytes:
        raise too_large(f"The file is larger than {limits.bytes:,} bytes once unpacked.")


def _choose_member(names: list[str], wanted: str | None, notes: list[Note]) -> str:
    """The file asked for, or the first that is named like data and not like a description of them."""
    if "[Content_Types].xml" in names:
        raise InputError("unsupported_format", "The file is an Office document but no workbook. Send CSV.")
    names = [name for name in names if not _HIDDEN.search(name)]
    if not names:
        raise InputError("unreadable_file", "The archive is empty.")
    if wanted is not None:
        for number, name in enumerate(names, 1):
            base = name.rpartition("/")[2].casefold()
            if wanted.casefold() in (name.casefold(), base, base.rpartition(".")[0], str(number)):
                return name
        raise InputError(
            "unknown_member", f"There is no file {wanted!r}, only {listed(names, 20)}.", "member"
        )
    chosen = min(
        names,
        key=lambda name: (not _DATA_ENDING.search(name), bool(_COMPANION.search(name.rpartition("/")[2]))),
    )
    if len(names) > 1:
        message = f"Read {chosen!r} of the archive's {listed(names)}. Set member for another."
        notes.append(Note("member_chosen", message, "info"))
    return chosen
