"""Instances and solutions as sheets."""

from collections.abc import Mapping, Sequence
from typing import Any

from .cells import cell_of
from .layout import Layout, TableLayout

Rows = list[Sequence[Any]]


def instance_sheets(fields: Mapping[str, Any], layout: Layout) -> dict[str, Rows]:
    """The settings, then each table; reading them gives the same instance."""
    listed = {field for table in layout.tables.values() for field in table.lists.values()}
    settings = {name: value for name, value in fields.items() if name in layout.settings and name not in listed}
    sheets: dict[str, Rows] = {
        "settings": [[name, *value] if isinstance(value, list) else [name, value] for name, value in settings.items()]
    }
    for table in reversed(layout.tables.values()):
        if (rows := _table_rows(table, fields)) is not None:
            sheets[table.name] = rows
    return sheets | {name: fields[name] for name in layout.matrices if name in fields}


def in_one_sheet(sheets: Mapping[str, Rows]) -> Rows:
    """For CSV: the first sheet, and below it each other one under its name."""
    (_, first), *others = sheets.items()
    return [*first, *(row for name, rows in others for row in ([], [name], *rows))]


def _table_rows(table: TableLayout, fields: Mapping[str, Any]) -> Rows | None:
    if table.lists:
        given = {column: fields[field] for column, field in table.lists.items() if field in fields}
        records = [dict(zip(given, values, strict=True)) for values in zip(*given.values(), strict=True)]
    elif table.name in fields:
        records = [fields[table.name]] if table.single else fields[table.name]
    else:
        return None
    used = table.required.union({"name"}, *records)
    columns = [column for column in table.columns if column in used]
    if not records and len(columns) == 1:
        columns = list(table.columns)
    return [columns, *([cell_of(record.get(column)) for column in columns] for record in records)]
