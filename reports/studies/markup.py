"""Tables on a terminal, and as CSV, Markdown and LaTeX. A user's text stays text in each."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...formats.sheets.delimited import inert
from ...formats.table import Cell, Table

MISSING = "–"
LATEX_SIGNS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # at the start of a row they would belong to the \\ before it
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    MISSING: "--",
}


@dataclass(frozen=True)
class Printed:
    """A table with its numbers as text."""

    title: str
    columns: Sequence[str]
    rows: list[tuple[str, ...]]
    numeric: list[bool]


def printed(table: Table) -> Printed:
    cells = [[row[column] for row in table.rows] for column in range(len(table.columns))]
    texts = [_column_text(heading, column) for heading, column in zip(table.columns, cells, strict=True)]
    numeric = [not any(isinstance(cell, str) for cell in column) for column in cells]
    return Printed(table.title, table.columns, list(zip(*texts, strict=True)), numeric)


def print_on_terminal(tables: Sequence[Table]) -> None:
    from ..text import console, print_table

    for shown in map(printed, tables):
        widths = [max(map(len, column)) for column in zip(shown.columns, *shown.rows, strict=True)]
        columns, *rows = [
            [
                cell.rjust(width) if right else cell
                for cell, width, right in zip(row, widths, shown.numeric, strict=True)
            ]
            for row in (shown.columns, *shown.rows)
        ]
        print_table(console(), Table(shown.title, columns, rows))


def csv_text(table: Table) -> str:
    """Numbers keep all their digits. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in (table.columns, *table.rows))
    return text.getvalue()


def markdown(table: Table) -> str:
    shown = printed(table)
    lines = _aligned([[markdown_text(cell) for cell in row] for row in (shown.columns, *shown.rows)], shown.numeric)
    rule = [
        ("-" * (len(cell) - 1) + ":" if right else "-" * len(cell))
        for cell, right in zip(lines[0], shown.numeric, strict=True)
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in (lines[0], rule, *lines[1:]))
    return f"## {markdown_text(table.title)}\n\n{body}"


def markdown_text(text: str) -> str:
    """Signs are escaped only where they would mean something, so that the source stays readable."""
    return re.sub(r"[\\`*|<$~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|\](?=[(\[])", r"\\\g<0>", " ".join(text.split()))


def latex(table: Table) -> str:
    """A float that needs the package booktabs."""
    shown = printed(table)
    lines = _aligned([[latex_text(cell) for cell in row] for row in (shown.columns, *shown.rows)], shown.numeric)
    heading, *body = [f"  {' & '.join(line)} \\\\" for line in lines]
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{latex_text(table.title)}}}",
            rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in shown.numeric)}}}",
            *(r"  \toprule", heading, r"  \midrule", *body, r"  \bottomrule"),
            r"\end{tabular}",
            "\\end{table}\n",
        ]
    )


def latex_text(text: str) -> str:
    return "".join(LATEX_SIGNS.get(sign, sign) for sign in " ".join(text.split()))


def _aligned(lines: list[list[str]], numeric: list[bool]) -> list[list[str]]:
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    return [
        [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(line, widths, numeric, strict=True)
        ]
        for line in lines
    ]


def _column_text(heading: str, cells: Sequence[Cell]) -> list[str]:
    """All numbers of a column get the same decimals: two, or enough for three digits of the largest."""
    largest = max((abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell)), default=0)
    decimals = 2 if largest >= 1 or largest < 1e-9 or "%" in heading else 2 - math.floor(math.log10(largest))
    if "(s)" in heading:
        decimals = min(decimals, 3)
    return [
        MISSING if cell is None else f"{cell:z.{decimals}f}" if isinstance(cell, float) else str(cell) for cell in cells
    ]
