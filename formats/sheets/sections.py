"""Sorts the lines of sheets into settings, tables and matrices."""

import logging
import re
from dataclasses import dataclass, field
from difflib import get_close_matches

from ...runtime.errors import InputError
from ..spelling import key
from .across import with_settings_in_rows
from .grid import Line, Sheet
from .layout import Layout, TableLayout
from .numbers import is_number

LIST_OF_NUMBERS = re.compile(r"\[?[\d.,;\s]+\]?")


@dataclass
class Sections:
    settings: dict[str, Line] = field(default_factory=dict)
    """Each line holds the values alone."""
    tables: dict[str, list[Line]] = field(default_factory=dict)
    """Each with its header first."""
    matrices: dict[str, list[Line]] = field(default_factory=dict)


def sections_of(sheets: list[Sheet], layout: Layout) -> Sections:
    sections = Sections()
    for sheet in sheets:
        _SheetReader(sheet, layout, sections).read()
    return sections


def as_setting(line: Line) -> tuple[str, Line]:
    """A line as a name and values; `capacity: 4` in one cell counts too."""
    first, *rest = line.filled
    if isinstance(first, str) and (parts := re.fullmatch(r"([^:=]+)[:=]\s*(\S.*)", first, re.DOTALL)):
        return key(parts[1]), Line(line.place, (parts[2], *rest), line.after_gap)
    return key(first), Line(line.place, line.cells[line.cells.index(first) + 1 :], line.after_gap)


def known_columns(line: Line | None, table: TableLayout) -> set[str]:
    """The table's columns that a line names, if it can be its header."""
    if line is None or any(is_number(cell) or LIST_OF_NUMBERS.fullmatch(str(cell)) for cell in line.cells):
        return set()
    columns = {column for cell in line.filled if (column := table.column_for(key(cell)))}
    telling = columns - {"name"} if len(line.filled) > 1 else columns & table.required
    return columns if telling else set()


class _SheetReader:
    """A table starts at its header, or at its name on a line of its own or on the sheet's tab."""

    def __init__(self, sheet: Sheet, layout: Layout, sections: Sections) -> None:
        self.lines, self.layout, self.sections = sheet.lines, layout, sections
        self.announced = self._section_named(key(sheet.name))
        self.body: list[Line] | None = None

    def read(self) -> None:
        lines = list(with_settings_in_rows(self.lines, self.layout.settings))
        for line, following in zip(lines, [*lines[1:], None], strict=False):
            if name := self._announcement(line, following):
                self.announced, self.body = name, None
            elif self.body is not None and not line.after_gap:
                self._add_row(self.body, line)
            elif not (self._starts_section(line, following) or self._takes_setting(line)):
                self._pass_over(line) if self.body is None else self._add_row(self.body, line)

    def _section_named(self, word: str) -> str | None:
        names = [*self.layout.tables, *self.layout.matrices]
        return next((name for name in names if word in (name, name.removesuffix("s"))), None)

    def _announcement(self, line: Line, following: Line | None) -> str | None:
        name = self._section_named(key(line.filled[0])) if len(line.filled) == 1 else None
        if name in self.layout.tables:
            header = following is not None and [key(cell) for cell in following.filled] == ["name"]
            return name if header or known_columns(following, self.layout.tables[name]) else None
        return name

    def _starts_section(self, line: Line, following: Line | None) -> bool:
        if self.announced in self.layout.matrices:
            if len(line.filled) == 1 and not is_number(line.filled[0]):
                return False
            name, found = self.announced, self.sections.matrices
        elif table := self._table_headed_by(line, following):
            name, found = table, self.sections.tables
        else:
            return False
        if name in found:
            raise InputError(f"{line.place}: a second table of {name} starts; the first is at {found[name][0].place}")
        self.body = found[name] = [line]
        self.announced = None
        return True

    def _table_headed_by(self, line: Line, following: Line | None) -> str | None:
        tables = self.layout.tables
        if not tables or (self.body and _same_words(line, self.body[0])):
            return None
        if self.announced in tables and [key(cell) for cell in line.filled] == ["name"]:
            return self.announced
        candidates = (
            [self.announced] if self.announced else sorted(tables, key=lambda name: name in self.sections.tables)
        )
        best = max(candidates, key=lambda name: len(known_columns(line, tables[name])))
        named = len(known_columns(line, tables[best]))
        # A title may hold a column's name too, but then the real header follows it.
        return best if named > len(known_columns(following, tables[best])) else None

    def _takes_setting(self, line: Line) -> bool:
        name, values = as_setting(line)
        if name not in self.layout.settings or _is_comment(line):
            return False
        if name in self.sections.settings:
            raise InputError(f"{line.place}: {name} is set twice; it is also at {self.sections.settings[name].place}")
        self.sections.settings[name], self.body = values, None
        return True

    def _add_row(self, body: list[Line], line: Line) -> None:
        repeated_header = _same_words(line, body[0]) and not any(map(is_number, line.cells))
        if not repeated_header and not (_is_comment(line) and not any(map(is_number, line.cells))):
            body.append(line)

    def _pass_over(self, line: Line) -> None:
        """A title is harmless, but a line that looks like data is never dropped."""
        name, values = as_setting(line)
        if _is_comment(line) or name in ("setting", "settings", "field", "parameter", "key"):
            return
        close = get_close_matches(name, self.layout.settings, 1, cutoff=0.75) if values.cells else []
        if close:
            raise InputError(f"{line.place}: unknown setting {line.filled[0]!r}; did you mean {close[0]!r}?")
        if any(map(is_number, [*line.cells, *values.cells])):
            main = self.layout.main
            raise InputError(
                f"{line.place}: holds numbers, but is neither a setting ({', '.join(self.layout.settings)}) nor under "
                f"a header (for {main.name}: {', '.join(main.columns)}); "
                "start it, or its sheet's name, with # to leave it out"
            )
        if values.cells:
            logging.getLogger("tripblocks").warning(f"{line.place} is taken for a title and not read")


def _is_comment(line: Line) -> bool:
    return str(line.filled[0]).startswith("#")


def _same_words(line: Line, other: Line) -> bool:
    return len(line.cells) == len(other.cells) and all(
        key(mine) == key(theirs) for mine, theirs in zip(line.cells, other.cells, strict=True)
    )
