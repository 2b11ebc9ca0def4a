"""The bolts, from tables 1, 2, 3 and 14 of Peikko's manual."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Literal

from domain.model import Model

Code = Literal["aci", "csa"]
Family = Literal["HPM", "PPM"]
Length = Literal["short", "long"]

KN_PER_KIP = 4.448222


class Bolt(Model):
    article: str
    family: Family
    length: Length
    """A short bolt is held by its forged heads, a long one by a lap with the main bars."""
    thread_mm: float
    stress_area_mm2: float
    ultimate_mpa: float
    bars: str
    length_mm: float
    weight_kg: float
    aci_tension_kips: float
    aci_shear_kips: float
    csa_tension_kn: float
    csa_shear_kn: float
    joint_mm: float
    projection_mm: float
    """Its height above the concrete, with a grout joint of `joint_mm`."""
    source: str

    def tension_kn(self, code: Code) -> float:
        """The steel's factored resistance, which is the same in compression."""
        return self.csa_tension_kn if code == "csa" else self.aci_tension_kips * KN_PER_KIP

    def shear_kn(self, code: Code) -> float:
        return self.csa_shear_kn if code == "csa" else self.aci_shear_kips * KN_PER_KIP

    def embedment_mm(self, joint_mm: float | None = None) -> float:
        """Its length less its projection. A thicker joint than the table's lifts the bolt by as much."""
        return self.length_mm - self.projection_mm - max((joint_mm or 0) - self.joint_mm, 0)


@cache
def bolts() -> Mapping[str, Bolt]:
    """By article, lightest first."""
    text = files(__package__).joinpath("data", "peikko.csv").read_text(encoding="utf-8")
    found = [Bolt.model_validate(row) for row in csv.DictReader(text.splitlines())]
    return {bolt.article: bolt for bolt in sorted(found, key=lambda bolt: bolt.weight_kg)}
