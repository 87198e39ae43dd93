"""What a solve shows while it runs and when it ends."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout

from ..solving.catalogue import offer_for
from ..solving.result import Result, relative_gap

Progress = Callable[[float, float | None, float | None], None]


@contextmanager
def standard_output_kept_clean() -> Iterator[None]:
    """Send whatever a solver library or a user's block prints to standard error."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def live_progress(*, shown: bool) -> Iterator[Progress | None]:
    """One line of incumbent, bound and gap, if standard error is a terminal."""
    if not (shown and sys.stderr.isatty()):
        yield None
        return
    from rich.console import Console
    from rich.live import Live

    from ..reports.text import number, percent

    started = time.monotonic()
    best: list[float | None] = [None, None]

    def line() -> str:
        objective, bound = best
        figures = f"incumbent {number(objective)}   bound {number(bound)}   gap {percent(relative_gap(*best))}"
        return f"{time.monotonic() - started:6.1f} s   {figures}"

    def update(_: float, objective: float | None, bound: float | None) -> None:
        best[:] = objective, bound

    with Live(
        console=Console(stderr=True, highlight=False, markup=False),
        get_renderable=line,
        transient=True,
        refresh_per_second=5,
    ):
        yield update


def show_result(result: Result, *, as_json: bool) -> None:
    for fault in result.faults:
        print(f"tripblocks: warning: {fault}", file=sys.stderr)
    if as_json:
        print(json.dumps(result.to_dict(), allow_nan=False))
        return
    from ..reports.text import print_result

    offer = offer_for(result.problem)
    print_result(result, [] if result.solution is None else offer.tables(result.instance, result.solution))
