"""The public surface as lines. `python tests/support/surface.py` prints them, for tests/released/surface.txt."""

import dataclasses
import inspect

import typer

import tripblocks
from tripblocks.cli.main import app
from tripblocks.runtime.lazy import loaded
from tripblocks.solving.catalogue import PROBLEMS, offer_for
from tripblocks.solving.options import Options
from tripblocks.solving.validation import field_names
from tripblocks.studies.spec import Study


def surface():
    """By group, the names in it. A parameter that may be passed by position carries its place."""
    groups = {"tripblocks": tripblocks.__all__, "options": Options.model_fields, "study file": field_names(Study)}
    for name in tripblocks.__all__:
        if inspect.isfunction(member := getattr(tripblocks, name)):
            groups[f"{name}()"] = list(parameters(member))
        elif dataclasses.is_dataclass(member):
            groups[name] = [field.name for field in dataclasses.fields(member)]
    for name, command in typer.main.get_command(app).commands.items():
        flags = (flag for each in command.params for flag in (*each.opts, *each.secondary_opts))
        groups[f"command {name}"] = [name, *(flag for flag in flags if flag.startswith("--"))]
    for problem in PROBLEMS:
        offer, listed = offer_for(problem), tripblocks.catalogue(problem)[problem]
        groups[f"{problem} fields"] = field_names(offer.instance) | field_names(offer.solution)
        groups[f"{problem} generator"] = inspect.signature(loaded(offer.generate)).parameters
        groups[f"{problem} switches"] = {switch for each in listed["switches"].values() for switch in each}
        for kind in ("methods", "formulations", "optional_blocks", "heuristics", "bounds"):
            groups[f"{problem} {kind}"] = listed[kind]
        for name, formulation in listed["formulations"].items():
            groups[f"{problem} roles of {name}"] = formulation["blocks"]
    return {group: sorted(names) for group, names in groups.items() if names}


def parameters(function):
    for place, each in enumerate(inspect.signature(function).parameters.values(), 1):
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{place}.{each.name}"
        elif each.kind is each.KEYWORD_ONLY:
            yield each.name


if __name__ == "__main__":
    for group, names in surface().items():
        print(f"{group}: {' '.join(names)}")
