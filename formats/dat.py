"""Pyomo .dat files. Pyomo's own reader would run `include` and `load` statements, and gives no line numbers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..runtime.errors import InputError, Refusal
from .json_text import whole_numbers

TOKEN = re.compile(r"""#[^\n]*|/\*.*?(?:\*/|\Z)|"(?:[^"\n]|"")*+"|'(?:[^'\n]|'')*+'|:=|[:;]|[^\s:;#,]+""", re.DOTALL)
VERSION_COMMENT = "# tripblocks format_version"
# The multi-plant problem's parameters, with the set that indexes each.
INDEXED = {"processing_times": "jobs", "plant_of_job": "jobs", "distances": "plants"}
SCALARS = ("capacity", "variant")
NAME_FIELDS = {"jobs": "job_names", "plants": "plant_names"}


def format_dat(values: Mapping[str, Any]) -> str:
    lines = [f"{VERSION_COMMENT} 1"]
    for name, value in values.items():
        if isinstance(value, dict):
            if value:
                lines += [f"param {name} :=", *(f"  {_words(key)} {_words(item)}" for key, item in value.items()), ";"]
        elif isinstance(value, list):
            lines.append(f"set {name} := {' '.join(map(_words, value))} ;")
        else:
            lines.append(f"param {name} := {_words(value)} ;")
    return "\n".join(lines) + "\n"


def plant_values(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The JSON form of a multi-plant instance as sets and parameters; names, if all differ, index them."""
    members = {}
    for items, source in (("jobs", "processing_times"), ("plants", "distances")):
        names, count = fields.get(NAME_FIELDS[items], []), len(fields[source])
        if len(set(names)) < len(names) or any("\n" in name for name in names):
            raise Refusal(f"in a .dat file the names of {items} must all differ, and hold no line break")
        members[items] = names or list(range(1, count + 1))
    lists = dict(fields)
    if "plant_of_job" in lists:
        lists["plant_of_job"] = [members["plants"][plant - 1] for plant in fields["plant_of_job"]]
    indexed = {name: dict(zip(members[INDEXED[name]], lists[name], strict=True)) for name in INDEXED if name in lists}
    return members | indexed | {name: fields[name] for name in SCALARS if name in fields}


def _words(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_words, value))
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, int | float):
        return str(whole_numbers(value))
    raise Refusal("this problem's data cannot be written as Pyomo .dat; export .lp or .mps")


@dataclass
class _Data:
    sets: dict[str, list[str]] = field(default_factory=dict)
    indexed: dict[str, dict[str, str]] = field(default_factory=dict)
    scalars: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)


def parse_dat(text: str) -> dict[str, Any]:
    """A multi-plant instance. The sets `jobs` and `plants` are optional, and their members may be names."""
    data = _Data()
    for line, words in _statements(text):
        _take(data, line, words)
    fields: dict[str, Any] = {"problem": "multi-plant", **data.scalars}
    if version := re.match(rf"\s*{VERSION_COMMENT} (\d{{1,9}})", text):
        fields["format_version"] = int(version[1])
    members = {items: _members(data, items) for items in NAME_FIELDS}
    for items, names in members.items():
        if names != [str(number) for number in range(1, len(names) + 1)]:
            fields[NAME_FIELDS[items]] = names
    for name, items in INDEXED.items():
        if data.indexed.get(name) or (name != "plant_of_job" and not members[items] and items in data.sets):
            fields[name] = _in_order(data, name, members[items])
    numbers = {plant: number for number, plant in enumerate(members["plants"], 1)}
    for plant in set(fields.get("plant_of_job", ())) - set(numbers):
        raise InputError(f"line {data.lines['plant_of_job']}: plant_of_job names {plant!r}, which is not a plant")
    if "plant_of_job" in fields:
        fields["plant_of_job"] = [numbers[plant] for plant in fields["plant_of_job"]]
    return fields


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    line, counted = 1, 0
    for token in TOKEN.finditer(text):
        if token[0].startswith(("#", "/*")):
            continue
        if not words:
            line, counted = line + text.count("\n", counted, token.start()), token.start()
        if token[0] != ";":
            words.append(token[0])
        elif words:
            yield line, words
            words = []
    if words:
        raise InputError(f"line {line}: the statement does not end with ;")


def _take(data: _Data, line: int, words: list[str]) -> None:
    kind = words[0].lower()
    if kind in ("data", "end") and len(words) == 1:
        return
    if kind not in ("set", "param") or words.count(":=") != 1 or words.index(":=") < 2:
        raise InputError(f"line {line}: expected `set NAME := ... ;` or `param NAME := ... ;`, each ended by ;")
    head, body = words[1 : words.index(":=")], [_unquoted(word) for word in words[words.index(":=") + 1 :]]
    # `param : jobs : a b := ...` gives a set and several parameters as one table.
    names = [word.lower() for word in head if word != ":"]
    index = names.pop(0) if head.count(":") == 2 and head[0] == ":" and names else None
    for name in (*names, *filter(None, [index])):
        allowed = [*NAME_FIELDS] if kind == "set" or name == index else [*INDEXED, *SCALARS]
        if name not in allowed or name in data.lines:
            cause = "is given twice" if name in allowed else f"is not one of {', '.join(allowed)}"
            raise InputError(f"line {line}: {name!r} {cause}")
        data.lines[name] = line
    width = len(names) + 1
    if kind == "set" and len(names) == 1:
        data.sets[names[0]] = body
    elif len(names) == len(body) == 1 and names[0] in SCALARS:
        data.scalars[names[0]] = body[0].lower()
    elif not names or not INDEXED.keys() >= set(names) or len(body) % width:
        raise InputError(f"line {line}: {' '.join(names)} has the wrong number of values ({len(body)})")
    elif len(set(body[::width])) < len(body) // width:
        raise InputError(f"line {line}: an index of {' '.join(names)} stands twice")
    else:
        data.indexed |= {
            name: dict(zip(body[::width], body[at::width], strict=True)) for at, name in enumerate(names, 1)
        }
        data.sets |= {index: body[::width]} if index else {}


def _members(data: _Data, items: str) -> list[str]:
    if items in data.sets:
        return data.sets[items]
    members = list(data.indexed.get("processing_times" if items == "jobs" else "distances", ()))
    return sorted(members, key=int) if all(re.fullmatch(r"[0-9]{1,9}", each) for each in members) else members


def _in_order(data: _Data, name: str, members: list[str]) -> list[str]:
    values = data.indexed.get(name, {})
    if len(members) != len(values) or set(members) != set(values):
        odd = sorted(set(members) ^ set(values)) or ["a repeated member"]
        raise InputError(f"line {data.lines[name]}: {name} and the {INDEXED[name]} disagree about {odd[0]!r}")
    return [values[member] for member in members]


def _unquoted(word: str) -> str:
    quote = word[0]
    return word[1:-1].replace(2 * quote, quote) if len(word) > 1 and quote in "\"'" and word[-1] == quote else word
