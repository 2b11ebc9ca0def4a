"""Whether a hanging beam rolls over, by Mast's method (PCI Journal, 1993). Any consistent units will do."""

from math import inf, pi, sqrt
from typing import NamedTuple

GREATEST_TILT_RAD = 0.4
AGAINST_CRACKING, AGAINST_FAILURE = 1.0, 1.5
"""The least factors of safety."""


def is_stocky(*, length: float, width: float, height: float) -> bool:
    """Such a beam needs no check while it is handled (EN 1992-1-1, eq. 5.40b)."""
    return height / width <= 3.5 and length / width <= 70 / float((height / width) ** (1 / 3))


class HangingBeam(NamedTuple):
    length: float
    overhang: float
    weight_per_length: float
    elastic_modulus: float
    weak_inertia: float
    top_width: float
    roll_axis_height: float
    """Above the centroid."""
    sweep: float
    placing_error: float
    moment: float
    """About the strong axis, without impact."""
    tension_left: float
    """fr − ftop: how much more tension the concrete takes before it cracks."""
    camber: float = 0.0
    impact: float = 1.0
    thrust: float = 0.0
    """H, from inclined slings."""

    @property
    def span(self) -> float:
        return self.length - 2 * self.overhang

    @property
    def offset_factor(self) -> float:
        """F = (l/L)² − 1/3."""
        return (self.span / self.length) ** 2 - 1 / 3

    @property
    def magnifier(self) -> float:
        """1/(1 − H/Pcr), with Pcr = π²·E·Iy/l²."""
        share = self.thrust * self.span**2 / (pi**2 * self.elastic_modulus * self.weak_inertia)
        return 1 / (1 - share) if share < 1 else inf

    @property
    def eccentricity(self) -> float:
        """ei. F passes through 0 as the anchors move in, so its size counts."""
        return (abs(self.offset_factor) * self.sweep + self.placing_error) * self.magnifier

    @property
    def roll_height(self) -> float:
        """yr."""
        return self.roll_axis_height - self.offset_factor * self.camber

    @property
    def deflection(self) -> float:
        """z0: how far the centre of mass would sag if the whole weight bent the weak axis."""
        a, span = self.overhang, self.span
        shape = span**5 / 10 - a**2 * span**3 + 3 * a**4 * span + 6 * a**5 / 5
        stiffness = 12 * self.elastic_modulus * self.weak_inertia * self.length
        return self.weight_per_length * shape / stiffness * self.impact * self.magnifier

    @property
    def least_roll_height(self) -> float:
        """Below z0 + ei/0.4 the beam finds no balance."""
        return self.deflection + self.eccentricity / GREATEST_TILT_RAD

    @property
    def cracking_tilt_rad(self) -> float:
        lateral_moment = max(self.tension_left, 0) * self.weak_inertia / (self.top_width / 2)
        return min(lateral_moment / (self.moment * self.impact), GREATEST_TILT_RAD)

    @property
    def cracking_factor(self) -> float:
        if self.magnifier == inf:
            return 0.0
        tilt = self.cracking_tilt_rad
        return self.roll_height * tilt / (self.deflection * tilt + self.eccentricity)

    @property
    def failure_factor(self) -> float:
        """Before the cracking factor is taken in its place, where that is greater."""
        if self.magnifier == inf:
            return 0.0
        z0, ei = self.deflection, self.eccentricity
        tilt = min(sqrt(ei / (2.5 * z0)), GREATEST_TILT_RAD)
        return self.roll_height * tilt / (z0 * (1 + 2.5 * tilt) * tilt + ei)
