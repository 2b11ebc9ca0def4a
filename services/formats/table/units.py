"""The units that a heading or a cell may name, and how headings are compared."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from domain.strength import MPA_PER_PSI

_SPELLED = str.maketrans({"°": "deg", "º": "deg", "˚": "deg", "%": "pct", "ё": "е"})


def squash(text: str) -> str:
    """'Length (mm)', 'length_mm' and 'LENGTH, mm' are one heading."""
    spelled = unicodedata.normalize("NFKC", text.casefold().translate(_SPELLED)).casefold()
    return "".join(filter(str.isalnum, spelled.translate(_SPELLED)))


@dataclass(frozen=True)
class Units:
    """Factors to the first unit, which is the one that Liftgate works in."""

    factors: Mapping[str, float]
    implied: bool = False
    """Whether a bare number may be taken to be in the first unit."""

    @cached_property
    def squashed(self) -> dict[str, float]:
        return {squash(unit): factor for unit, factor in self.factors.items()}

    @property
    def base(self) -> str:
        return next(iter(self.factors))

    def convert(self, number: float, factor: float) -> float:
        return number if factor == 1 else float(f"{number * factor:.12g}")

    def __str__(self) -> str:
        first_names = {factor: unit for unit, factor in reversed(list(self.factors.items()))}
        return ", ".join(
            unit for unit, factor in self.factors.items() if factor > 0 and unit == first_names[factor]
        )


class _Temperatures(Units):
    def convert(self, number: float, factor: float) -> float:
        return number if factor == 1 else super().convert(number - 32, factor)


FAHRENHEIT = 5 / 9
CELSIUS = _Temperatures(
    {"°C": 1, "C": 1, "°С": 1, "celsius": 1, "°F": FAHRENHEIT, "F": FAHRENHEIT, "fahrenheit": FAHRENHEIT}
    | {"oC": 1, "oF": FAHRENHEIT, "degrees C": 1, "degrees F": FAHRENHEIT}
)
INCH, FOOT = 25.4, 304.8
TWO_UNITS = -1.0
"""In place of a factor, for a heading such as `(ft-in)` under which each cell must show its own units."""
MM = Units(
    {"mm": 1, "cm": 10, "m": 1000, "in": INCH, "ft": FOOT, "мм": 1, "см": 10, "м": 1000}
    | {"inch": INCH, "inches": INCH, "feet": FOOT, "ft-in": TWO_UNITS}
)
M2 = Units({"m2": 1, "mm2": 1e-6, "м2": 1})
KN = Units(
    {
        "kN": 1,
        "kg": 0.01,
        "t": 10,
        "tonnes": 10,
        "lb": 0.0045359237,
        "lbs": 0.0045359237,
        "кН": 1,
        "кг": 0.01,
        "т": 10,
    }
)
"""A tonne counts as 10 kN, as in the anchor catalogues."""
KN_M3 = Units({"kN/m3": 1, "kg/m3": 0.01, "t/m3": 10, "кН/м3": 1, "кг/м3": 0.01})
MPA = Units({"MPa": 1, "N/mm2": 1, "psi": MPA_PER_PSI, "ksi": 6.894757, "МПа": 1})
DEGREES = Units({"deg": 1, "degrees": 1, "град": 1}, implied=True)
PERCENT = Units({"pct": 1, "percent": 1}, implied=True)
PIECES = Units({"pcs": 1, "kpl": 1, "шт": 1}, implied=True)
HOURS = Units(
    {"h": 1, "hr": 1, "hrs": 1, "hours": 1, "d": 24, "day": 24, "days": 24, "min": 1 / 60, "minutes": 1 / 60}
    | {"s": 1 / 3600, "sec": 1 / 3600, "seconds": 1 / 3600, "vrk": 24, "ч": 1, "сут": 24}
    | dict.fromkeys(("h:mm", "hh:mm"), TWO_UNITS)
)

_BY_SUFFIX = {"_kn_m3": KN_M3, "_mm": MM, "_m2": M2, "_kn": KN, "_mpa": MPA, "_deg": DEGREES, "_pct": PERCENT}


def units_of(key: str) -> tuple[str, Units | None]:
    """A key's name without its unit, and the units that can be turned into that one."""
    for suffix, units in _BY_SUFFIX.items():
        if key.endswith(suffix):
            return key.removesuffix(suffix), units
    return key, None
