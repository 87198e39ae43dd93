"""A matrix over the depot and the customers as people lay it out: with labels, and with nothing on its diagonal."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...runtime.errors import InputError
from ..json_text import whole_numbers
from .grid import Line
from .numbers import is_number

NOTHING = (None, "-", "–", "—")


def bare_matrix(lines: list[Line], depot: str | None, customers: Sequence[str | None]) -> list[Line]:
    """The numbers alone, with the depot first and the customers, given by their names, in order."""
    size = len(customers) + 1
    if not _has_labels(lines, size):
        return [_whole_row(line, number, len(lines)) for number, line in enumerate(lines)]
    header, *rows = lines
    across = _places(header.cells[1:], header, depot, customers)
    down = _places([row.cells[0] for row in rows], rows[0], depot, customers)
    for row in rows:
        if len(row.cells) > size + 1:
            raise InputError(f"{row.place}: has more distances than there are labels above them")
    padded = [(*row.cells[1:], *[None] * size) for row in rows]
    ordered = (replace(rows[row], cells=tuple(padded[row][column] for column in across)) for row in down)
    return [_whole_row(line, number, size) for number, line in enumerate(ordered)]


def _has_labels(lines: list[Line], size: int) -> bool:
    """Labels that are numbers show by the row that they add, and by the corner, where no distance stands."""
    corner, *first_row = lines[0].cells
    words = [cell for cell in first_row if cell not in NOTHING and not is_number(cell)]
    return len(lines) > 1 and (len(words) > 1 or (len(lines) == size + 1 and not is_number(corner)))


def _places(cells: Sequence[Any], line: Line, depot: str | None, customers: Sequence[str | None]) -> list[int]:
    """Where the depot and each customer stand among the labels."""
    labels = [str(whole_numbers(cell)).casefold() for cell in cells]
    names, size = [name and name.casefold() for name in customers], len(customers) + 1
    if len(labels) != size:
        raise InputError(f"{line.place}: the matrix has {len(labels)} labels; the depot and the customers need {size}")
    place = {label: at for at, label in enumerate(labels)}
    if len(set(names) & set(place)) == len(names) == len(place) - 1:
        (other,) = set(place) - set(names)
        if place[other] == 0 or other in ("depot", "0", depot and depot.casefold()):
            return [place[label or ""] for label in (other, *names)]
    counting = any(labels[1:] == [str(first + at) for at in range(1, size)] for first in (0, 1))
    depot_first = labels[0] in ("depot", depot and depot.casefold()) or is_number(labels[0])
    if depot_first and not any(map(is_number, names)) and (counting or not (any(names) or any(map(is_number, labels)))):
        return list(range(size))
    raise InputError(
        f"{line.place}: the matrix's labels do not match the customers; label it with the depot's and their names, "
        "or with 0, 1, 2, ... and the depot first"
    )


def _whole_row(line: Line, number: int, size: int) -> Line:
    """The last row's empty diagonal cell was trimmed with the row's end."""
    cells = [*line.cells, None] if len(line.cells) == number == size - 1 else [*line.cells]
    if number < len(cells) and cells[number] in NOTHING:
        cells[number] = 0
    if None in cells:
        raise InputError(f"{line.place}: a distance is missing; only the diagonal may be empty, so give both triangles")
    return replace(line, cells=tuple(cells))
