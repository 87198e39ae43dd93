"""The public routing sets: where their files lie in a data folder, and the conventions of their published values."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import tripblocks


@dataclass(frozen=True)
class Case:
    name: str
    load: Callable[[], Any]
    best_known: float | None


@dataclass(frozen=True)
class BenchmarkSet:
    folder: str
    pattern: str
    read: Callable[[Path], Any] = tripblocks.read


def with_named_fleet(path: Path) -> Any:
    """The optima are for at most the k vehicles in the file's name."""
    fleet = re.search(r"-k(\d+)", path.stem)
    return tripblocks.read(path, vehicles=int(fleet[1])) if fleet else tripblocks.read(path)


def first_customers(count: int, path: Path) -> Any:
    whole = tripblocks.read(path)
    return whole.model_copy(update={"customers": whole.customers[:count]})


def as_in_thesis(path: Path) -> Any:
    """Two decimals and no single-customer routes; its rows with 31 nodes have one vehicle more than their files."""
    instance = tripblocks.read(path, rounding="hundredths", single_customer_routes=False)
    return instance.model_copy(update={"vehicles": instance.vehicles + (len(instance.customers) == 30)})


def with_groups(groups: int, grouping: str, path: Path) -> Any:
    vehicles = with_named_fleet(path).vehicles
    return tripblocks.generate("service-level", source=path, vehicles=vehicles, groups=groups, grouping=grouping)


SETS = {
    "cvrp": BenchmarkSet("cvrp", "[AB]-*.vrp", with_named_fleet),
    "solomon-25": BenchmarkSet("solomon", "*.txt", partial(first_customers, 25)),
    "solomon-50": BenchmarkSet("solomon", "*.txt", partial(first_customers, 50)),
    "cptp": BenchmarkSet("cptp", "*.vrp"),
    "periodic-thesis": BenchmarkSet("periodic-rodriguez-martin", "test[123]1-*.dat", as_in_thesis),
    "periodic-cordeau": BenchmarkSet("periodic-cordeau", "p*.txt"),
    **{
        f"service-{groups}{grouping[0].upper()}": BenchmarkSet(
            "cvrp", "[AB]-*.vrp", partial(with_groups, groups, grouping)
        )
        for groups, grouping in [(1, "random"), (2, "random"), (2, "clustered"), (5, "random"), (5, "clustered")]
    },
}


def cases(data: Path, name: str) -> Iterator[Case]:
    chosen = SETS[name]
    for path in sorted((data / chosen.folder).glob(chosen.pattern)):
        yield Case(path.stem, partial(chosen.read, path), _best_known().get((name, path.stem)))


@cache
def _best_known() -> dict[tuple[str, str], float]:
    """docs/benchmarks/heuristics.md gives the sources."""
    with Path(__file__).with_name("routing_known.csv").open(encoding="utf-8") as file:
        return {(row["set"], row["file"]): float(row["best_known"]) for row in csv.DictReader(file)}
