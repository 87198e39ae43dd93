"""The one place where input files are opened, limited in size, and decoded."""

import codecs
import logging
import re
from pathlib import Path

from ..runtime.errors import InputError

MOST_BYTES = 200 * 2**20
# UTF-32's marks come first, since one of them starts with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
STRAY_BYTES = "tripblocks-windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, since a file may be UTF-8 but for one pasted line."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(STRAY_BYTES, _as_windows_1252)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > MOST_BYTES
            content = b"" if too_large else file.read(path.stat().st_size + 1 if path.is_file() else MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    if too_large or len(content) > MOST_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MOST_BYTES // 2**20} MB")
    return content


def read_text(path: Path) -> str:
    """The file's text with `\\n` line ends, whatever its encoding."""
    content = read_bytes(path)
    try:
        return decode(content, origin=path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def decode(content: bytes, encoding: str | None = None, *, origin: object = "the file") -> str:
    """UTF-8, or what a mark or `encoding` says. A wrong code page changes letters alone, and no number."""
    encoding = _marked_encoding(content) or encoding
    try:
        text = content.decode(str(encoding or "utf-8"))
    except LookupError:
        raise InputError(f"encoding: {encoding!r} is not known") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"is not valid {encoding}, or is cut short ({error})") from None
        text = content.decode("utf-8", errors=STRAY_BYTES)
        if "\x00" not in text:
            logging.getLogger("tripblocks").warning(
                f"{origin} is not UTF-8 and is read as Windows-1252; if names look wrong, save it as UTF-8"
            )
    text = re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("is not a text file")
    if not text.strip():
        raise InputError("is empty")
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII letter.
    head = content[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
