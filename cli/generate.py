"""`tripblocks generate`, whose options are the keywords of the problem's generator."""

import inspect
import sys
from pathlib import Path
from typing import Any, get_type_hints

import typer

from ..formats.json_text import format_json, parse_value
from ..runtime.lazy import loaded

PASS_OPTIONS_ON = {"allow_extra_args": True, "ignore_unknown_options": True}


def generate(context: typer.Context) -> None:
    """Make a seeded random instance. `generate PROBLEM --help` lists its settings."""
    from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter

    from ..solving import files, saving, tools
    from ..solving.catalogue import PROBLEMS, offer_for

    if not context.args or context.args[0].startswith("-"):
        print(f"Usage: tripblocks generate PROBLEM [--out FILE] [--SETTING VALUE]...\n\n{generate.__doc__}")
        print(f"Problems: {', '.join(PROBLEMS)}")
        raise typer.Exit(0 if "--help" in context.args else 2)
    problem, *words = context.args
    generator = loaded(offer_for(problem).generate)
    parser = ArgumentParser(
        prog=f"tripblocks generate {problem}",
        description=inspect.getdoc(generator),
        formatter_class=RawDescriptionHelpFormatter,
        argument_default=SUPPRESS,
        allow_abbrev=False,
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help=".json, .csv, .xlsx or .dat; else JSON is printed")
    for name, parameter in inspect.signature(generator).parameters.items():
        bare = {"nargs": "?", "const": ["true"]} if isinstance(parameter.default, bool) else {"nargs": "+"}
        text = f"default: {parameter.default}".replace("%", "%%")
        parser.add_argument(f"--{name.replace('_', '-')}", metavar="VALUE", help=text, **bare)
    given = vars(parser.parse_args(words))
    out, types = given.pop("out", None), get_type_hints(generator)
    instance = tools.generate(problem, **{name: _setting(value, types.get(name)) for name, value in given.items()})
    if out:
        saving.write(instance, out)
    else:
        sys.stdout.write(format_json(files.fields_of(instance)))


def _setting(words: str | list[str], annotation: Any) -> Any:
    """`1 35`, `1,35` and `[1, 35]` are the same list, and `4` is a list of one where only a list will do."""
    from pydantic import TypeAdapter, ValidationError

    text = words if isinstance(words, str) else " ".join(words)
    value = parse_value(text)
    for reading in (value, text, [parse_value(part) for part in text.replace(",", " ").split()]):
        try:
            TypeAdapter(annotation).validate_python(reading)
        except ValidationError:
            continue
        return reading
    return value
