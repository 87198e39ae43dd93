"""Sheets as the JSON form of an instance, with the place of every value for messages."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...runtime.errors import InputError
from ..document import Document
from ..json_text import parse_value
from ..spelling import choice, key
from .cells import cell_value, holds_numbers
from .columns import Row, columns_of, resolve_references
from .grid import Line, Sheet
from .layout import Layout, TableLayout, item_type
from .matrices import bare_matrix
from .numbers import NumberReader, is_number
from .sections import Sections, as_setting, known_columns, sections_of

TOTALS = ("total", "totals", "sum", "subtotal", "grand_total")
LINES_TO_JUDGE_BY = 2000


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


def read_sheets(
    sheets: list[Sheet], problem: str, layout: Layout, given: Mapping[str, Any], comma_separated: bool
) -> Document:
    """`given` is what the user has set beside the file."""
    reader = _Reader(sections_of(sheets, layout), layout, given, comma_separated)
    return Document(reader.fields() | {"problem": problem}, reader.places)


class _Reader:
    def __init__(self, sections: Sections, layout: Layout, given: Mapping[str, Any], comma_separated: bool) -> None:
        self.sections, self.layout, self.lacks_depot = sections, layout, "depot" not in given
        self.columns = {name: columns_of(lines, layout.tables[name]) for name, lines in sections.tables.items()}
        self.numbers = NumberReader(self._numeric_cells(), given.get("decimal"), comma_separated=comma_separated)
        self.places: dict[tuple[int | str, ...], str] = {}

    def fields(self) -> dict[str, Any]:
        fields = {name: self._setting(name, line) for name, line in self.sections.settings.items() if line.cells}
        records = {
            name: [self._record(name, line) for line in lines[1:]] for name, lines in self.sections.tables.items()
        }
        for name, rows in records.items():
            lines = self.sections.tables[name][1:]
            resolve_references(rows, lines, records)
            for field, value in self._table_fields(self.layout.tables[name], rows, lines).items():
                if field in fields:
                    raise InputError(f"{self.sections.tables[name][0].place}: {field} is given twice in the file")
                fields[field] = value
        depot, customers = fields.get("depot", {}), fields.get("customers", ())
        for name, lines in self.sections.matrices.items():
            bare = bare_matrix(lines, depot.get("name"), [customer.get("name") for customer in customers])
            fields[name] = [self._list(line, float, (name, row)) for row, line in enumerate(bare)]
        return fields

    def _numeric_cells(self) -> Iterator[tuple[str, Any]]:
        for name, line in self.sections.settings.items():
            if holds_numbers(item_type(self.layout.settings[name]) or self.layout.settings[name]):
                yield from ((line.place, cell) for cell in line.cells if not self._may_be_a_list(name, line))
        for lines in self.sections.matrices.values():
            yield from ((line.place, cell) for line in lines for cell in line.cells)
        for name, lines in self.sections.tables.items():
            types = self.layout.tables[name].columns
            numeric = {at for at, column in self.columns[name].items() if column and holds_numbers(types[column])}
            yield from ((line.place, cell) for line in lines[1:] for at, cell in enumerate(line.cells) if at in numeric)

    def _may_be_a_list(self, name: str, line: Line) -> bool:
        """Whether a list's one cell holds a comma or a semicolon: `3,5` may be one number or two."""
        text = line.filled[0] if len(line.filled) == 1 else None
        return (
            holds_numbers(item_type(self.layout.settings[name])) and isinstance(text, str) and bool({*",;"} & {*text})
        )

    def _setting(self, name: str, line: Line) -> Any:
        annotation, first = self.layout.settings[name], line.filled[0]
        place = self.places[(name,)] = f"{line.place}, {name}"
        if item := item_type(annotation):
            if isinstance(first, str) and first.startswith("["):
                return parse_value(",".join(map(str, line.filled)))
            if self._may_be_a_list(name, line) and not is_number(first):
                line = replace(line, cells=tuple(map(str.strip, re.split(_list_separator(first), first))))
            elif self._may_be_a_list(name, line) and item is float and self.numbers.mark != ",":
                raise InputError(
                    f"{place}: {first!r} may be one number or several; give each its own cell, or --set decimal=,"
                )
            return self._list(line, item, (name,))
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
            numbered_as_depot = row is rows[0] and row.get("name") == "0" and not row.get("demand")
            single = self.layout.tables.get("depot" if numbered_as_depot and self.lacks_depot else key(row.get("name")))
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


def _list_separator(text: str) -> str:
    return ";" if ";" in text else r",\s" if re.search(r",\s", text) else ","
