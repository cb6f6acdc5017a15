"""Take the data out of a zip archive or a compressed file, within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Limits, too_large
from cointegrate.service.tables.formats.binary import File, TimedStream, reading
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
    r"\.(?:csv|tsv|txt|dat|prn|xls[xmb]?|ods|dta|sas7bdat|xpt|gdt|jsonl?|parquet|gz)$", re.IGNORECASE
)
_COMPANION = re.compile(
    r"meta[ _-]?data|read[ _-]?me|licen[cs]e|codebook|citation|caract[ée]ristiques|(?<![a-z])(?:notes|flags)\.",
    re.IGNORECASE,
)
_DEEPEST = 3
_ZIP_ENTRY, _MOST_ENTRIES = b"PK\x01\x02", 20_000


def unpack(content: bytes, member: str | None, limits: Limits, notes: list[Note]) -> File:
    """The file within, or `content` itself if it is no archive. A workbook stays whole."""
    sent = len(content)
    for _ in range(_DEEPEST):
        limits.check_bytes(len(content))
        opener = next((opener for start, opener in _COMPRESSED.items() if re.match(start, content)), None)
        if opener is None and not content.startswith(ZIP):
            return File(content, sent, len(content))
        with reading("archive or workbook"):
            if opener:
                with opener(TimedStream(content, sent)) as stream:
                    content = stream.read(limits.bytes + 1)
                continue
            if content.count(_ZIP_ENTRY) > _MOST_ENTRIES:
                raise too_large(f"The archive holds more than {_MOST_ENTRIES:,} files.")
            with zipfile.ZipFile(TimedStream(content, sent)) as archive:
                if _WORKBOOK_PARTS & set(archive.namelist()):
                    size = 0
                    for part in archive.infolist():
                        size += len(_inflate(archive, part, limits))
                        limits.check_bytes(size)
                    return File(content, sent, size)
                part = archive.getinfo(_choose_member(archive.namelist(), member, notes))
                content, member = _inflate(archive, part, limits)[: part.file_size], None
                if zlib.crc32(content) != part.CRC:
                    raise zipfile.BadZipFile
    raise InputError("unsupported_format", "The file is an archive of archives. Unpack it first.")


def _inflate(archive: zipfile.ZipFile, part: zipfile.ZipInfo, limits: Limits) -> bytes:
    """zipfile inflates without bound before it cuts to the declared size, so it only fetches the bytes."""
    limits.check_bytes(part.file_size)
    as_stored = zipfile.ZipInfo(part.orig_filename)
    as_stored.header_offset, as_stored.flag_bits = part.header_offset, part.flag_bits
    as_stored.file_size = as_stored.compress_size = part.compress_size
    data = archive.open(as_stored).read()
    if part.compress_type == zipfile.ZIP_LZMA:  # to the .lzma format: five bytes of options, and no size
        data = lzma.LZMADecompressor().decompress(data[4:9] + b"\xff" * 8 + data[9:], limits.bytes + 1)
    elif part.compress_type == zipfile.ZIP_BZIP2:
        data = bz2.BZ2Decompressor().decompress(data, limits.bytes + 1)
    elif part.compress_type != zipfile.ZIP_STORED:
        data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data, limits.bytes + 1)
    limits.check_bytes(len(data))
    return data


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
        detail = f"There is no file {wanted!r}, only {listed(names, 20)}."
        raise InputError("unknown_member", detail, "member")
    chosen = min(
        names,
        key=lambda name: (not _DATA_ENDING.search(name), bool(_COMPANION.search(name.rpartition("/")[2]))),
    )
    if len(names) > 1:
        message = f"Read {chosen!r} of the archive's {listed(names)}. Set member for another."
        notes.append(Note("member_chosen", message, "info"))
    return chosen
