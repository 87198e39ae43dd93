"""Where a study's instances come from, and the fields that it changes in them."""

import glob
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, get_args, get_type_hints

from ..problems.base import Instance
from ..runtime.errors import InputError
from ..runtime.lazy import loaded
from ..solving import files
from ..solving.catalogue import offer_for
from ..solving.tools import generate
from .fingerprint import digest_of, file_digest
from .records import shown
from .spec import MOST_RUNS, Generate

# What lies beside the instances in a folder of benchmarks.
NOT_INSTANCES = (".sol", ".res", ".md", ".toml", ".py", ".sqlite", ".png", ".html")


@dataclass(frozen=True)
class Source:
    label: str
    factors: dict[str, Any]
    digest: str
    load: Callable[[dict[str, Any]], Instance]
    """The instance, with some of its top-level fields overridden."""

    def instance(self, changes: Mapping[str, Any]) -> Instance:
        """A dotted name changes a field of a record, or of every record in a list."""
        plain = {name: value for name, value in changes.items() if "." not in name}
        nested = {name: value for name, value in changes.items() if "." in name}
        if not nested:
            return self.load(plain)
        try:
            fields = self.load(plain).model_dump(mode="json")
        except InputError:
            with suppress(InputError):  # a table of customers is complete only with the record `set.depot`
                return self.load(plain | _records(nested))
            raise
        for name, value in nested.items():
            _put(fields, name.split("."), value, f"{self.label}: cannot set {name}")
        return files.instance_from(fields, self.label)


def given_sources(entries: Sequence[Any], folder: Path) -> list[Source]:
    """Each entry is a file, a folder or a pattern below `folder`, or from Python an instance."""
    sources: dict[str, Source] = {}
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, Instance):
            label = entry.name if entry.name and entry.name not in sources else f"instance {number}"
            sources[label] = Source(
                label, {"file": label}, digest_of(files.fields_of(entry)), partial(_changed, label, entry)
            )
        elif isinstance(entry, str | Path):
            for label in _matches(str(entry), folder):
                path = folder / label
                sources[label] = Source(label, {"file": label}, file_digest(path) + path.suffix, partial(_read, path))
        else:
            raise InputError(f"instances: {entry!r} should be a file name or a pattern")
    return list(sources.values())


def generated_sources(grid: Generate, folder: Path) -> Iterator[Source]:
    keywords = grid.model_extra or {}
    if "seed" in keywords:
        raise InputError("generate: write seeds = COUNT or seeds = [LIST] in place of seed")
    factors = {name: levels for name, levels in keywords.items() if isinstance(levels, list)}
    fixed = {name: value for name, value in keywords.items() if name not in factors}
    if not 0 < math.prod(map(len, factors.values())) * len(grid.seeds) <= MOST_RUNS:
        raise InputError(f"generate: the grid should have from 1 to {MOST_RUNS:,} instances")
    for levels in product(*factors.values()):
        chosen = dict(zip(factors, levels, strict=True))
        named = {name: list(level.values()) if isinstance(level, dict) else level for name, level in chosen.items()}
        given = _spread(fixed | chosen)
        label = f"{grid.problem} {shown(given)}".strip()
        paths = {name: folder / value for name, value in given.items() if _takes_a_path(grid.problem, name, value)}
        digest = digest_of(grid.problem, given, *map(file_digest, paths.values()))
        for seed in grid.seeds:
            yield Source(
                label=f"{label} seed={seed}",
                factors={"problem": grid.problem, **fixed, **named, "instance_seed": seed},
                digest=f"{digest}{seed}",
                load=partial(_generated, f"{label} seed={seed}", grid.problem, given | paths | {"seed": seed}),
            )


def _takes_a_path(problem: str, keyword: str, value: Any) -> bool:
    if not isinstance(value, str):
        return False
    annotation = get_type_hints(loaded(offer_for(problem).generate)).get(keyword)
    return Path in (annotation, *get_args(annotation))


def _spread(keywords: dict[str, Any]) -> dict[str, Any]:
    """A level that is a table stands for several keywords."""
    return {
        name: value
        for factor, level in keywords.items()
        for name, value in (level.items() if isinstance(level, dict) else [(factor, level)])
    }


def _matches(pattern: str, folder: Path) -> list[str]:
    pattern = str(Path(pattern.strip()).expanduser())
    if (folder / pattern).is_file():
        return [Path(pattern).as_posix()]
    whole_folder = (folder / pattern).is_dir()
    found = glob.glob(f"{glob.escape(pattern)}/*" if whole_folder else pattern, root_dir=folder, recursive=True)
    names = [
        Path(name).as_posix()
        for name in found
        if (folder / name).is_file() and not (whole_folder and name.lower().endswith(NOT_INSTANCES))
    ]
    if not names:
        raise InputError(f"instances: no file matches {folder / pattern}")
    return sorted(names, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(12), name))


def _read(path: Path, overrides: dict[str, Any]) -> Instance:
    return files.read(path, **overrides)


def _generated(label: str, problem: str, keywords: dict[str, Any], overrides: dict[str, Any]) -> Instance:
    try:
        instance = generate(problem, **keywords)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    return _changed(label, instance, overrides)


def _changed(label: str, instance: Instance, overrides: dict[str, Any]) -> Instance:
    return files.instance_from(instance.model_dump() | overrides, label) if overrides else instance


def _records(nested: dict[str, Any]) -> dict[str, Any]:
    records: dict[str, dict[str, Any]] = {}
    for name, value in nested.items():
        record, _, field = name.partition(".")
        records.setdefault(record, {})[field] = value
    return records


def _put(record: Any, path: list[str], value: Any, failure: str) -> None:
    for item in record if isinstance(record, list) else [record]:
        if not isinstance(item, dict) or path[0] not in item:
            raise InputError(f"{failure}: there is no field {path[0]!r}")
        if path[1:]:
            _put(item[path[0]], path[1:], value, failure)
        else:
            item[path[0]] = value
