"""Tell the benchmark formats apart by their content."""

from typing import Any

from .cordeau import is_cordeau, parse_cordeau
from .lines import lines_of
from .solomon import is_solomon, parse_solomon
from .vrplib import is_vrplib, parse_vrplib

FORMATS = ((is_vrplib, parse_vrplib), (is_solomon, parse_solomon), (is_cordeau, parse_cordeau))


def parse_benchmark(text: str) -> dict[str, Any] | None:
    """The fields of the instance in a VRPLIB, Solomon or Cordeau file, or None if the text is none of these."""
    lines = lines_of(text)
    if not lines or lines[0].text[0] == "{":
        return None
    return next((parse(lines) for matches, parse in FORMATS if matches(lines)), None)
