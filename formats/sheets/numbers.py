"""Numbers written as text, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from typing import Any

from ...runtime.errors import InputError


def _number(mark: str, groupers: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{groupers} \u00a0\u202f'’]\d{{3}})+)"
    return re.compile(rf"[+\-−]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?( ?%)?", re.ASCII)


WRITTEN_WITH = {".": _number(".", ","), ",": _number(",", ".")}
LONGEST = 60


def marks_that_fit(cell: Any) -> list[str]:
    if not isinstance(cell, str) or len(cell) > LONGEST:
        return []
    return [mark for mark, pattern in WRITTEN_WITH.items() if pattern.fullmatch(cell)]


def is_number(cell: Any) -> bool:
    return (isinstance(cell, int | float) and not isinstance(cell, bool)) or bool(marks_that_fit(cell))


class NumberReader:
    """One file has one decimal mark. `1,5` shows which; `1,500` does not, and is never guessed at."""

    def __init__(
        self, cells: Iterable[tuple[str, Any]], declared: Any = None, *, comma_separated: bool = False
    ) -> None:
        if declared not in (None, *WRITTEN_WITH):
            raise InputError(f"decimal: should be . or , (found {declared!r})")
        self.comma_separated = comma_separated
        shown: dict[str, str] = {}
        for place, cell in cells:
            if len(marks := marks_that_fit(cell)) == 1:
                shown.setdefault(marks[0], f"{place} has {cell!r}")
        if len(shown) > 1 and not declared:
            raise InputError(f"decimal points and decimal commas are mixed: {shown['.']}, and {shown[',']}")
        self.mark: str | None = declared or next(iter(shown), None)

    def read(self, cell: Any, place: str) -> Any:
        """The number in a cell. Anything else is passed on, for validation to describe."""
        marks = marks_that_fit(cell)
        if not marks:
            return cell
        if self.mark and self.mark not in marks:
            raise InputError(f"{place}: {cell!r} is not a number with the decimal mark {self.mark!r}")
        mark = self.mark or marks[0]
        if not self.mark and ("," in cell or ("." in cell and not self.comma_separated)):
            raise InputError(
                f"{place}: {cell!r} may be {_value(cell, '.'):g} or {_value(cell, ','):g}; "
                "name the decimal mark with --set decimal=. or --set decimal=,"
            )
        return _value(cell, mark)


def _value(text: str, mark: str) -> float:
    digits = re.sub(rf"[^\d{mark}eE+\-]", "", text.replace("−", "-")).replace(",", ".")
    return float(digits) / (100 if text.endswith("%") else 1)
