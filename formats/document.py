"""What a reader gives: the JSON form of an instance, and where its values stood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Location = Sequence[int | str]


def dotted(location: Location) -> str:
    """`customers[3].demand`, with items numbered from 1 as everywhere else."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


@dataclass(frozen=True)
class Document:
    fields: dict[str, Any]
    places: Mapping[tuple[int | str, ...], str] = field(default_factory=dict)

    def overridden(self, overrides: Mapping[str, Any]) -> "Document":
        places = {location: place for location, place in self.places.items() if location[0] not in overrides}
        return Document(self.fields | dict(overrides), places | {(name,): f"--set {name}" for name in overrides})

    def place(self, location: Location) -> str:
        for length in range(len(location), 0, -1):
            if known := self.places.get(tuple(location[:length])):
                rest = dotted(location[length:])
                return known + (f", {rest}" if rest[:1].isalpha() else rest)
        return dotted(location)
