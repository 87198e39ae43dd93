"""`tripblocks check`, `export` and `list`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ..formats.output import require_other_file
from ..runtime.errors import InvalidSolution
from .arguments import AsJson, FormulationName, InstanceFile, Overrides, WithBlocks, Without, assignments

INVALID_SOLUTION = 1


def check(
    file: InstanceFile,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution or result in JSON, or a .sol file.")],
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Check a solution and recompute its objective. Exits 1 if it breaks a rule."""
    from ..solving import files, tools

    instance = files.read(file, **assignments(overrides, "--set"))
    candidate, claimed = files.solution_and_claim(instance, solution)
    try:
        objective = tools.check(instance, candidate)
    except InvalidSolution as breach:
        verdict = {"valid": False, "objective": None, "reason": str(breach)}
        print(json.dumps(verdict) if as_json else f"invalid: {solution}: {breach}")
        raise typer.Exit(INVALID_SOLUTION) from None
    if as_json:
        print(json.dumps({"valid": True, "objective": objective, "reason": None}))
        return
    differs = claimed is not None and abs(claimed - objective) > 1e-6 * abs(objective)
    print(f"valid: objective {objective:.10g}" + (f" (the file states {claimed:.10g})" if differs else ""))


def export(
    file: InstanceFile,
    to: Annotated[Path, typer.Option(metavar="FILE", help="The file to write: .lp, .mps or .dat.")],
    formulation: FormulationName = None,
    with_blocks: WithBlocks = None,
    without: Without = None,
    bound_cuts: Annotated[bool, typer.Option(help="Include the blocks that state bounds as cuts.")] = False,
    overrides: Overrides = None,
) -> None:
    """Write the model as LP or MPS, or its data as Pyomo .dat."""
    from ..solving import files, tools

    instance = files.read(file, **assignments(overrides, "--set"))
    require_other_file(to, file)
    tools.export(
        instance,
        to,
        formulation=formulation,
        with_blocks=with_blocks or (),
        without=without or (),
        bound_cuts=bound_cuts,
    )


def list_offers(
    problem: Annotated[str | None, typer.Argument(metavar="[PROBLEM]", help="Show only this problem.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the problems with their formulations, blocks, methods, heuristics and bounds."""
    from ..formats.table import Table
    from ..reports.text import console, print_table
    from ..solving.listing import catalogue

    offers = catalogue(problem)
    if as_json:
        print(json.dumps(offers))
        return
    for name, offer in offers.items():
        print_table(console(), Table(f"{name}: {offer['summary']}", ("Option", "Name", "What it is"), _rows(offer)))


def _rows(offer: dict[str, Any]) -> list[tuple[str, str, str]]:
    formulations = {
        name: f"{each['summary']} Blocks: {', '.join(each['blocks'])}." for name, each in offer["formulations"].items()
    }
    groups = {
        "--method": offer["methods"],
        "--formulation": formulations,
        "--with": offer["optional_blocks"],
        "--without": {
            switch: f"A part of {method}." for method, switches in offer["switches"].items() for switch in switches
        },
        "--heuristic": offer["heuristics"],
        "--bound": offer["bounds"],
    }
    return [
        (flag if place == 0 else "", name, text)
        for flag, entries in groups.items()
        for place, (name, text) in enumerate(entries.items())
    ]
