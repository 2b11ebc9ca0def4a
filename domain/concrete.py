"""A concrete class, as an order writes it, and what follows from a strength."""

import re
from functools import cache
from typing import Annotated

from pydantic import AfterValidator, StringConstraints

from domain.strength import Strength

_B_CLASSES = (3.5, 5, 7.5, 10, 12.5, 15, 20, 22.5, 25, 27.5, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
_B_CUBE_MPA = {f"B{cube:g}": float(cube) for cube in _B_CLASSES}
_PAIR = re.compile(r"(L?C)([1-9][0-9]{0,2})/([1-9][0-9]{0,2})")
_CREDIBLE_RATIOS = {"C": (0.75, 0.88), "LC": (0.87, 0.93)}
"""Cylinder over cube. The classes of EN 206 lie between 0.78 and 0.87, and its light ones 0.89 and 0.92."""
_CUBE_RANGE_MPA = (8, 115)
_LOOKALIKES = str.maketrans("ВС,", "BC.")
"""Russian orders write the letters in Cyrillic, and a decimal comma."""


def _known_class(text: str) -> str:
    name = re.sub(r"\s", "", text).upper().translate(_LOOKALIKES)
    if name in _B_CUBE_MPA:
        return name
    if not (pair := _PAIR.fullmatch(name)):
        raise ValueError(
            "must be a class such as C30/37 or C32/40, a light class such as LC25/28, "
            "or a Russian class such as B25"
        )
    cylinder, cube, (low, high) = int(pair[2]), int(pair[3]), _CREDIBLE_RATIOS[pair[1]]
    if not (low <= cylinder / cube <= high and _CUBE_RANGE_MPA[0] <= cube <= _CUBE_RANGE_MPA[1]):
        raise ValueError(
            f"{name} is no class: the cylinder strength comes first and is {low:g} to {high:g} times the "
            f"cube strength, which is {_CUBE_RANGE_MPA[0]} to {_CUBE_RANGE_MPA[1]} MPa"
        )
    return name


ConcreteClass = Annotated[str, StringConstraints(max_length=40), AfterValidator(_known_class)]


@cache
def class_strength(name: str) -> Strength:
    return Strength(_B_CUBE_MPA.get(name) or float(name.partition("/")[2]), "cube")


@cache
def class_cylinder_mpa(name: str) -> float:
    """The class's own figure, which for a national or light class is off the line of EN 206's pairs."""
    return float(pair[2]) if (pair := _PAIR.fullmatch(name)) else class_strength(name).cylinder_mpa


def is_light(name: str) -> bool:
    return name.startswith("LC")


def mean_tensile_mpa(fck_mpa: float) -> float:
    """fctm = 0.30 fck^(2/3) (EN 1992-1-1, table 3.1). It holds up to C50/60, and no more is counted."""
    return float(0.30 * min(fck_mpa, 50) ** (2 / 3))


def design_tensile_mpa(cube_mpa: float) -> float:
    """fctd = 0.7 fctm / 1.5 (EN 1992-1-1, table 3.1 and 3.1.6)."""
    return 0.7 * mean_tensile_mpa(Strength(cube_mpa, "cube").cylinder_mpa) / 1.5


def elastic_modulus_mpa(fck_mpa: float) -> float:
    """Ecm = 22 ((fck + 8)/10)^0.3 GPa (EN 1992-1-1, table 3.1)."""
    return float(22_000 * ((fck_mpa + 8) / 10) ** 0.3)
