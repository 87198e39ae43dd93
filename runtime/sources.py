"""A digest of a module's source, with that of all the package's modules that it imports."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def source_digest(path: Path) -> str:
    reached = [path]
    for each in reached:
        reached += [other for other in dict.fromkeys(_imported_by(each)) if other not in reached]
    return hashlib.sha256("".join(map(_text, reached)).encode()).hexdigest()


def _imported_by(path: Path) -> Iterator[Path]:
    """Each imported name may be a module too."""
    for dots, module, names in RELATIVE_IMPORT.findall(_text(path)):
        origin = path.parents[len(dots) - 1].joinpath(*module.split("."))
        whole = origin.with_name(f"{origin.name}.py")
        parts = [whole] if module and whole.is_file() else [origin / f"{name}.py" for name in re.findall(r"\w+", names)]
        yield from filter(Path.is_file, parts)


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")
