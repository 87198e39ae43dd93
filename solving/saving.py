"""Instances and results into files, in the format that the suffix names."""

from collections.abc import Mapping
from pathlib import Path

from ..formats.dat import format_dat, plant_values
from ..formats.json_text import format_json
from ..formats.output import require_writable, write_bytes, write_text
from ..formats.sheets.delimited import format_delimited
from ..formats.sheets.layout import layout_of
from ..formats.sheets.writing import Rows, in_one_sheet, instance_sheets
from ..problems.base import Instance
from ..runtime.errors import InputError
from .catalogue import offer_for
from .files import FilePath, fields_of
from .result import Result

COMMON_SUFFIXES = (".json", ".csv", ".xlsx")
SUMMARY = ("problem", "status", "objective", "bound", "gap", "seconds", "method", "formulation", "solver")


def write(what: Instance | Result, path: FilePath) -> None:
    """Save an instance (.json, .csv, .xlsx, .dat) or a result (.json, .csv, .xlsx, .sol)."""
    if isinstance(what, Result):
        _write_result(what, Path(path))
    else:
        _write_instance(what, Path(path))


def require_result_path(instance: Instance, path: Path) -> None:
    has_routes = "routes" in offer_for(instance.problem).solution.model_fields
    require_writable(path, (*COMMON_SUFFIXES, ".sol") if has_routes else COMMON_SUFFIXES)


def _write_instance(instance: Instance, path: Path) -> None:
    fields, suffix = fields_of(instance), path.suffix.lower()
    require_writable(path, (*COMMON_SUFFIXES, ".dat") if "processing_times" in fields else COMMON_SUFFIXES)
    if suffix == ".json":
        write_text(path, format_json(fields))
    elif suffix == ".dat":
        write_text(path, format_dat(plant_values(fields)))
    else:
        sheets = instance_sheets(fields, layout_of(type(instance)))
        write_bytes(path, format_delimited(in_one_sheet(sheets)) if suffix == ".csv" else _workbook(sheets))


def _write_result(result: Result, path: Path) -> None:
    require_result_path(result.instance, path)
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_text(path, format_json(result.to_dict()))
        return
    if result.solution is None or result.objective is None:
        raise InputError(f"{path}: there is no solution to write; the status is {result.status}")
    if suffix == ".sol":
        from ..formats.benchmark.sol import format_sol

        write_text(path, format_sol(result.solution, result.objective))
        return
    tables = offer_for(result.problem).tables(result.instance, result.solution)
    sheets: dict[str, Rows] = {table.title: [table.columns, *table.rows] for table in tables}
    summary = {name: getattr(result, name) for name in SUMMARY} | result.conventions | result.measures
    if suffix == ".csv":
        write_bytes(path, format_delimited(sheets[tables[0].title]))
    else:
        write_bytes(path, _workbook(sheets | {"Result": list(summary.items())}))


def _workbook(sheets: Mapping[str, Rows]) -> bytes:
    from ..formats.sheets.workbook import format_workbook

    return format_workbook(sheets)
