"""Settings that stand side by side, each name above its values."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

from ..spelling import key
from .grid import Line
from .layout import is_note, item_type
from .numbers import is_number


def with_settings_in_rows(lines: list[Line], settings: Mapping[str, Any]) -> Iterator[Line]:
    """The same lines, but with each such setting on a line of its own."""
    left = deque(lines)
    while left:
        header = left.popleft()
        names = {at: key(cell) for at, cell in enumerate(header.cells) if not is_note(cell)}
        if not (left and _names_settings(names, settings) and len(left[0].cells) <= len(header.cells)):
            yield header
            continue
        lists, rows = {at for at, name in names.items() if item_type(settings[name])}, [left.popleft()]
        while left and _continues(left[0], lists):
            rows.append(left.popleft())
        for at, name in names.items():
            values = [row.cells[at] if at < len(row.cells) else None for row in rows]
            while values and values[-1] is None:
                values.pop()
            yield Line(rows[0].place, (name, *values), True)


def _names_settings(names: Mapping[int, str], settings: Mapping[str, Any]) -> bool:
    """A name and lists alone are a table's header."""
    if len(names) < 2 or not settings.keys() >= set(names.values()):
        return False
    return any(name != "name" and not item_type(settings[name]) for name in names.values())


def _continues(line: Line, lists: set[int]) -> bool:
    under_lists = all(cell is None or at in lists for at, cell in enumerate(line.cells))
    return under_lists and (not line.after_gap or any(map(is_number, line.cells)))
