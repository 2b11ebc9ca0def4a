"""The parts of an order line, and figures whose range shuts out a wrong unit."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from domain.elements.face import Box
from domain.model import Flag, Id, Model, Number, within
from domain.system_ids import SystemId

MAX_ANCHORS = 8


def _listed(value: object) -> object:
    return [value] if isinstance(value, int | float) else value


Coordinate = Annotated[Number, within(0, 60_000, "mm")]
Position = tuple[Coordinate, Coordinate]
Positions = Annotated[tuple[Position, ...], Field(min_length=2, max_length=MAX_ANCHORS)]
Size = Annotated[Number, within(10, 60_000, "mm")]
Embedment = Annotated[Number, within(100, 5000, "mm")]
LegAngle = Annotated[Number, within(20, 160, "degrees")]


class Opening(Model):
    """A rectangular hole through the piece, placed by its corner nearest the origin."""

    x_mm: Coordinate
    y_mm: Coordinate
    length_mm: Size
    width_mm: Size

    @property
    def box(self) -> Box:
        return self.x_mm, self.y_mm, self.x_mm + self.length_mm, self.y_mm + self.width_mm


class AnchorZone(Model):
    """The rib, leaf or solid part that takes the anchors. It runs the whole length of the piece."""

    width_mm: Size
    depth_mm: Size
    y_mm: Annotated[tuple[Coordinate, ...], BeforeValidator(_listed), Field(max_length=30)] = ()
    """The centre line of each rib. A wall's or sandwich panel's leaf needs none."""


class LoopOptions(Model):
    """How the plant makes and lifts its own loops."""

    steel: Literal["S235", "S355", "1.4301"] = "S235"
    leg_angles_deg: tuple[LegAngle, LegAngle] | None = None
    """Each leg's angle to the surface; under 90 its top leans towards the hook."""
    pin_mm: Annotated[Number, within(25, 300, "mm")] | None = None
    sleeved: Flag = False
    bond: Literal["poor", "good"] = "poor"
    hooks_behind_bars: Flag = False
    cascade_casting: Flag = False


class PinnedAnchor(Model):
    """An engineer's own choice, which is checked and never replaced."""

    article: Id
    system: SystemId | None = None
    positions_mm: Positions | None = None
    embedment_mm: Embedment | None = None
