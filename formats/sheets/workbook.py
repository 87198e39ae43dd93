""".xlsx workbooks."""

import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BytesIO
from typing import Any

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter

from ...runtime.errors import InputError
from ..text import MOST_BYTES
from .grid import MOST_CELLS, Sheet, sheet_of
from .layout import is_note


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        if sum(member.file_size for member in zipfile.ZipFile(BytesIO(content)).infolist()) > MOST_BYTES:
            raise InputError(f"unpacks to more than the limit of {MOST_BYTES // 2**20} MB")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that carry no data
            values, formulas = (
                openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            with_data = (sheet for sheet in values.worksheets if not is_note(sheet.title))
            return [sheet_of(sheet.title, _rows(sheet, formulas[sheet.title])) for sheet in with_data]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its XML and zip layers do
        raise InputError(f"is not a readable .xlsx workbook ({type(error).__name__}: {error})") from None


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    """Some writers record a wrong size for a sheet, which would cut it short, so the size is not trusted."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    cells = 0
    for number, (row, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cells += len(row) + 1
        if cells > MOST_CELLS:
            raise InputError(f"sheet {values.title!r}: has more than the limit of {MOST_CELLS:,} cells")
        for cell, source in zip(row, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise InputError(
                    f"sheet {values.title!r}, cell {source.coordinate}: the formula has no stored value; "
                    "open the workbook in a spreadsheet program and save it"
                )
        yield number, [cell.value for cell in row]


def format_workbook(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet("".join(" " if letter in r"[]:*?/\\" else letter for letter in title)[:31])
        widths: dict[int, int] = {}
        for row, cells in enumerate(rows, 1):
            for column, value in enumerate(cells, 1):
                if isinstance(value, str):
                    # Left to itself, openpyxl takes text that starts with = for a formula.
                    sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value)).data_type = "s"
                    widths[column] = max(widths.get(column, 8), min(len(value), 60))
                else:
                    sheet.cell(row, column, value)
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = width + 2
    saved = BytesIO()
    book.save(saved)
    return saved.getvalue()
