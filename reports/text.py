"""Results and tables for a terminal."""

import re
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ..formats.table import Cell, Table
from ..solving.result import Result

STATUS_STYLES = {"optimal": "bold green", "feasible": "bold yellow", "infeasible": "bold red", "unknown": "bold red"}
WIDTH_OFF_A_TERMINAL = 120


def number(value: float | None) -> str:
    """Up to two decimals, or more where that leaves fewer than five significant digits."""
    if value is None:
        return "none"
    return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 100 else f"{value + 0.0:.5g}"


def percent(fraction: float | None) -> str:
    if fraction is None:
        return "none"
    return f"{fraction:.2%}" if fraction == 0 or fraction >= 1e-4 else f"{100 * fraction:.1g}%"


def console() -> Console:
    screen = Console(highlight=False, markup=False, emoji=False)
    if not screen.is_terminal:
        screen.width = WIDTH_OFF_A_TERMINAL
    return screen


def print_table(screen: Console, table: Table) -> None:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for place, column in enumerate(table.columns):
        numeric = not any(isinstance(row[place], str) for row in table.rows)
        grid.add_column(_text(column), justify="right" if numeric else "left", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(_text, row))
    screen.print(_text(table.title), style="bold")
    screen.print(grid)
    screen.print()


def print_result(result: Result, tables: Sequence[Table]) -> None:
    screen = console()
    for table in tables:
        print_table(screen, table)
    for note in result.notes:
        screen.print(_text(note), style="dim", soft_wrap=True)
    steps = {"method": result.method, "formulation": result.formulation, "solver": result.solver, **result.conventions}
    for facts in (steps, {name: number(value) for name, value in result.measures.items()}):
        if facts:
            screen.print(", ".join(f"{name} {value}" for name, value in facts.items() if value), soft_wrap=True)
    figures = ""
    if result.status != "infeasible":
        figures = f"objective {number(result.objective)}, bound {number(result.bound)}, gap {percent(result.gap)}, "
    status = Text(result.status, STATUS_STYLES[result.status])
    screen.print(Text.assemble(status, f": {figures}{result.seconds:.2f} s ({result.stop_reason})"), soft_wrap=True)


def _text(cell: Cell) -> Text:
    """A user's text is never markup, and never a control sequence."""
    if isinstance(cell, str):
        return Text(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", cell))
    return Text("" if cell is None else number(cell))
