"""A sheet as rows of cells, whichever file it came from."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

MOST_CELLS = 30_000_000
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


@dataclass(frozen=True)
class Line:
    """A row that is not empty. Text is trimmed, an empty cell is None, and the last cell is not empty."""

    place: str
    cells: tuple[Any, ...]
    after_gap: bool

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]


@dataclass(frozen=True)
class Sheet:
    name: str | None
    lines: list[Line]


def sheet_of(name: str | None, rows: Iterable[tuple[int, Sequence[Any]]]) -> Sheet:
    """From numbered rows, without the empty ones and without an empty left margin."""
    prefix = "line" if name is None else f"sheet {name!r}, row"
    lines, after_gap = [], True
    for number, row in rows:
        cells = [_trimmed(cell) for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            lines.append(Line(f"{prefix} {number}", tuple(cells), after_gap))
        after_gap = not cells
    margin = min((line.cells.index(line.filled[0]) for line in lines), default=0)
    return Sheet(name, [Line(line.place, line.cells[margin:], line.after_gap) for line in lines])


def _trimmed(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    return unicodedata.normalize("NFC", cell).translate(INVISIBLE).strip() or None
