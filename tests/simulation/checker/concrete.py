"""The concrete itself: how warm it is and how strong, whatever anyone enters. All figures are made up."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

HOUR = timedelta(hours=1)
TESTED_AT_H = (6, 9, 12, 16, 24, 48, 96)


def arrhenius(celsius):
    return math.exp(4000 * (1 / 293.15 - 1 / (273.15 + celsius)))


@dataclass(frozen=True)
class Recipe:
    """It hardens by Arrhenius along a smooth curve, whichever function its calibration counts by."""

    id: str
    final_mpa: float
    time_constant_h: float
    in_degree_hours: bool

    def mpa(self, hours_at_20):
        return self.final_mpa * math.exp(-self.time_constant_h / max(hours_at_20, 0.1))

    def rate(self, celsius):
        return max(celsius, 0) if self.in_degree_hours else arrhenius(celsius)

    @property
    def calibration(self):
        """Maturity and cube strength, as a laboratory finds them at 20 °C."""
        return [(hours * self.rate(20), round(self.mpa(hours), 1)) for hours in TESTED_AT_H]


RECIPES = (Recipe("slow", 46, 20, True), Recipe("usual", 54, 17, False), Recipe("early", 62, 14, True))
RAPID = Recipe("rapid", 66, 10, False)
"""Truly has 15 MPa within 8 h."""


def hall_celsius(at):
    return 19 + 2 * math.sin(at.timestamp() / 86400 * 2 * math.pi)


@dataclass
class Batch:
    recipe: Recipe
    cast_at: datetime
    warmth_k: float
    """Above the hall at its warmest, in the coldest place of its pieces."""
    quality: float
    """Its strength over the recipe's."""
    stripped_at: datetime | None = None

    def above_hall_k(self, at):
        x = max((at - self.cast_at) / HOUR / 10, 0)
        cooled = math.exp(-max((at - self.stripped_at) / HOUR, 0) / 2) if self.stripped_at else 1
        return self.warmth_k * (x * math.exp(1 - x)) ** 2 * cooled

    def mpa(self, at):
        steps, span = 40, at - self.cast_at
        times = (self.cast_at + span * (n + 0.5) / steps for n in range(steps))
        mean_rate = sum(arrhenius(hall_celsius(time) + self.above_hall_k(time)) for time in times) / steps
        return self.quality * self.recipe.mpa(mean_rate * (span / HOUR))
