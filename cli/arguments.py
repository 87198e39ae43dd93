"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..formats.json_text import parse_value
from ..runtime.errors import InputError

InstanceFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="An instance: JSON, CSV, .xlsx, Pyomo .dat, VRPLIB, Solomon or Cordeau.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="FIELD=VALUE", help="Override a field of the instance; JSON or a bare word."),
]
FormulationName = Annotated[
    str | None, typer.Option("--formulation", metavar="NAME", help="A name from `list`, or your own as file.py:NAME.")
]
WithBlocks = Annotated[list[str] | None, typer.Option("--with", metavar="BLOCK", help="Add an optional block.")]
Without = Annotated[
    list[str] | None, typer.Option("--without", metavar="NAME", help="Switch off an optional block or cut family.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def assignments(pairs: list[str] | None, flag: str) -> dict[str, Any]:
    found = {}
    for pair in pairs or ():
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise InputError(f"{flag} {pair}: should have the form NAME=VALUE")
        found[name.strip()] = parse_value(value.strip())
    return found
