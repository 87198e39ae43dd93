"""Places, and the distances between them under a named rounding rule."""

import math
from collections.abc import Callable, Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ...runtime.arrays import Floats
from ..base import Number, Record

Rounding = Literal["none", "nearest", "hundredths", "floor-tenths"]

ROUNDED: dict[Rounding, Callable[[float], float]] = {
    "none": lambda length: length,
    "nearest": lambda length: math.floor(length + 0.5),
    "hundredths": lambda length: round(length, 2),
    "floor-tenths": lambda length: math.floor(10 * length + 1e-9) / 10,
}
ROUNDING_STEP: dict[Rounding, float | None] = {"none": None, "nearest": 1.0, "hundredths": 0.01, "floor-tenths": 0.1}


class Site(Record):
    """A place. It needs no coordinates if its instance gives a distance matrix."""

    name: str | None = None
    x: Number | None = None
    y: Number | None = None

    @model_validator(mode="after")
    def _both_coordinates_or_none(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError(f"{'x' if self.x is None else 'y'} is missing")
        return self

    @property
    def point(self) -> tuple[float, float]:
        assert self.x is not None and self.y is not None
        return self.x, self.y


def distance_between(start: Site, end: Site, rounding: Rounding = "none") -> float:
    return ROUNDED[rounding](math.dist(start.point, end.point))


def distance_matrix(sites: Sequence[Site], rounding: Rounding = "none") -> Floats:
    """`distance_between` for every pair of sites."""
    points = np.array([site.point for site in sites], dtype=float).reshape(-1, 2)
    matrix = np.empty((len(sites), len(sites)))
    for row, point in enumerate(points):
        matrix[row] = _rounded(np.hypot(*(points - point).T), rounding)
    return matrix


def _rounded(lengths: Floats, rounding: Rounding) -> Floats:
    if rounding == "nearest":
        return np.floor(lengths + 0.5)
    if rounding == "floor-tenths":
        return np.floor(10 * lengths + 1e-9) / 10
    if rounding == "none":
        return lengths
    rounded = np.round(lengths, 2)
    # numpy scales before it rounds, and so can break a near tie the other way from Python.
    ties = np.abs(np.abs(rounded - lengths) - 0.005) < 1e-7
    rounded[ties] = [round(length, 2) for length in lengths[ties].tolist()]
    return rounded
