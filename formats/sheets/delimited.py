"""CSV and its kin, with any of the usual separators."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from ...runtime.errors import InputError
from ..json_text import whole_numbers
from ..spelling import key
from .grid import MOST_CELLS, Sheet, sheet_of

# On a tie the comma loses, since in a file of one column it can only be a decimal comma.
SEPARATORS = ";\t|,"
LINES_TO_JUDGE_BY = 200
# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe stands before it.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


def separator_of(text: str, vocabulary: Collection[str]) -> str | None:
    """The separator that sets apart the most known names of columns and settings; None if none shows any."""
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return declared[1]
    head = [line[:10_000] for line in islice(io.StringIO(text), LINES_TO_JUDGE_BY)]

    def known_cells(separator: str) -> int:
        rows = [line.split(separator) for line in head]
        return sum(min(len(row), 2) for row in rows for cell in row if key(cell) in vocabulary)

    best = max(SEPARATORS, key=known_cells)
    return best if known_cells(best) else None


def read_delimited(text: str, separator: str) -> Sheet:
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
    return sheet_of(None, _rows(re.sub(r'(?i)\A"?sep=."?(?=\n)', "", text), separator))


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Spaces between a closing quote and the separator are harmless, but the strict reader rejects them.
    padded = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(padded), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for row in reader:
            yield number, [cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell for cell in row]
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: a quotation mark is misplaced or never closed ({error})") from None


def format_delimited(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([inert(whole_numbers(cell)) for cell in row] for row in rows)
    # Excel takes a file for UTF-8 only if it is marked so.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", errors="replace")


def inert(cell: Any) -> Any:
    """A cell that a spreadsheet will show and not run."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell
