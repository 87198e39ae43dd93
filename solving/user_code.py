"""A formulation named as `file.py:NAME`."""

import sys
import traceback
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

from ..formats.text import read_bytes
from ..runtime.errors import InputError


def names_a_file(reference: str) -> bool:
    return reference.rpartition(":")[0].endswith(".py") or reference.endswith(".py")


def load_reference(reference: str) -> Any:
    """Run the file, once for each content that it has, and give the object of that name."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"{reference}: name the formulation in the file, as {reference}:NAME")
    module = _module(Path(file))
    if not hasattr(module, name):
        raise InputError(f"{file}: defines no {name!r}")
    return getattr(module, name)


def _module(path: Path) -> ModuleType:
    source = read_bytes(path)
    name = "tripblocks_user_" + sha256(source + bytes(path.resolve())).hexdigest()[:16]
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        sys.path.append(str(path.resolve().parent))  # last, so that the user's files hide no library
        try:
            exec(compile(source, path, "exec"), vars(module))
        except Exception as error:
            del sys.modules[name]
            lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
            place = f"{path}, line {lines[-1]}" if lines else path
            raise InputError(f"{place}: {type(error).__name__}: {error}") from error
        finally:
            sys.path.pop()
    return sys.modules[name]
