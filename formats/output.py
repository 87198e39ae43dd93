"""Writing a file so that a failure leaves the old one whole."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from ..runtime.errors import InputError

IMAGE_SUFFIXES = (".png", ".svg", ".pdf")


def require_writable(path: Path, suffixes: tuple[str, ...] = ()) -> None:
    """Fail before a long solve, not after it."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name should end in {', '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"{path}: is a folder")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"{path}: no permission to write")


def require_other_file(path: Path, source: Path) -> None:
    if path.exists() and path.samefile(source):
        raise InputError(f"{path}: is the input, which would be lost; name another file")


def write_bytes(path: Path, content: bytes) -> None:
    require_writable(path)
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():  # a pipe or device cannot be replaced
            path.write_bytes(content)
            return
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())
