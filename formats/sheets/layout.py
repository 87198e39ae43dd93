"""Where an instance's fields stand in a spreadsheet. It follows from their types, so a new problem needs nothing."""

import re
from dataclasses import dataclass, field
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from ...problems.base import Instance, Record
from ..spelling import key

# The multi-plant problem keeps its items as parallel lists: table → column → field.
PARALLEL_LISTS = {
    "jobs": {"name": "job_names", "processing_time": "processing_times", "plant": "plant_of_job"},
    "plants": {"name": "plant_names", "distance": "distances"},
}
# Columns whose cells may name a row of another table, in place of its number.
REFERENCES = {"plant": "plants", "zone": "supply_points"}
NAME_COLUMNS = ("id", "no", "number", "job", "customer", "cust", "plant")
# Headers in common use, Solomon's among them.
SYNONYMS = {
    **{f"{axis}{ending}": axis for axis in "xy" for ending in ("coord", "_coord", "_coordinate")},
    "ready_time": "ready",
    "due_date": "due",
    "due_time": "due",
    "service_time": "service",
    "duration": "processing_time",
    "travel_time": "distance",
}
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks", "readme", "read_me")


@dataclass(frozen=True)
class TableLayout:
    name: str
    columns: dict[str, Any]
    """The type of each column."""
    required: frozenset[str]
    single: bool = False
    """One record, such as the depot."""
    lists: dict[str, str] = field(default_factory=dict)
    """By column, the field that it makes, where the table stands for parallel lists."""

    def column_for(self, header: str) -> str | None:
        """`plant_name` is the name in the table of plants, but the plant in that of jobs."""
        header = re.sub(r"_(name|id|no|number)$", "", header)
        for spelling in (header, header.removesuffix("s"), header + "s", SYNONYMS.get(header)):
            if spelling and spelling in self.columns:
                return spelling
        if header in NAME_COLUMNS and "name" in self.columns:
            return "name"
        return next((column for column, name in self.lists.items() if name == header), None)


@dataclass(frozen=True)
class Layout:
    tables: dict[str, TableLayout]
    """The table of jobs or customers comes first."""
    matrices: tuple[str, ...]
    settings: dict[str, Any]
    """The type of each field that fits in one row."""

    @property
    def main(self) -> TableLayout:
        return next(iter(self.tables.values()), TableLayout("items", {}, frozenset()))

    @property
    def vocabulary(self) -> set[str]:
        columns = {column for table in self.tables.values() for column in table.columns}
        return {*self.tables, *self.matrices, *self.settings, *columns, *SYNONYMS}


def is_note(title: Any) -> bool:
    """Whether a column or a sheet of this title is for people alone."""
    return str(title).startswith("#") or key(title) in NOTES


def layout_of(model: type[Instance]) -> Layout:
    tables, matrices, settings = {}, [], {}
    types = {name: bare(each.annotation) for name, each in model.model_fields.items()}
    for name, lists in PARALLEL_LISTS.items():
        if types.keys() >= set(lists.values()):
            columns = {column: item_type(types[source]) for column, source in lists.items()}
            required = frozenset(column for column, source in lists.items() if model.model_fields[source].is_required())
            tables[name] = TableLayout(name, columns, required, lists=lists)
    for name, annotation in types.items():
        record = item_type(annotation) or annotation
        if isinstance(record, type) and issubclass(record, Record):
            columns = {column: bare(each.annotation) for column, each in record.model_fields.items()}
            required = frozenset(column for column, each in record.model_fields.items() if each.is_required())
            tables[name] = TableLayout(name, columns, required, single=record is annotation)
        elif item_type(record):
            matrices.append(name)
        else:
            settings[name] = annotation
    ordered = sorted(tables.items(), key=lambda entry: entry[0] not in ("jobs", "customers"))
    return Layout(dict(ordered), tuple(matrices), settings)


def bare(annotation: Any) -> Any:
    """A type without its constraints and without `| None`."""
    if get_origin(annotation) is Annotated:
        return bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        options = [option for option in get_args(annotation) if option is not NoneType]
        return bare(options[0]) if len(options) == 1 else annotation
    return annotation


def item_type(annotation: Any) -> Any:
    """The type of a list's items, or None for anything that is not a list."""
    return bare(get_args(annotation)[0]) if get_origin(annotation) is tuple else None
