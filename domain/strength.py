"""Concrete strength and its basis. Cube, cylinder and B0 are different numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

Basis = Literal["cube", "cylinder", "b0"]
"""B0 is the Russian cube strength with 95 % assurance: a cube value that needs a wider margin."""

MPA_PER_PSI = 0.006894757

CLASS_PAIRS = (
    (8, 10), (12, 15), (16, 20), (20, 25), (25, 30), (30, 37), (35, 45), (40, 50), (45, 55), (50, 60),
    (55, 67), (60, 75), (70, 85), (80, 95), (90, 105), (100, 115),
)  # fmt: skip
"""The EN 206 strength classes, as (cylinder, cube) in MPa."""

_TO_CUBE = ((0, 0), *CLASS_PAIRS)
_TO_CYLINDER = tuple((cube, cylinder) for cylinder, cube in _TO_CUBE)


def interpolate(points: Sequence[tuple[float, float]], x: float) -> float:
    """Straight lines between points of rising x, and flat beyond both ends: a table is never extrapolated."""
    if x <= points[0][0]:
        return points[0][1]
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    if x > points[-1][0]:
        return points[-1][1]
    raise ValueError(f"cannot interpolate at {x}")


@dataclass(frozen=True, slots=True)
class Strength:
    mpa: float
    basis: Basis

    @property
    def cube_mpa(self) -> float:
        return interpolate(_TO_CUBE, self.mpa) if self.basis == "cylinder" else self.mpa

    @property
    def cylinder_mpa(self) -> float:
        return self.mpa if self.basis == "cylinder" else interpolate(_TO_CYLINDER, self.mpa)
