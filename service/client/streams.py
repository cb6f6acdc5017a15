"""Text for a stream that is not UTF-8, as on Windows when output goes to a file or a pipe."""

import codecs
import sys
import unicodedata

SPELLED_OUT = "cointegrate_spelled_out"  # an error handler for encoding
_PLAIN = dict(zip("−–—─━×‘’′“”·", "-----x'''\"\".", strict=True)) | {
    "≤": "<=",
    "≥": ">=",
    "±": "+/-",
    "∞": "inf",
    "√": "sqrt",
    "∪": "U",
}


def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.combining(character):
        return ""
    if (name := unicodedata.name(character, "")).startswith("GREEK"):
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.lower() if character.islower() else word.title()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (bare or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


codecs.register_error(SPELLED_OUT, _spell_out)


def printable(text: str) -> str:
    """The text as standard output can take it."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELLED_OUT).decode(encoding)
