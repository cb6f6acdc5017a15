"""Tell a file's format from its content, and decode text."""

import codecs
import re

from charset_normalizer import from_bytes

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import BYTES_A_CELL, Cells, Limits
from cointegrate.service.tables.formats.archives import ZIP, unpack
from cointegrate.service.tables.formats.binary import File, read_columns, read_stata, read_workbook
from cointegrate.service.tables.formats.delimited import read_delimited
from cointegrate.service.tables.formats.gretl import read_gretl
from cointegrate.service.tables.formats.json_tables import read_json
from cointegrate.service.tables.formats.preamble import split_preamble
from cointegrate.service.tables.options import ReadOptions

_UNSUPPORTED = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\x00|MM\x00\*": "an image",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]": "a 7z, rar, zstd or tar archive; unpack it first",
    rb"ARROW1\x00": "an Arrow file",
    rb"SQLite format 3|\x89HDF|MATLAB \d|\x93NUMPY": "another program's own data file",
}
# The line that exports each as CSV.
_R_EXPORT = 'write.csv({}, "data.csv")'
_EXPORTED = {
    rb"RD[XAB]\d\n": ("an R workspace", _R_EXPORT.format('get(load("data.RData")[1])')),
    rb"X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n\d{6}\n": ("an R object", _R_EXPORT.format('readRDS("data.rds")')),
    rb"\$FL[23]@|.{40,500}SPSS ?PORT": (
        "an SPSS file",
        "SAVE TRANSLATE OUTFILE='data.csv' /TYPE=CSV /FIELDNAMES.",
    ),
    rb'New MicroTSP Workfile|EViews File V\d|\s*\{.{0,2000}"_pages"\s*:': (
        "an EViews workfile",
        "wfsave(type=text) data.csv",
    ),
    rb"\*\*COMPRESSED\*\*|HEADER RECORD\*{7}LIBV8": (
        "a SAS transport file of a later kind than version 5",
        'proc export data=NAME outfile="data.csv" dbms=csv; run;',
    ),
}
_SAS = re.compile(rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIBRARY ")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_PARQUET = re.compile(rb"PAR1[\x00-\x1f]")
_GRETL = re.compile(r"\s*+(?:<[?!][^<]*+){0,1000}<gretldata")
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_MARKUP = re.compile(r"\s*+(?:<\?xml|<!doctype|<html|<table|<svg|\{\\rtf)", re.IGNORECASE)
_JSON = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]"]|\[[-\d.,\s]++\]\s*+\Z)')
_FENCE = re.compile(r"\A\s*+```\w*[ \t]*(?=[\r\n])")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7"}


def read_cells(content: bytes, options: ReadOptions, limits: Limits, notes: list[Note]) -> Cells:
    file = unpack(content, options.member, limits, notes)
    cells = _by_format(file, options, limits, notes)
    limits.count_file(file.sent, max(file.unpacked, BYTES_A_CELL * cells.text.size))
    return cells


def read_sheets(content: bytes, options: ReadOptions, limits: Limits) -> dict[str, Cells]:
    """Every visible sheet of a workbook, by title."""
    file = unpack(content, options.member, limits, [])
    sheets = read_workbook(file, None, limits, [], every_sheet=True)
    limits.count_file(file.sent, BYTES_A_CELL * sum(cells.text.size for cells in sheets.values()))
    return sheets


def _by_format(file: File, options: ReadOptions, limits: Limits, notes: list[Note]) -> Cells:
    content = file.content
    if content.startswith((ZIP, _OLD_WORKBOOK)):
        [cells] = read_workbook(file, options.sheet, limits, notes).values()
        return cells
    if _PARQUET.match(content) or _SAS.match(content):
        return read_columns("SAS file" if _SAS.match(content) else "Parquet file", file, limits)
    if _STATA.match(content):
        return read_stata(file, limits)
    for signature, (kind, line) in _EXPORTED.items():
        if re.match(signature, content, re.DOTALL):
            raise InputError("unsupported_format", f"The file is {kind}. Export it as CSV with `{line}`")
    for signature, kind in _UNSUPPORTED.items():
        if re.match(signature, content, re.DOTALL):
            raise _unsupported(kind)
    text = _decode(content, options.encoding, notes).lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, 10_000):
        raise _unsupported("binary data")
    if _GRETL.match(text):
        return read_gretl(text, limits)
    if _MARKUP.match(text):
        raise _unsupported("a web page, XML or rich text")
    if fence := _FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError("unreadable_file", "The file is empty.")
    if _JSON.match(uncommented := split_preamble(text)[1]):
        return read_json(uncommented, limits)
    return read_delimited(text, options, limits)


def _unsupported(kind: str) -> InputError:
    detail = f"The file is {kind}. Send CSV, a workbook, Parquet, Stata, SAS, gretl or JSON."
    return InputError("unsupported_format", detail)


def _decode(content: bytes, encoding: str | None, notes: list[Note]) -> str:
    encoding = encoding or marked_encoding(content)
    if encoding is None:
        try:
            return content.decode()
        except UnicodeDecodeError:
            encoding = _guess_encoding(content)
            message = (
                f"The file is not valid UTF-8 and was read as {encoding}. If names are off, set encoding."
            )
            notes.append(Note("encoding_guessed", message))
            return content.decode(encoding, "replace")
    try:
        if codecs.lookup(encoding).name in _NOT_FOR_FILES:
            raise LookupError(encoding)
        return content.decode(encoding)
    except UnicodeError:
        detail = f"The file is not valid {encoding}. Set encoding to the one that it was saved in."
        raise InputError("unreadable_file", detail, "encoding") from None
    except (LookupError, ValueError):
        detail = f"There is no text encoding {encoding!r}. Try utf-8, utf-16 or cp1252."
        raise InputError("unknown_encoding", detail, "encoding") from None


def marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside every ASCII character.
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _guess_encoding(content: bytes) -> str:
    """Detectors do badly on a few accents among digits, so they only judge scripts that are not Latin."""
    sample = content[:100_000]
    as_utf8 = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 2 * as_utf8.count("\ufffd") > 0:  # a stray byte or two
        return "utf-8"
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    words = b" ".join(word for word in re.split(rb"[\x00-\x3f]+", sample) if not word.isascii())
    pages = ["cp1251", "cp1253", "cp1252", "cp1250", "cp932", "gb18030", "cp949", "big5"]
    best = from_bytes(words, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"
