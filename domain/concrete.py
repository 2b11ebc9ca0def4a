"""A concrete class, as an order writes it."""

import re
from functools import cache
from typing import Annotated

from pydantic import AfterValidator, StringConstraints

from domain.strength import CLASS_PAIRS, Strength

_B_CLASSES = (3.5, 5, 7.5, 10, 12.5, 15, 20, 22.5, 25, 27.5, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
_CUBE_MPA = {f"C{cylinder}/{cube}": float(cube) for cylinder, cube in CLASS_PAIRS} | {
    f"B{cube:g}": float(cube) for cube in _B_CLASSES
}
_LOOKALIKES = str.maketrans("ВС,", "BC.")
"""Russian orders write the letters in Cyrillic, and a decimal comma."""


def _known_class(text: str) -> str:
    name = re.sub(r"\s", "", text).upper().translate(_LOOKALIKES)
    if name not in _CUBE_MPA:
        raise ValueError("must be an EN 206 class such as C30/37, or a Russian class such as B25")
    return name


ConcreteClass = Annotated[str, StringConstraints(max_length=40), AfterValidator(_known_class)]


@cache
def class_strength(name: str) -> Strength:
    return Strength(_CUBE_MPA[name], "cube")


def design_tensile_mpa(cube_mpa: float) -> float:
    """fctd = 0.7 · 0.30 fck^(2/3) / 1.5 (EN 1992-1-1, table 3.1), which holds up to C50/60."""
    return float(0.7 * 0.30 * min(Strength(cube_mpa, "cube").cylinder_mpa, 50) ** (2 / 3) / 1.5)
