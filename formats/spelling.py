"""Names and choices that differ only in letter case, spaces or punctuation are the same."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, Literal, get_args, get_origin

from ..problems.base import Record
from ..runtime.errors import InputError


def key(cell: Any) -> str:
    """`Processing Time (min):` and `processingTime` as `processing_time`."""
    return _key(cell[:200]) if isinstance(cell, str) else ""


def choice(value: Any, options: Iterable[Any]) -> Any:
    """The option that a text spells, or else the value as it is."""
    return next((option for option in options if key(value) and key(option) == key(value)), value)


def with_plain_names(value: Any) -> Any:
    """A JSON form with every field's name in its plain spelling."""
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        return [with_plain_names(item) for item in value]
    if not isinstance(value, Mapping):
        return value
    fields = {}
    for name, item in value.items():
        if (plain := key(name) or name) in fields:
            raise InputError(f"the field {plain!r} stands twice in one object")
        fields[plain] = with_plain_names(item)
    return fields


def with_plain_choices(fields: Mapping[str, Any], model: type[Record]) -> dict[str, Any]:
    types = {name: field.annotation for name, field in model.model_fields.items()}
    options = {name: get_args(each) for name, each in types.items() if get_origin(each) is Literal}
    return {name: choice(value, options.get(name, ())) for name, value in fields.items()}


@lru_cache(maxsize=1000)
def _key(text: str) -> str:
    without_unit = re.sub(r"[(\[][^(\[]*[)\]]\W*$", "", unicodedata.normalize("NFKC", text))
    return re.sub(r"[\W_]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_unit).lower()).strip("_")
