"""VRPLIB solutions: `Route #1: 3 1 2` for each route, then `Cost 784`.

The format knows no days, so a periodic route is written `Route #1 day 2: 3 1 2`.
"""

import re
from typing import Any

from ...problems.base import Solution
from ...runtime.errors import InputError
from .lines import Line, lines_of

LABELS = ("day", "vehicle")
_ROUTE = re.compile(r"route\s*#?\s*\d+(?:\s+day\s+(?P<day>\d+))?(?:\s+vehicle\s+(?P<vehicle>\d+))?\s*:(.*)", re.I)
_COST = re.compile(r"cost\b[\s:=]*(\S+)", re.IGNORECASE)


def parse_sol(text: str) -> dict[str, Any]:
    """In the shape of a result: `solution`, and the `objective` that the file claims, or None."""
    routes, objective = [], None
    for line in lines_of(text):
        if route := _ROUTE.fullmatch(line.text):
            routes.append(_route(Line(line.number, route[3]), route.groupdict()))
        elif cost := _COST.fullmatch(line.text):
            objective = line.value(cost[1])
        elif line.is_data or re.match(r"route\b", line.text, re.IGNORECASE):
            raise line.error("expected a route such as 'Route #1: 3 1 2'")
    if not routes and objective is None:
        raise InputError("this is no VRPLIB solution: it has neither a 'Route #1:' nor a 'Cost' line")
    return {"solution": {"routes": [route for route in routes if route["customers"]]}, "objective": objective}


def format_sol(solution: Solution, objective: float) -> str:
    fields = solution.model_dump(exclude_none=True)
    if set(fields) != {"routes"} or any(set(route) - {"customers", *LABELS} for route in fields["routes"]):
        raise InputError("a .sol file holds only lists of customers, and this solution has more; save it as .json")
    lines = []
    for number, route in enumerate(fields["routes"], 1):
        labels = "".join(f" {label} {route[label]}" for label in LABELS if label in route)
        lines.append(f"Route #{number}{labels}: {' '.join(map(str, route['customers']))}\n")
    return "".join(lines) + f"Cost {objective:.12g}\n"


def _route(stops: Line, labels: dict[str, str | None]) -> dict[str, Any]:
    """Some writers put the depot, 0, at the ends of a route."""
    numbers = [stops.whole(number, "a customer") for number in stops.numbers()]
    numbers = numbers[1:] if numbers[:1] == [0] else numbers
    numbers = numbers[:-1] if numbers[-1:] == [0] else numbers
    if 0 in numbers:
        raise stops.error("the route passes through the depot; write it as two routes")
    return {label: stops.value(word) for label, word in labels.items() if word} | {"customers": numbers}
