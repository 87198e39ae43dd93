"""The `tripblocks` command. Commands import what they need when they run, so that `--help` is quick."""

import io
import logging
import os
import sys
from typing import Annotated

import typer

from .. import __version__
from ..runtime.errors import TripblocksError
from . import generate, solve, studies, tools

BAD_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(solve.solve)
app.command()(tools.check)
app.command(add_help_option=False, context_settings=generate.PASS_OPTIONS_ON)(generate.generate)
app.command()(tools.export)
app.command("list")(tools.list_offers)
app.command()(studies.compare)
app.command()(studies.batch)
app.command()(studies.report)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"tripblocks {__version__}")
        raise typer.Exit


@app.callback()
def _tripblocks(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Proven optimal production-delivery schedules and routes, from composable constraint blocks."""


class _ToStandardError(logging.Handler):
    """Looks the stream up each time, since a live display replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        print(f"tripblocks: {record.getMessage()}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    # Linear algebra libraries start a thread per core at import, which costs time and ignores --threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may not have every letter of a user's names
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, handler = logging.getLogger("tripblocks"), _ToStandardError()
    logger.addHandler(handler)
    try:
        app(arguments, prog_name="tripblocks")
    except TripblocksError as error:
        print(f"tripblocks: error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    finally:
        logger.removeHandler(handler)
