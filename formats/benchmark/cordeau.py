"""The format of Cordeau, Gendreau and Laporte (1997).

    type vehicles customers days
    max_duration capacity                                             once per day; a duration of 0 is no limit
    id x y service demand frequency count patterns... [ready due]     the depot first

A pattern is a bit mask with day 1 as its highest bit.
"""

from typing import Any

from ...problems.routing.periodic import MOST_DAYS
from .lines import Line, require_numbered

PERIODIC_TYPES = (1, 5)
WINDOW_TYPES = (4, 5)
UNMODELLED_TYPES = {2: "several depots", 3: "site dependence", 6: "several depots", 7: "site dependence"}
MOST_TITLE_LINES = 3


def is_cordeau(lines: list[Line]) -> bool:
    start = _start(lines)
    return start is not None and len(lines) > start + 1 and len(lines[start + 1].words) == 2


def parse_cordeau(lines: list[Line]) -> dict[str, Any]:
    head, *rest = lines[_start(lines) :]
    kind, vehicles, count, days = _sizes(head)
    limits, rows = rest[:days], [line for line in rest[days:] if line.text.upper() != "EOF"]
    duration, capacity = _daily_limits(limits)
    if len(rows) != count + 1:
        raise head.error(f"{count} customers and the depot need {count + 1} rows, but the file has {len(rows)}")
    if kind in WINDOW_TYPES and duration:
        raise limits[0].error("a duration limit with time windows and a free departure time is not modelled")
    require_numbered(rows)
    depot, *customers = (_node(row, kind, days, row is rows[0]) for row in rows)
    problem = {"problem": "periodic", "days": days} if kind in PERIODIC_TYPES else {"problem": "routing"}
    fleet = {"vehicles": vehicles, "capacity": capacity, "max_duration": duration or None}
    return problem | fleet | {"depot": depot, "customers": customers}


def _start(lines: list[Line]) -> int | None:
    """Where the line of four sizes is, below any title."""
    for index, line in enumerate(lines[: MOST_TITLE_LINES + 1]):
        if len(line.words) == 4 and all(word.isdigit() for word in line.words):
            return index
        if ":=" in line.text or all(word.isdigit() for word in line.words):
            break
    return None


def _sizes(head: Line) -> tuple[int, int, int, int]:
    kind, vehicles, count, days = map(int, head.numbers())
    if kind not in (0, *PERIODIC_TYPES, *WINDOW_TYPES):
        raise head.error(f"Cordeau type {kind} ({UNMODELLED_TYPES.get(kind, 'unknown')}) is not modelled")
    most_days = MOST_DAYS if kind in PERIODIC_TYPES else 1
    if not 1 <= days <= most_days:
        raise head.error(f"there are {days} days; type {kind} allows 1 to {most_days}")
    head.within_limit(count)
    return kind, head.whole(vehicles, "the number of vehicles", 1), count, days


def _daily_limits(lines: list[Line]) -> list[float]:
    first, *others = (line.numbers("max_duration, capacity") for line in lines)
    for line, limits in zip(lines[1:], others, strict=True):
        if limits != first:
            raise line.error("a duration limit or capacity that differs between days is not modelled")
    return first


def _node(row: Line, kind: int, days: int, is_depot: bool) -> dict[str, Any]:
    numbers = row.numbers()
    window = {}
    if kind in WINDOW_TYPES and len(numbers) >= 7:
        *numbers, ready, due = numbers
        window = {"ready": ready, "due": due}
    periodic = kind in PERIODIC_TYPES and not is_depot
    if len(numbers) < (7 if periodic else 5) or len(numbers) == 6:
        raise row.error("expected id, x, y, service, demand, frequency, the number of patterns, and the patterns")
    _, x, y, service, demand, *visits = numbers
    if visits and visits[1] != len(visits) - 2:
        raise row.error(f"the row announces {visits[1]:g} patterns and has {len(visits) - 2}")
    node: dict[str, Any] = {"x": x, "y": y, "service": service, "demand": demand, **window}
    if visits and not is_depot:
        patterns = [_pattern(row, mask, visits[0], days) for mask in visits[2:]]
        node |= {"patterns": patterns} if periodic else {}
    return node


def _pattern(row: Line, mask: float, frequency: float, days: int) -> list[int]:
    bits = row.whole(mask, "a pattern")
    if bits >> days:
        raise row.error(f"pattern {bits} does not fit in {days} days")
    if bits.bit_count() != frequency:
        raise row.error(f"pattern {bits} has {bits.bit_count()} visits, but the frequency is {frequency:g}")
    return [day for day in range(1, days + 1) if bits >> (days - day) & 1]
