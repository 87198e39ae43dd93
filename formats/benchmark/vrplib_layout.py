"""The layout of a VRPLIB file: `KEY : value` lines, and sections of numbers."""

import re
from dataclasses import dataclass, field

from .lines import Line

SECTION = re.compile(r"([A-Z][A-Z0-9_]*_SECTION)\b\s*:?(.*)", re.IGNORECASE | re.ASCII | re.DOTALL)
KEY = re.compile(r"([A-Z][A-Z0-9_ -]{0,60}?)\s*[:=](.*)|([A-Z][A-Z0-9_]*)[\s,;](.*)", re.I | re.ASCII | re.DOTALL)

KEYS = (
    "NAME",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "VEHICLES",
    "DISTANCE",
    "SERVICE_TIME",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
)
SECTIONS = (
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION",
    "PRIZE_SECTION",
    "DEPOT_SECTION",
)
# An unknown key is a remark, unless it gives a figure under a name that sounds like a rule.
_RULE = re.compile(r"VEHICLE|TRUCK|SALESM|DEPOT|CAPACITY|DURATION|DISTANCE|SERVICE|SCALE|SPEED|MAX|MIN|FIXED|RISK|DAYS")
_RESULT = re.compile(r"BEST|OPTIM|BKS")


@dataclass
class Section:
    title: Line
    rows: list[Line] = field(default_factory=list)


@dataclass
class Layout:
    """The text of a line in `keys` is the key's value."""

    keys: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)

    def word(self, key: str) -> str | None:
        return self.keys[key].text.split()[0].upper() if key in self.keys else None

    def figure(self, key: str) -> float | None:
        line = self.keys.get(key)
        return None if line is None else line.value(line.text)


def layout_of(lines: list[Line]) -> Layout:
    layout, current, ended = Layout(), None, False
    for line in lines:
        title = SECTION.match(line.text)
        if ended and (title or line.is_data):
            raise line.error("there is data after EOF")
        if ended or line.text.upper().rstrip(",;") == "EOF":
            ended = True
        elif title:
            current = _open_section(layout, line, title[1].upper(), title[2].strip(" \t,;"))
        elif line.is_data and current is not None:
            current.rows.append(line)
        elif line.is_data and layout.keys:
            raise line.error("these numbers are in no section")
        elif _read_key(layout, line):
            current = None
        elif current is not None or re.fullmatch(r"\w+_\w+", line.text[:80]):
            raise line.error(f"{line.text[:40]!r} is not a row of numbers, nor a section or key that is modelled")
    return layout


def _open_section(layout: Layout, line: Line, name: str, rest: str) -> Section:
    if name not in SECTIONS:
        raise line.error(f"{name[:60]} is not modelled, and the file would mean something else without it")
    if name in layout.sections:
        raise line.error(f"{name} is given twice")
    layout.sections[name] = Section(line, [Line(line.number, rest)] if rest else [])
    return layout.sections[name]


def _read_key(layout: Layout, line: Line) -> bool:
    """Whether the line is a key and its value."""
    match = KEY.match(line.text)
    if match is None:
        return False
    key = re.sub("[ -]+", "_", (match[1] or match[3]).upper())
    value = Line(line.number, (match[2] or match[4] or "").strip().strip(",;").strip())
    if key in KEYS and value.text:
        if key in layout.keys and key != "NAME" and layout.keys[key].text != value.text:
            raise line.error(f"{key} is given twice, with different values")
        layout.keys[key] = value
    elif key in KEYS and key != "NAME":
        raise line.error(f"{key} has no value")
    elif value.is_data and _RULE.search(key) and not _RESULT.search(key):
        raise line.error(f"{key[:60]} is not modelled, and the file would mean something else without it")
    return bool(match[1]) or key in (*KEYS, "COMMENT")
