"""Pyomo .dat files."""

from collections.abc import Mapping
from typing import Any

from ..runtime.errors import Refusal
from .json_text import whole_numbers


def format_dat(values: Mapping[str, Any]) -> str:
    lines = ["# tripblocks format_version 1"]
    for name, value in values.items():
        if isinstance(value, dict):
            if value:
                lines += [f"param {name} :=", *(f"  {_words(key)} {_words(item)}" for key, item in value.items()), ";"]
        elif isinstance(value, list):
            lines.append(f"set {name} := {' '.join(map(_words, value))} ;")
        else:
            lines.append(f"param {name} := {_words(value)} ;")
    return "\n".join(lines) + "\n"


def _words(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_words, value))
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, int | float):
        return str(whole_numbers(value))
    raise Refusal("this problem's data cannot be written as Pyomo .dat; export .lp or .mps")
