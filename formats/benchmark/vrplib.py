"""VRPLIB, the routing dialect of TSPLIB (Reinelt 1991)."""

from typing import Any

import numpy as np

from ...runtime.errors import InputError
from .lines import Line
from .vrplib_layout import SECTION, Layout, Section, layout_of

ROUTING_TYPES = ("CVRP", "VRP", "ACVRP", "DCVRP", "ADCVRP", "VRPTW", "CVRPTW")
NODE_FIELDS = {
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "NODE_COORD_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("ready", "due"),
    "SERVICE_TIME_SECTION": ("service",),
    "PRIZE_SECTION": ("profit",),
}
# The triangle that a format lists row by row, and its offset from the diagonal. By symmetry the columns of one
# triangle are the rows of the other.
TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def is_vrplib(lines: list[Line]) -> bool:
    return any(SECTION.match(line.text) or line.text.upper().startswith("EDGE_WEIGHT_TYPE") for line in lines)


def parse_vrplib(lines: list[Line]) -> dict[str, Any]:
    """Customers keep the order of their numbers. If the depot is not first, those numbers become their names."""
    layout = layout_of(lines)
    problem = _problem(layout)
    _require(layout, "DIMENSION", "CAPACITY", "DEMAND_SECTION")
    nodes = _nodes(layout)
    numbers = list(nodes)
    depot_number = _depot(layout, numbers)
    depot = nodes.pop(depot_number)
    if depot.pop("profit", 0):
        raise layout.sections["PRIZE_SECTION"].title.error("a prize at the depot is not modelled")
    for number, customer in nodes.items():
        if "SERVICE_TIME" in layout.keys:
            customer.setdefault("service", layout.figure("SERVICE_TIME"))
        if depot_number != numbers[0]:
            customer["name"] = f"node {number}"
    return {
        "problem": problem,
        "name": layout.keys["NAME"].text if "NAME" in layout.keys else None,
        **_fleet(layout),
        **_distances(layout, problem, [number - numbers[0] for number in (depot_number, *nodes)]),
        "depot": depot,
        "customers": list(nodes.values()),
    }


def _require(layout: Layout, *names: str) -> None:
    for name in names:
        if name not in layout.keys and name not in layout.sections:
            raise InputError(f"this VRPLIB file has no {name}")


def _problem(layout: Layout) -> str:
    prizes = layout.sections.get("PRIZE_SECTION")
    kind = layout.word("TYPE") or ("CPTP" if prizes else "CVRP")
    if kind == "CPTP":
        _require(layout, "PRIZE_SECTION")
        return "profitable-tour"
    if kind not in ROUTING_TYPES:
        raise layout.keys["TYPE"].error(
            f"TYPE {kind[:40]} is not modelled; these are: {', '.join(ROUTING_TYPES)}, CPTP"
        )
    if prizes:
        raise prizes.title.error(f"PRIZE_SECTION has no meaning under TYPE {kind}; a profitable tour has TYPE CPTP")
    if kind.endswith("TW"):
        _require(layout, "TIME_WINDOW_SECTION")
    return "routing"


def _fleet(layout: Layout) -> dict[str, float | None]:
    vehicles = layout.figure("VEHICLES")
    if layout.figure("DISTANCE") and "TIME_WINDOW_SECTION" in layout.sections:
        raise layout.keys["DISTANCE"].error("DISTANCE together with time windows is not modelled")
    return {
        "capacity": layout.figure("CAPACITY"),
        "vehicles": None if vehicles is None else layout.keys["VEHICLES"].whole(vehicles, "VEHICLES", 1),
        "max_duration": layout.figure("DISTANCE") or None,
    }


def _nodes(layout: Layout) -> dict[int, dict[str, Any]]:
    """The fields of each node, by its number in the file, which counts from 1 or from 0."""
    line = layout.keys["DIMENSION"]
    count = line.whole(line.value(line.text), "DIMENSION", 1)
    line.within_limit(count - 1)
    first = 0 if any(row.numbers()[:1] == [0] for row in layout.sections["DEMAND_SECTION"].rows) else 1
    nodes: dict[int, dict[str, Any]] = {number: {} for number in range(first, first + count)}
    for name, fields in NODE_FIELDS.items():
        if name in layout.sections:
            _read_rows(name, layout.sections[name], fields, nodes)
    return nodes


