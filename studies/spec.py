"""The form of a study file."""

import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from ..formats.text import read_text
from ..runtime.errors import InputError
from ..solving.validation import validated

STANDARD_COLUMNS = ("runs", "proven", "failed", "no_gap", "mean_gap", "worst_gap", "to_best", "time")
MOST_RUNS = 1_000_000


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _with_nulls(value: Any) -> Any:
    """TOML has no null, so the word stands for it."""
    if isinstance(value, Mapping):
        return {name: _with_nulls(each) for name, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [_with_nulls(each) for each in value]
    if isinstance(value, Path):
        return str(value)
    return None if isinstance(value, str) and value == "null" else value


def _dotted(table: Any) -> Any:
    """Nested tables as one, with dots in its keys."""

    def leaves(prefix: str, part: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        for name, value in part.items():
            if isinstance(value, Mapping):
                yield from leaves(f"{prefix}{name}.", value)
            else:
                yield f"{prefix}{name}", value

    return dict(leaves("", table)) if isinstance(table, Mapping) else table


Listed = BeforeValidator(_as_list)
Names = Annotated[list[str], Listed]
Levels = Annotated[list[Any], Listed, Field(min_length=1)]


class TableSpec(BaseModel):
    """A table of the report."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    title: str | None = None
    by: Names = ["run"]
    across: str | None = None
    show: Annotated[Names, Field(min_length=1)] = list(STANDARD_COLUMNS)
    baseline: dict[str, Any] = {}
    where: dict[str, Any] = {}
    best_of: str | None = None
    pick: Literal["least", "most"] | None = None

    @field_validator("baseline", mode="before")
    @classmethod
    def _run_by_name(cls, baseline: Any) -> Any:
        return {"run": baseline} if isinstance(baseline, str) else baseline

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if {"saving", "excess"} & {*self.show} and not self.baseline:
            raise ValueError("saving and excess need a baseline")
        if self.pick and not self.across:
            raise ValueError("pick needs across")
        return self


class Generate(BaseModel):
    """A grid of generated instances. Its other keys are the generator's keywords."""

    model_config = ConfigDict(extra="allow", defer_build=True)

    problem: str
    seeds: Annotated[list[int], Field(min_length=1)] = [1]

    @field_validator("seeds", mode="before")
    @classmethod
    def _counted(cls, seeds: Any) -> Any:
        if not (isinstance(seeds, list) or (type(seeds) is int and 1 <= seeds <= MOST_RUNS)):
            raise ValueError(f"should be a list, or a count from 1 to {MOST_RUNS:,}")
        return list(range(1, seeds + 1)) if type(seeds) is int else seeds


class Choices(BaseModel):
    """Instance fields and sweeps. The other keys are options of `solve`."""

    model_config = ConfigDict(extra="allow", defer_build=True)

    set: Annotated[dict[str, Any], BeforeValidator(_dotted)] = {}
    sweep: Annotated[dict[str, Levels], BeforeValidator(_dotted)] = {}

    @property
    def options(self) -> dict[str, Any]:
        """With each of the solver's own options under a name of its own, as `solver_options.MIPFocus`."""
        return dict(_dotted(self.model_extra or {}))


class Run(Choices):
    name: Annotated[str, Field(min_length=1)]
    where: dict[str, Any] = {}
    """The levels of other factors at which the run is made; at all of them by default."""


class Study(Choices):
    format_version: Literal[1] = 1
    title: str | None = None
    instances: Annotated[list[Any], Listed] = []
    generate: Annotated[list[Generate], Listed] = []
    run: Annotated[list[Run], Listed] = []
    table: Annotated[list[TableSpec], Listed] = []
    grace: Annotated[float, Field(ge=0)] = 30
    """Seconds past its time limit after which a run counts as hung."""

    @property
    def runs(self) -> list[Run]:
        return self.run or [Run(name="default")]

    @model_validator(mode="before")
    @classmethod
    def _plain(cls, fields: Any) -> Any:
        return _with_nulls(fields)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [run.name for run in self.run]
        if doubled := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"two runs are named {doubled!r}")
        return self


def read_study(path: Path) -> Study:
    try:
        fields = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        hint = "; in a path, write / for \\" if "\\" in str(error) or "hex value" in str(error) else ""
        raise InputError(f"{path}: is not valid TOML: {error}{hint}") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply") from None
    return validated(Study, fields, str(path))
