"""A cell as a value of its field's type. What does not fit is passed on, for validation to describe."""

import re
from typing import Any, Literal, get_origin

from ...runtime.errors import InputError
from ..json_text import parse_value, whole_numbers
from ..spelling import key
from .layout import item_type
from .numbers import NumberReader


def holds_numbers(annotation: Any) -> bool:
    return annotation in (int, float)


def cell_value(cell: Any, annotation: Any, place: str, numbers: NumberReader) -> Any:
    if cell is None:
        return None
    if annotation is str:
        return str(whole_numbers(cell))
    if not isinstance(cell, str | int | float):
        raise InputError(f"{place}: the cell holds the date or time {cell}; format it as a number or as text")
    if holds_numbers(annotation):
        return whole_numbers(numbers.read(cell, place))
    if get_origin(annotation) is Literal:
        return whole_numbers(parse_value(str(cell)))
    if item_type(annotation):
        return _lists(str(whole_numbers(cell)))
    return cell


def cell_of(value: Any) -> Any:
    """The inverse, for writing."""
    if isinstance(value, list):
        return " | ".join(" ".join(map(str, days)) or "none" for days in value)
    return value


def _lists(text: str) -> Any:
    """`1 3 | 2 4`, or the same in JSON."""
    if text.startswith("["):
        return parse_value(text)
    groups = [re.split(r"[\s,+]+", group.strip()) for group in re.split(r"[|;]", text)]
    return [[] if key(" ".join(group)) == "none" else group for group in groups]
