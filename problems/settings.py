"""Types for the settings of generators. `tripblocks.generate` enforces them, and the command line reads by them."""

from typing import Annotated

from pydantic import Field

from ..runtime.errors import InputError
from .base import LARGEST_NUMBER

Whole = Annotated[int, Field(ge=0, le=int(LARGEST_NUMBER))]
Amount = Annotated[int, Field(ge=1, le=10**9)]
Extent = Annotated[int, Field(ge=0, le=10**9)]


def require_range(name: str, least: int, most: int) -> None:
    """For a pair of settings min_NAME and max_NAME."""
    if most < least:
        raise InputError(f"max_{name} ({most:,}) should be at least min_{name} ({least:,})")
