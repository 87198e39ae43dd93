"""Instances and solutions from files."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..formats.document import Document
from ..formats.reading import naming, read_instance, read_solution
from ..formats.spelling import choice, with_plain_choices
from ..problems.base import Instance, Solution
from ..runtime.errors import InputError
from .catalogue import PROBLEMS, offer_for
from .result import FORMAT_VERSION, Result
from .validation import validated

FilePath = str | PathLike[str]


def instance(fields: Mapping[str, Any] | None = None, /, **more: Any) -> Instance:
    """An instance from its JSON form, given as a dict, as keywords, or both."""
    return instance_from({**(fields or {}), **more}, "instance")


def instance_from(fields: Mapping[str, Any], origin: str) -> Instance:
    return _validated_instance(Document(dict(fields)), origin)


def read(path: FilePath, /, **overrides: Any) -> Instance:
    """Read an instance in any format, recognised by its content. Keywords override its top-level fields."""
    return _validated_instance(read_instance(Path(path), overrides, _instance_types), str(path))


def solution_and_claim(problem: Instance, source: Any) -> tuple[Solution, float | None]:
    """A solution from any form that it is kept in, and the objective that stood beside it."""
    origin = "solution"
    if isinstance(source, Result):
        source = source.to_dict()
    elif isinstance(source, Solution):
        source = source.model_dump()
    elif isinstance(source, str | PathLike):
        origin, source = str(source), read_solution(Path(source))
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


def fields_of(problem: Instance) -> dict[str, Any]:
    """The JSON form, without the fields that have their default."""
    head = {"format_version": problem.format_version, "problem": problem.problem}
    return head | problem.model_dump(mode="json", exclude_defaults=True)


def _validated_instance(document: Document, origin: str) -> Instance:
    with naming(origin):
        if "problem" not in document.fields:
            raise InputError(f"problem: is missing; choose from: {', '.join(PROBLEMS)}")
        offer = offer_for(choice(document.fields["problem"], PROBLEMS))
    try:
        return validated(offer.instance, with_plain_choices(document.fields, offer.instance), origin, document.place)
    except InputError as error:
        absent = [name for name in offer.instance.model_fields if str(error) == f"{origin}: {name}: is missing"]
        if absent and document.places:
            raise InputError(f"{error}; add it to the file, or give it with --set {absent[0]}=...") from None
        raise


def _instance_types() -> dict[str, type[Instance]]:
    return {name: offer_for(name).instance for name in PROBLEMS}
