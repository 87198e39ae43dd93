"""Numbered lines of text, and the numbers on them."""

import math
import re
from dataclasses import dataclass

from ...problems.routing.network import MOST_CUSTOMERS
from ...runtime.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_SHORT_NUMBERS = re.compile(r"(?:\d{1,15}+(?:\.\d++)?(?:\s++|$))*+", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)
_STARTS_WITH_NUMBER = re.compile(r"[-+]?\.?\d", re.ASCII)


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    @property
    def is_data(self) -> bool:
        return bool(_STARTS_WITH_NUMBER.match(self.text))

    @property
    def words(self) -> list[str]:
        """Blanks and semicolons part the words. Commas do so only on a line that has neither."""
        words = self.text.replace(";", " ").split()
        if len(words) == 1 and ";" not in self.text:
            words = words[0].split(",")
        return [word for word in (word.rstrip(",") for word in words) if word]

    def numbers(self, names: str | None = None) -> list[float]:
        """All the line's numbers. If their `names` are given, parted by commas, there must be that many."""
        plain = _SHORT_NUMBERS.fullmatch(self.text)  # the quick way, for large matrices
        numbers = list(map(float, self.text.split())) if plain else [self.value(word) for word in self.words]
        if names is not None and len(numbers) != names.count(",") + 1:
            raise self.error(f"expected {names.count(',') + 1} numbers ({names}), found {len(numbers)}")
        return numbers

    def value(self, word: str) -> float:
        """Whole numbers written without a point stay exact, however long: they may be bit masks."""
        if _THOUSANDS.fullmatch(word):
            raise self.error(f"the comma in {word!r} may mark decimals or thousands; write the number without it")
        plain = word.replace(",", ".") if _DECIMAL_COMMA.fullmatch(word) else word
        if len(plain) > 200 or not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
            raise self.error(f"{word[:40]!r} is not a number")
        return int(plain) if plain.lstrip("+-").isdigit() else float(plain)

    def whole(self, value: float, name: str, least: int = 0) -> int:
        if value != int(value) or value < least:
            raise self.error(f"{name} should be a whole number of at least {least}, not {value:g}")
        return int(value)

    def within_limit(self, customers: int) -> None:
        if customers > MOST_CUSTOMERS:
            raise self.error(f"there are {customers:,} customers, and the limit is {MOST_CUSTOMERS:,}")


def lines_of(text: str) -> list[Line]:
    """Without empty lines and `#` comments. Only CR and LF end a line: a Latin-1 comment may hold other breaks."""
    stripped = (line.strip().strip("\ufeff\x1a").strip() for line in re.split(r"\r\n|\r|\n", text))
    return [Line(number, line) for number, line in enumerate(stripped, 1) if line.strip(",; \t") and line[0] != "#"]


def require_numbered(rows: list[Line]) -> None:
    """The rows' first numbers must count up from 0 or 1, so that a lost or repeated row is noticed."""
    first = 1 if rows[0].numbers()[0] == 1 else 0
    for expected, row in enumerate(rows, first):
        found = row.numbers()[0]
        if found != expected:
            raise row.error(f"expected the row of node {expected}, found node {found:g}")
