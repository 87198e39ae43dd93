"""`tripblocks solve`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from .arguments import AsJson, FormulationName, InstanceFile, Overrides, WithBlocks, Without, assignments


def solve(
    file: InstanceFile,
    method: Annotated[str, Option(metavar="NAME", help="auto, mip, heuristic, or another from `list`.")] = "auto",
    formulation: FormulationName = None,
    with_blocks: WithBlocks = None,
    without: Without = None,
    heuristic: Annotated[str | None, Option(metavar="NAME", help="Run only this heuristic.")] = None,
    bound: Annotated[list[str] | None, Option(metavar="NAME", help="Compute only these bounds.")] = None,
    solver: Annotated[str, Option(metavar="NAME", help="auto, gurobi, highs or scip.")] = "auto",
    solver_option: Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="Passed on to the solver.")] = None,
    warm_start: Annotated[bool, Option(help="Start from the best heuristic solution.")] = True,
    bound_cuts: Annotated[bool, Option(help="Compute lower bounds and add them as cuts.")] = True,
    early_stop: Annotated[bool, Option(help="Skip the method if the start already meets a bound.")] = True,
    fractional_cuts: Annotated[bool, Option(help="In branch-and-cut, separate fractional points too.")] = True,
    start: Annotated[Path | None, Option(metavar="FILE", help="Start from this solution.")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For all steps together.")] = None,
    memory_limit: Annotated[float, Option(metavar="MB", help="For the model and the search's tables.")] = 2000,
    threads: Annotated[int, Option(metavar="N")] = 1,
    seed: Annotated[int, Option(metavar="N")] = 0,
    overrides: Overrides = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the result: .json, .csv, .xlsx or .sol.")] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Save a chart: .png, .svg or .pdf.")] = None,
    log: Annotated[bool, Option("--log", help="Show the solver's log on standard error.")] = False,
) -> None:
    """Solve an instance. Ctrl-C gives the best solution and bound so far."""
    from ..formats.output import IMAGE_SUFFIXES, require_other_file, require_writable
    from ..solving import files, pipeline, saving, tools
    from .terminal import live_progress, show_result, standard_output_kept_clean

    instance = files.read(file, **assignments(overrides, "--set"))
    if out:
        require_other_file(out, file)
        saving.require_result_path(instance, out)
    if plot:
        require_writable(plot, IMAGE_SUFFIXES)
    with standard_output_kept_clean(), live_progress(shown=not log) as progress:
        result = pipeline.solve(
            instance,
            method=method,
            formulation=formulation,
            with_blocks=with_blocks or (),
            without=without or (),
            heuristic=heuristic,
            bounds=bound,
            solver=solver,
            solver_options=assignments(solver_option, "--solver-option"),
            warm_start=warm_start,
            bound_cuts=bound_cuts,
            early_stop=early_stop,
            fractional_cuts=fractional_cuts,
            start=start,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            log=sys.stderr.write if log else None,
            progress=progress,
        )
    show_result(result, as_json=as_json)
    for path, save in ((out, saving.write), (plot, tools.plot)):
        if path and result.solution is None and path.suffix.lower() != ".json":
            print(f"tripblocks: {path} is not written, since there is no solution", file=sys.stderr)
        elif path:
            save(result, path)
