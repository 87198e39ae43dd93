"""Instances and solutions from files and into them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from ..formats.json_text import format_json, parse_json
from ..formats.output import require_writable, write_text
from ..formats.text import read_text
from ..problems.base import Instance, Solution
from ..runtime.errors import InputError
from .catalogue import PROBLEMS, offer_for
from .result import FORMAT_VERSION, Result
from .validation import validated

FilePath = str | PathLike[str]
INSTANCE_SUFFIXES = (".json",)
RESULT_SUFFIXES = (".json", ".sol")


def instance(fields: Mapping[str, Any] | None = None, /, **more: Any) -> Instance:
    """An instance from its JSON form, given as a dict, as keywords, or both."""
    return instance_from({**(fields or {}), **more}, "instance")


def instance_from(fields: Mapping[str, Any], origin: str) -> Instance:
    with _naming(origin):
        if "problem" not in fields:
            raise InputError(f"problem: is missing; choose from: {', '.join(PROBLEMS)}")
        offer = offer_for(fields["problem"])
    return validated(offer.instance, fields, origin)


def read(path: FilePath, /, **overrides: Any) -> Instance:
    """Read an instance in any format, recognised by its content. Keywords override its top-level fields."""
    return instance_from(read_fields(Path(path)) | overrides, str(path))


def read_fields(path: Path) -> dict[str, Any]:
    text = read_text(path)
    with _naming(path):
        if text.lstrip()[0] in "{[" or path.suffix.lower() == ".json":
            return _json_object(text)
        from ..formats.benchmark.detect import parse_benchmark

        if (fields := parse_benchmark(text)) is not None:
            return fields
        raise InputError("is in no format that tripblocks reads")


def solution_and_claim(problem: Instance, source: Any) -> tuple[Solution, float | None]:
    """A solution from any form that it is kept in, and the objective that stood beside it."""
    origin = "solution"
    if isinstance(source, Result):
        source = source.to_dict()
    elif isinstance(source, Solution):
        source = source.model_dump()
    elif isinstance(source, str | PathLike):
        origin, source = str(source), _read_solution_fields(Path(source))
    if not isinstance(source, Mapping):
        raise InputError(f"{origin}: should be a solution, a result, a dict or the path of a file")
    fields = dict(source)
    if (version := fields.pop("format_version", 1)) != FORMAT_VERSION:
        raise InputError(f"{origin}: format_version: this release reads version {FORMAT_VERSION}, not {version!r}")
    claimed = fields.pop("objective", None)
    if (body := fields.get("solution", fields)) is None:
        raise InputError(f"{origin}: the result holds no solution")
    solution = validated(offer_for(problem.problem).solution, body, origin)
    return solution, claimed if isinstance(claimed, int | float) else None


def write(what: Instance | Result, path: FilePath) -> None:
    """Save an instance or a result, in the format that the file's suffix names."""
    path = Path(path)
    require_writable(path, RESULT_SUFFIXES if isinstance(what, Result) else INSTANCE_SUFFIXES)
    if not isinstance(what, Result):
        write_text(path, format_json(fields_of(what)))
    elif path.suffix.lower() == ".json":
        write_text(path, format_json(what.to_dict()))
    elif what.solution is None or what.objective is None:
        raise InputError(f"{path}: there is no solution to write; the status is {what.status}")
    else:
        from ..formats.benchmark.sol import format_sol

        write_text(path, format_sol(what.solution, what.objective))


def require_result_path(problem: Instance, path: Path) -> None:
    require_writable(path, RESULT_SUFFIXES)


def fields_of(problem: Instance) -> dict[str, Any]:
    """The JSON form, without the fields that have their default."""
    head = {"format_version": problem.format_version, "problem": problem.problem}
    return head | problem.model_dump(mode="json", exclude_defaults=True)


def _read_solution_fields(path: Path) -> dict[str, Any]:
    text = read_text(path)
    with _naming(path):
        if text.lstrip()[0] in "{[" or path.suffix.lower() == ".json":
            return _json_object(text)
        from ..formats.benchmark.sol import parse_sol

        return parse_sol(text)


def _json_object(text: str) -> dict[str, Any]:
    fields = parse_json(text)
    if not isinstance(fields, dict):
        raise InputError("should hold one JSON object, in braces")
    return fields


@contextmanager
def _naming(origin: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
