"""JSON, read strictly enough that nothing is lost, and written for people to read."""

import json
import re
from typing import Any

from ..runtime.errors import InputError

DEEPEST_NESTING = 20


def parse_json(text: str) -> Any:
    _require_shallow(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:]
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None


def parse_value(text: str) -> Any:
    """A value from the command line or a cell: JSON, or else a bare word."""
    try:
        return parse_json(text)
    except InputError:
        return text


def format_json(fields: dict[str, Any]) -> str:
    """One field per line, and one item per line in lists of records or rows."""
    return _formatted(fields, "") + "\n"


def _formatted(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value and (not indent or len(_line(value)) > 100):
        lines = [f"{inner}{_line(key)}: {_formatted(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _line(item) for item in value) + f"\n{indent}]"
    return _line(value)


def _line(value: Any) -> str:
    return json.dumps(whole_numbers(value), ensure_ascii=False, allow_nan=False)


def whole_numbers(value: Any) -> Any:
    """6 for 6.0, throughout."""
    if isinstance(value, dict):
        return {key: whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise InputError(f"the field {name!r} stands twice in one object")
            seen.add(name)
    return fields


def _require_shallow(text: str) -> None:
    depth = 0
    for token in re.finditer(r'"(?:[^"\\\n]|\\.)*+"?|[\[\]{}]', text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(token[0], 0)
        if depth > DEEPEST_NESTING:
            line = text.count("\n", 0, token.start()) + 1
            raise InputError(f"line {line}: is nested deeper than the limit of {DEEPEST_NESTING} levels")
