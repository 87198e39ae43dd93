"""Digests, by which a study notices what has changed since its runs were stored."""

import json
import zlib
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..formats.text import read_bytes
from ..problems.base import Instance
from ..solving.files import fields_of

DIGITS = 32
FOLDERS_THAT_MAKE_INSTANCES = ("problems", "formats", "solving")


def digest_of(*parts: Any) -> str:
    return sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:DIGITS]


def file_digest(path: Path) -> str:
    return sha256(read_bytes(path)).hexdigest()[:DIGITS]


@cache
def readers_digest() -> str:
    """Of the code that reads and generates instances: while it stays the same, so does what it makes of a source."""
    package = Path(__file__).parents[1]
    paths = sorted(path for folder in FOLDERS_THAT_MAKE_INSTANCES for path in (package / folder).rglob("*.py"))
    return digest_of(*map(file_digest, paths))


@dataclass(frozen=True, slots=True)
class InstanceData:
    """An instance on its way into a store; of one that is there already, only the first three fields are filled."""

    digest: str
    """Of the parsed data, so a file's layout does not count."""
    problem: str
    maximises: bool
    packed: bytes | None = None
    traits: dict[str, Any] | None = None

    @classmethod
    def of(cls, instance: Instance) -> "InstanceData":
        text = json.dumps(fields_of(instance)).encode()
        fields = {name: getattr(instance, name) for name in type(instance).model_fields}
        traits = {
            name: len(value) if isinstance(value, tuple) else value
            for name, value in fields.items()
            if isinstance(value, tuple | str | float | int | None)
        }
        digest = sha256(text).hexdigest()[:DIGITS]
        return cls(digest, instance.problem, instance.maximises, zlib.compress(text, 1), traits)

    @property
    def text(self) -> str:
        assert self.packed is not None
        return zlib.decompress(self.packed).decode()
