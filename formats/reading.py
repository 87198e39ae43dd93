"""Recognise a file's format by its content, and read it into the JSON form."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..problems.base import Instance
from ..runtime.errors import InputError
from .document import Document
from .json_text import parse_json
from .spelling import choice, with_plain_names
from .text import decode, read_bytes

InstanceTypes = Callable[[], Mapping[str, type[Instance]]]
TABLE_SUFFIXES = (".csv", ".tsv")
ZIP_MARK, OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@contextmanager
def naming(origin: object) -> Iterator[None]:
    """Put the file's name before a reader's message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def read_instance(path: Path, overrides: Mapping[str, Any], types: InstanceTypes) -> Document:
    """Beside fields, `overrides` may give `encoding` and `decimal` for a file that does not show its own."""
    given = with_plain_names(overrides)
    fields = {name: value for name, value in given.items() if name not in ("encoding", "decimal")}
    content = read_bytes(path)
    with naming(path):
        if content.startswith(OLD_EXCEL_MARK):
            raise InputError("is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
        source = content if content.startswith(ZIP_MARK) else decode(content, given.get("encoding"), origin=path)
        if isinstance(source, str) and (plain := _plain_text_fields(source, path)) is not None:
            return Document(plain).overridden(fields)
        return _spreadsheet(source, given, types()).overridden(fields)


def read_solution(path: Path) -> dict[str, Any]:
    content = read_bytes(path)
    with naming(path):
        if path.suffix.lower() in (*TABLE_SUFFIXES, ".xlsx"):
            raise InputError("a table is for people to read; save the result as .json to check it or start from it")
        text = decode(content, origin=path)
        if _is_json(text, path):
            return _json_object(text)
        from .benchmark.sol import parse_sol

        return parse_sol(text)


def _plain_text_fields(text: str, path: Path) -> dict[str, Any] | None:
    if path.suffix.lower() in TABLE_SUFFIXES and not text.lstrip().startswith("{"):
        return None
    if _is_json(text, path):
        return _json_object(text)
    if re.search(r"(?im)^[ \t]*param\b[^\n]{0,200}:", text[:100_000]):
        from .dat import parse_dat

        return parse_dat(text)
    from .benchmark.detect import parse_benchmark

    return parse_benchmark(text)


def _spreadsheet(source: str | bytes, given: Mapping[str, Any], types: Mapping[str, type[Instance]]) -> Document:
    from .sheets.delimited import read_delimited, separator_of
    from .sheets.layout import layout_of
    from .sheets.reading import problem_in, read_sheets

    layouts = {name: layout_of(model) for name, model in types.items()}
    if isinstance(source, bytes):
        from .sheets.workbook import read_workbook

        sheets, comma_separated = read_workbook(source), False
    elif separator := separator_of(source, set().union(*(layout.vocabulary for layout in layouts.values()))):
        sheets, comma_separated = [read_delimited(source, separator)], separator == "," or separator not in source
    else:
        raise InputError(
            "is not JSON, Pyomo .dat, VRPLIB, Solomon or Cordeau, "
            "nor a table with known columns such as processing_time, or x, y and demand"
        )
    problem = choice(given.get("problem"), layouts) or problem_in(sheets, layouts)
    if not isinstance(problem, str) or problem not in layouts:
        return Document({"problem": problem})  # which validation refuses, with the choices
    return read_sheets(sheets, problem, layouts[problem], given, comma_separated)


def _is_json(text: str, path: Path) -> bool:
    return text.lstrip()[0] in "{[" or path.suffix.lower() == ".json"


def _json_object(text: str) -> dict[str, Any]:
    fields = parse_json(text)
    if not isinstance(fields, dict):
        raise InputError("should hold one JSON object, in braces")
    return dict(with_plain_names(fields))
