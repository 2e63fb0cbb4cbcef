"""Reading a file's bytes, and its text in whatever encoding it was saved."""

import codecs
import os
import re
import stat
from pathlib import Path
from typing import TypeAlias

from workbench.errors import InputError
from workbench.tables.files import uploads
from workbench.tables.files.code_pages import decode_legacy

MAX_FILE_BYTES = 300_000_000

FilePath: TypeAlias = str | os.PathLike[str]

ZIP_MARK = b"PK\x03\x04"
OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"

# UTF-32 comes first: its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = {
    ZIP_MARK: "a workbook or a zip archive",
    OLD_OFFICE_MARK: "an old Office file",
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 8192


def read_text(path: FilePath, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file of at most `limit` bytes, with "\\n" for every kind of line end."""
    return read_noted_text(path, limit)[0]


def read_noted_text(path: FilePath, limit: int = MAX_FILE_BYTES) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    text, notes = _decode(read_bytes(path, limit), path)
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > len(sample) / 50 or (sample and not sample.strip("\0")):
        raise _not_text(path, "binary data")
    # Fixed-width exports pad with NUL, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\0", "")
    text = text.replace("\r\n", "\n")
    return text.replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a"), notes


def read_bytes(path: FilePath, limit: int = MAX_FILE_BYTES, first: int | None = None) -> bytes:
    """The whole of a file, or its `first` bytes."""
    if uploaded := uploads.in_force():
        content = uploaded.read(path)
        _check_size(path, len(content), limit)
        return content[:first]
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError.at(path, "This is a folder. Name a file in it.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError.at(path, "This is not an ordinary file. Save the data to one first.")
        _check_size(path, status.st_size, limit)
        with Path(path).open("rb") as file:
            return file.read(first)
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise InputError.at(path, "There is no such file. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError.at(
            path,
            f"The file cannot be read ({cause}). Check its name and permissions, and close any"
            " program that has it open.",
        ) from None


def _check_size(path: FilePath, size: int, limit: int) -> None:
    if size > limit:
        raise InputError.at(
            path,
            f"The file has {size / 1e6:,.1f} MB and the limit is {limit / 1e6:,g} MB."
            " Keep only the rows and columns that you need.",
        )


def _decode(data: bytes, path: FilePath) -> tuple[str, list[str]]:
    for mark, kind in _BINARY_KINDS.items():
        if data.startswith(mark):
            raise _not_text(path, kind)
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding), []
        except UnicodeDecodeError:
            raise InputError.at(
                path,
                f"The file looks like {encoding.upper()} text but is damaged or cut short."
                " Save it again, as UTF-8.",
            ) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        text, guess = decode_legacy(data)
    return text, [
        f"{path} is not UTF-8 and was read as {guess}. If names look wrong, save it as UTF-8."
    ]


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zero byte beside each ASCII character."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 10, 4 * min(even, odd), 1):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _not_text(path: FilePath, kind: str) -> InputError:
    return InputError.at(
        path,
        f"This is {kind}, not text. Save it as plain text (CSV for a table), or, if it is an"
        " Excel workbook, under a name that ends in .xlsx.",
    )
