"""Sheets as the JSON form of an instance, with the place of every value for messages."""

import logging
import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from ...runtime.errors import InputError
from ..document import Document
from ..json_text import parse_value
from ..spelling import choice, key
from .cells import cell_value, holds_numbers
from .grid import Line, Sheet
from .layout import NOTE_COLUMNS, REFERENCES, Layout, TableLayout, item_type
from .numbers import NumberReader, is_number
from .sections import Sections, as_setting, known_columns, sections_of

TOTALS = ("total", "totals", "sum", "subtotal", "grand_total")
LINES_TO_JUDGE_BY = 2000

Row = dict[str, Any]


def problem_in(sheets: list[Sheet], layouts: Mapping[str, Layout]) -> str:
    """The problem that a setting names, or else the simplest one that has the columns of the main table."""
    lines = [line for sheet in sheets for line in sheet.lines[:LINES_TO_JUDGE_BY]]
    for name, values in map(as_setting, lines):
        if name == "problem" and len(values.filled) == 1:
            return str(choice(values.filled[0], layouts))

    def fit(problem: str) -> tuple[int, int, int]:
        main = layouts[problem].main
        named = max((known_columns(line, main) for line in lines), key=len, default=set())
        return len(named), -len(main.required - named), -len(main.columns)

    best = max(layouts, key=fit)
    if not fit(best)[0]:
        raise InputError("has no header row with known columns, such as processing_time, or x, y and demand")
    return best


def read_sheets(sheets: list[Sheet], problem: str, layout: Layout, decimal: Any, comma_separated: bool) -> Document:
    sections = sections_of(sheets, layout)
    reader = _Reader(sections, layout, decimal, comma_separated)
    return Document(reader.fields() | {"problem": problem}, reader.places)


class _Reader:
    def __init__(self, sections: Sections, layout: Layout, decimal: Any, comma_separated: bool) -> None:
        self.sections, self.layout = sections, layout
        self.columns = {name: _columns(lines, layout.tables[name]) for name, lines in sections.tables.items()}
        self.numbers = NumberReader(self._numeric_cells(), decimal, comma_separated=comma_separated)
        self.places: dict[tuple[int | str, ...], str] = {}

    def fields(self) -> dict[str, Any]:
        fields = {name: self._setting(name, line) for name, line in self.sections.settings.items() if line.cells}
        for name, lines in self.sections.matrices.items():
            fields[name] = [self._list(line, float, (name, row)) for row, line in enumerate(lines)]
        records = {
            name: [self._record(name, line) for line in lines[1:]] for name, lines in self.sections.tables.items()
        }
        for name, rows in records.items():
            lines = self.sections.tables[name][1:]
            _resolve_references(rows, lines, records)
            for field, value in self._table_fields(self.layout.tables[name], rows, lines).items():
                if field in fields:
                    raise InputError(f"{self.sections.tables[name][0].place}: {field} is given twice in the file")
                fields[field] = value
        return fields

    def _numeric_cells(self) -> Iterator[tuple[str, Any]]:
        for name, line in self.sections.settings.items():
            if holds_numbers(item_type(self.layout.settings[name]) or self.layout.settings[name]):
                yield from ((line.place, cell) for cell in line.cells)
        for lines in self.sections.matrices.values():
            yield from ((line.place, cell) for line in lines for cell in line.cells)
        for name, lines in self.sections.tables.items():
            types = self.layout.tables[name].columns
            numeric = {at for at, column in self.columns[name].items() if column and holds_numbers(types[column])}
            yield from ((line.place, cell) for line in lines[1:] for at, cell in enumerate(line.cells) if at in numeric)

    def _setting(self, name: str, line: Line) -> Any:
        annotation, first = self.layout.settings[name], line.filled[0]
        place = self.places[(name,)] = f"{line.place}, {name}"
        if item := item_type(annotation):
            is_json = isinstance(first, str) and first.startswith("[")
            return parse_value(",".join(map(str, line.filled))) if is_json else self._list(line, item, (name,))
        if len(line.filled) > 1:
            raise InputError(f"{place}: should be one value, but {len(line.filled)} cells are filled")
        return cell_value(first, annotation, place, self.numbers)

    def _list(self, line: Line, annotation: Any, location: tuple[int | str, ...]) -> list[Any]:
        self.places[location] = f"{line.place}, {location[0]}"
        return [cell_value(cell, annotation, line.place, self.numbers) for cell in line.cells]

    def _record(self, name: str, line: Line) -> dict[str, Any]:
        record, columns = {}, self.columns[name]
        for at, cell in enumerate(line.cells):
            if cell is not None and at not in columns:
                raise InputError(
                    f"{line.place}: cell {at + 1} ({cell!r}) stands under no header; "
                    "if a name or a decimal comma was split, put it in quotation marks"
                )
            if cell is not None and (column := columns[at]):
                annotation = self.layout.tables[name].columns[column]
                record[column] = cell_value(cell, annotation, f"{line.place}, {column}", self.numbers)
        if key(record.get("name")) in TOTALS:
            raise InputError(f"{line.place}: {record['name']!r} looks like a row of totals; delete it, or rename it")
        return record

    def _table_fields(self, table: TableLayout, rows: list[Row], lines: list[Line]) -> dict[str, Any]:
        if table.lists:
            return self._parallel_lists(table, rows, lines)
        if table.single:
            if len(rows) != 1:
                header = self.sections.tables[table.name][0]
                raise InputError(f"{header.place}: {table.name} should have one row, and has {len(rows)}")
            self.places[(table.name,)] = lines[0].place
            return {table.name: rows[0]}
        fields: dict[str, Any] = {table.name: []}
        for row, line in zip(rows, lines, strict=True):
            single = self.layout.tables.get(key(row.get("name")))
            if single and single.single and single.name not in {*fields, *self.sections.tables}:
                # The depot as a row among the customers, with zeros for what it does not have.
                fields[single.name] = {name: value for name, value in row.items() if name in single.columns or value}
                self.places[(single.name,)] = line.place
            else:
                self.places[(table.name, len(fields[table.name]))] = line.place
                fields[table.name].append(row)
        return fields

    def _parallel_lists(self, table: TableLayout, rows: list[Row], lines: list[Line]) -> dict[str, Any]:
        fields = {}
        for column, field in table.lists.items():
            if column not in table.required and not any(column in row for row in rows):
                continue
            for number, (row, line) in enumerate(zip(rows, lines, strict=True)):
                self.places[(field, number)] = f"{line.place}, {column}"
                if column not in row and column != "name":
                    raise InputError(f"{line.place}, {column}: is missing")
            fields[field] = [row.get(column, str(number)) for number, row in enumerate(rows, 1)]
        return fields


def _columns(lines: list[Line], table: TableLayout) -> dict[int, str | None]:
    """By position, the column that each header cell names; None for a column that is not read."""
    header, columns = lines[0], dict[int, str | None]()
    has_name = "name" in map(key, header.cells)
    for at, cell in enumerate(header.cells):
        column = table.column_for(key(cell))
        if cell is None and at == 0 and _counts_rows(lines[1:]):
            columns[at] = None
        elif cell is None:
            continue
        elif str(cell).startswith("#") or key(cell) in NOTE_COLUMNS or (column == "name" != key(cell) and has_name):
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


def _resolve_references(rows: list[Row], lines: list[Line], records: dict[str, list[Row]]) -> None:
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
