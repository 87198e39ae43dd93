"""Which field each column of a table gives, and cells that name a row of another table."""

import logging
import re
from difflib import get_close_matches
from typing import Any

from ...runtime.errors import InputError
from ..spelling import key
from .grid import Line
from .layout import REFERENCES, TableLayout, is_note
from .numbers import is_number

Row = dict[str, Any]


def columns_of(lines: list[Line], table: TableLayout) -> dict[int, str | None]:
    """By position, the column that each header cell names; None for a column that is not read."""
    header, columns = lines[0], dict[int, str | None]()
    has_name = "name" in map(key, header.cells)
    for at, cell in enumerate(header.cells):
        column = table.column_for(key(cell))
        if cell is None and at == 0 and _counts_rows(lines[1:]):
            columns[at] = None
        elif cell is None:
            continue
        elif is_note(cell) or (column == "name" != key(cell) and has_name):
            columns[at] = None
        elif column is None:
            close = get_close_matches(key(cell), table.columns, 1)
            advice = f"did you mean {close[0]!r}?" if close else f"{table.name} have {', '.join(table.columns)}."
            raise InputError(f"{header.place}: unknown column {cell!r}; {advice} Start it with # to leave it out")
        elif column in columns.values():
            raise InputError(f"{header.place}: two columns give {column}")
        else:
            columns[at] = column
    if missing := sorted(table.required - set(columns.values())):
        raise InputError(f"{header.place}: the table of {table.name} has no column {missing[0]}")
    if len({unit[0].lower() for cell in header.filled if (unit := re.search(r"[(\[].*", str(cell)))}) > 1:
        logging.getLogger("tripblocks").warning(f"{header.place} names several units; none is converted")
    return columns


def _counts_rows(lines: list[Line]) -> bool:
    """Whether the first column is an index, as data frames write it."""
    firsts = [str(line.cells[0]) for line in lines]
    return any(firsts == [str(number) for number in range(start, start + len(lines))] for start in (0, 1))


def resolve_references(rows: list[Row], lines: list[Line], records: dict[str, list[Row]]) -> None:
    """Turn the name of a plant or supply point into its number. A name goes before a number that looks the same."""
    for column, target in REFERENCES.items():
        numbers: dict[str, list[int]] = {}
        for number, record in enumerate(records.get(target, ()), 1):
            numbers.setdefault(str(record.get("name", number)).casefold(), []).append(number)
        for row, line in zip(rows, lines, strict=True):
            if column not in row:
                continue
            named = numbers.get(str(row[column]).casefold(), [])
            if len(named) == 1:
                row[column] = named[0]
            elif named or (numbers and (not is_number(row[column]) or any(map(is_number, numbers)))):
                amount = "several" if named else "none"
                raise InputError(f"{line.place}, {column}: {amount} of the {target} go by {row[column]!r}")
