"""The real direction of each sling, in three dimensions. Every check takes it from here.

The slings meet over the centre of gravity, at the height at which the widest has the stage's angle. A steeper
sling, which the gate allows, pulls less in every direction.
"""

from collections.abc import Sequence
from itertools import starmap
from math import atan, degrees, hypot, radians, tan
from typing import NamedTuple

from domain.elements.face import Point

SIDEWAYS_FROM_DEG = 15.0
"""From here a pull out of a wall's plane is lateral (Kolpakov 2011, 5.9.3; Terwa, 'Load directions')."""


class Slings(NamedTuple):
    along: float = 0.0
    across: float = 0.0
    """The greatest horizontal force in a sling over its vertical force, along the piece and across it."""
    unevenness: float = 1.0
    """The greater vertical share over an equal share, where two anchors are at different heights."""
    lengths_mm: tuple[float, ...] = ()
    """From each anchor to the hook. Vertical slings meet nowhere, and have none."""

    @property
    def sideways_deg(self) -> float:
        """γ."""
        return degrees(atan(self.across))


VERTICAL = Slings()


def slings(
    positions: Sequence[Point], centre_mm: Point, *, upright: bool, angle_deg: float, equalised: bool
) -> Slings:
    """Equalised slings may meet in pairs along the piece, and so lean that way by the whole angle."""
    (centre_x, centre_y), slope = centre_mm, tan(radians(angle_deg))
    feet = [(x - centre_x, 0.0, y) if upright else (x - centre_x, y - centre_y, 0.0) for x, y in positions]
    if slope < 1e-9:
        return VERTICAL
    hook_mm = max([z + hypot(x, y) / slope for x, y, z in feet])
    legs = [(abs(x), abs(y), max(hook_mm - z, 1e-6)) for x, y, z in feet]
    leans = [x / rise for x, _, rise in legs]
    unevenness = 1.0
    if len(feet) == 2 and abs(feet[0][2] - feet[1][2]) > 2 and max(leans) > 0:
        # The two horizontal forces cancel, so the steeper sling lifts more.
        unevenness = 2 * max(leans) / sum(leans)
    return Slings(
        along=slope if equalised else max(leans),
        across=max([y / rise for _, y, rise in legs]),
        unevenness=unevenness,
        lengths_mm=tuple(starmap(hypot, legs)),
    )
