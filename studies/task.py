"""What passes between a study and its worker processes: plain JSON, so that no disk need be shared."""

import json
from dataclasses import dataclass
from typing import Any, TypeAlias

MARKER = b"\x1e\x1etripblocks worker:"
"""Starts a worker's message, among whatever else its process prints."""

Outcome: TypeAlias = dict[str, Any]
"""The columns of a run in the store."""


@dataclass(frozen=True)
class Task:
    instance: str
    """The instance as JSON."""
    options: dict[str, Any]
    grace: float
    """Seconds past the time limit after which the run counts as hung."""
    start: Any = None
    code: dict[str, str] | None = None
    """The user's formulation file and the modules beside it that it imports, by relative path."""

    def encoded(self) -> bytes:
        return json.dumps(vars(self)).encode() + b"\n"


def failure(status: str, message: str, seconds: float) -> Outcome:
    return {"status": status, "message": message, "seconds": seconds}