def _read_rows(name: str, section: Section, fields: tuple[str, ...], nodes: dict[int, dict[str, Any]]) -> None:
    if len(section.rows) != len(nodes):
        raise section.title.error(f"{name} has {len(section.rows)} rows, but DIMENSION is {len(nodes)}")
    seen = set()
    for row in section.rows:
        number, *values = row.numbers(", ".join(("node", *fields)))
        if number not in nodes:
            raise row.error(f"there is no node {number:g}; they run from {min(nodes)} to {max(nodes)}")
        if number in seen:
            raise row.error(f"node {number:g} is given twice in {name}")
        seen.add(number)
        nodes[int(number)].update(zip(fields, values, strict=True))


def _depot(layout: Layout, numbers: list[int]) -> int:
    section = layout.sections.get("DEPOT_SECTION")
    if section is None:
        return numbers[0]
    depots = [number for row in section.rows for number in row.numbers() if number != -1]
    if len(depots) != 1:
        raise section.title.error(f"DEPOT_SECTION lists {len(depots)} depots, and exactly one is modelled")
    if depots[0] not in numbers:
        raise section.title.error(f"the depot is node {depots[0]:g}, but nodes run from {numbers[0]} to {numbers[-1]}")
    return int(depots[0])


def _distances(layout: Layout, problem: str, order: list[int]) -> dict[str, Any]:
    weights = layout.sections.get("EDGE_WEIGHT_SECTION")
    kind = layout.word("EDGE_WEIGHT_TYPE") or ("EXPLICIT" if weights else "EUC_2D")
    if kind == "EXPLICIT":
        _require(layout, "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION")
        return {"distances": _matrix(layout, len(order))[np.ix_(order, order)].tolist()}
    if kind not in ("EUC_2D", "EXACT_2D"):
        raise layout.keys["EDGE_WEIGHT_TYPE"].error(
            f"EDGE_WEIGHT_TYPE {kind[:40]} is not modelled; these are: EUC_2D, EXACT_2D, EXPLICIT"
        )
    if weights:
        raise weights.title.error(f"EDGE_WEIGHT_SECTION contradicts EDGE_WEIGHT_TYPE {kind}; it needs EXPLICIT")
    _require(layout, "NODE_COORD_SECTION")
    # The published profitable tours say EUC_2D, but their results use unrounded distances.
    return {"rounding": "nearest" if kind == "EUC_2D" and problem == "routing" else "none"}


def _matrix(layout: Layout, count: int) -> Any:
    form, section = layout.word("EDGE_WEIGHT_FORMAT"), layout.sections["EDGE_WEIGHT_SECTION"]
    if form != "FULL_MATRIX" and form not in TRIANGLES:
        raise layout.keys["EDGE_WEIGHT_FORMAT"].error(
            f"this EDGE_WEIGHT_FORMAT is unknown; choose from FULL_MATRIX, {', '.join(TRIANGLES)}"
        )
    values = np.array([number for row in section.rows for number in row.numbers()], dtype=float)
    needed = count**2 if form == "FULL_MATRIX" else count * (count + (1 if "DIAG" in form else -1)) // 2
    if len(values) != needed:
        raise section.title.error(
            f"EDGE_WEIGHT_SECTION has {len(values):,} numbers, but {form} with DIMENSION {count} needs {needed:,}"
        )
    if form == "FULL_MATRIX":
        matrix = values.reshape(count, count)
    else:
        indices, offset = TRIANGLES[form]
        rows, columns = indices(count, offset)
        matrix = np.zeros((count, count))
        matrix[rows, columns] = matrix[columns, rows] = values
    np.fill_diagonal(matrix, 0)
    return matrix
