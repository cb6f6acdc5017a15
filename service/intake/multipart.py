"""Split a multipart body into its files and its fields, in memory."""

from python_multipart import FormParser
from python_multipart.multipart import Field, File, parse_options_header

from cointegrate.service.problems import Refusal

NamedFile = tuple[str | None, bytes]
_MOST_PARTS = 2000


def split_multipart(body: bytes, content_type: str) -> tuple[list[NamedFile], list[tuple[str, str]]]:
    files: list[NamedFile] = []
    fields: list[tuple[str, str]] = []

    def keep_field(field: Field) -> None:
        name, value = _text(field.field_name), field.value or b""
        if name == "file":  # `curl -F 'file=<data.csv'` sends no file name
            files.append((None, value))
        else:
            fields.append((name, _text(value)))

    def keep_file(file: File) -> None:
        file.file_object.seek(0)
        files.append((_text(file.file_name) or None, file.file_object.read()))

    ended: list[bool] = []
    try:
        boundary = parse_options_header(content_type)[1][b"boundary"]
        if body.count(b"--" + boundary) > _MOST_PARTS + 1:
            raise Refusal(413, "too_large", f"The body has over {_MOST_PARTS:,} parts. Send fewer files.")
        parser = FormParser(
            "multipart/form-data",
            keep_field,
            keep_file,
            on_end=lambda: ended.append(True),
            boundary=boundary,
            config={"MAX_MEMORY_FILE_SIZE": len(body)},
        )
        parser.write(body)
    except (KeyError, ValueError):
        ended.clear()
    if not ended or not files:
        fault = "holds no file" if ended else "is malformed or cut short"
        raise Refusal(
            400, "unreadable_body", f"The multipart body {fault}. Send one as `curl -F file=@NAME` does."
        )
    return files, fields


def _text(raw: bytes | None) -> str:
    return (raw or b"").decode(errors="replace")
