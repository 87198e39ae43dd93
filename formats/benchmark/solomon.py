"""The format of Solomon (1987): a name, the fleet, and a table of nodes with the depot first."""

import re
from typing import Any

from .lines import Line, require_numbered

FIELDS = ("x", "y", "demand", "ready", "due", "service")
_TABLE = re.compile(r"CUST(OMER)?[\s_.]*NO", re.IGNORECASE)
_COLUMNS = re.compile(
    r"CUST(OMER)?[\W_]*NO[\W_]+X[\W_]*(COORD)?[\W_]+Y[\W_]*(COORD)?[\W_]+DEMAND[\W_]+"
    r"READY([\W_]*TIME)?[\W_]+DUE([\W_]*(DATE|TIME))?[\W_]+SERVICE([\W_]*TIME)?\W*",
    re.IGNORECASE,
)
_FLEET = re.compile(r"(VEHICLES?|NUMBER|CAPACITY)\b", re.IGNORECASE)
MOST_HEADER_LINES = 30


def is_solomon(lines: list[Line]) -> bool:
    table = _table_start(lines)
    return table is not None and any(_FLEET.match(line.text) for line in lines[:table])


def parse_solomon(lines: list[Line]) -> dict[str, Any]:
    table = _table_start(lines) or 0
    heading = lines[table]
    if len(heading.text) > 300 or not _COLUMNS.fullmatch(heading.text):
        raise heading.error(
            "expected the columns CUST NO., XCOORD., YCOORD., DEMAND, READY TIME, DUE DATE, SERVICE TIME"
        )
    rows = [line for line in lines[table + 1 :] if line.text.upper() != "EOF"]
    if not rows:
        raise heading.error("the table has no row for the depot")
    heading.within_limit(len(rows) - 1)
    depot, *customers = (dict(zip(FIELDS, row.numbers(", ".join(("id", *FIELDS)))[1:], strict=True)) for row in rows)
    require_numbered(rows)
    fleet = next(index for index, line in enumerate(lines) if _FLEET.match(line.text))
    return {
        "problem": "routing",
        "name": lines[fleet - 1].text if fleet else None,
        "rounding": "floor-tenths",
        **_fleet(lines[fleet:table]),
        "depot": depot,
        "customers": customers,
    }


def _table_start(lines: list[Line]) -> int | None:
    return next((index for index, line in enumerate(lines[:MOST_HEADER_LINES]) if _TABLE.match(line.text)), None)


def _fleet(lines: list[Line]) -> dict[str, float]:
    """The two figures stand below their labels or beside them, in the labels' order."""
    words = [(line, word.upper()) for line in lines for word in Line(0, line.text.replace(":", " ")).words]
    labels = [word for _, word in words if word in ("NUMBER", "CAPACITY")]
    figures = [line.value(word) for line, word in words if Line(0, word).is_data]
    if sorted(labels) != ["CAPACITY", "NUMBER"] or len(figures) != 2:
        raise lines[0].error("expected the NUMBER of vehicles and their CAPACITY, with one figure each")
    fleet = dict(zip(labels, figures, strict=True))
    return {"vehicles": lines[0].whole(fleet["NUMBER"], "the NUMBER of vehicles", 1), "capacity": fleet["CAPACITY"]}
