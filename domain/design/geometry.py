"""What follows from a stored design's anchor places, for drawings and instructions."""

from domain.design.result import Design
from domain.elements.body import Body
from domain.elements.edge import Edge, Seat
from domain.elements.face import Face
from domain.elements.order import OrderLine
from domain.elements.slings import VERTICAL, Slings, slings
from domain.elements.surfaces import lifting_surface
from domain.handling import Stage

SHOWN_FROM_MM = 2.0
"""A seat no deeper than this is the surface itself, to a rounding."""


def cast_shape(line: OrderLine, design: Design) -> tuple[Face, list[Seat]]:
    """The face with the seats that its anchors need, and those seats."""
    piece, anchor = Body(line), design.anchor
    if anchor and anchor.detailing and isinstance(edge := lifting_surface(piece), Edge):
        seats = edge.seats(anchor.positions_mm, anchor.detailing.angle_deg)
        if seats := [seat for seat in seats if seat.depth_mm > SHOWN_FROM_MM]:
            return edge.with_seats(seats).face.whole, seats
    return piece.face, []


def plain_slings(design: Design, stage: Stage) -> Slings:
    """At the stage's widest angle. On a spreader, or where the places are not known, they have no length."""
    anchor, centre_mm = design.anchor, design.centre_of_gravity_mm
    if not (anchor and anchor.positions_mm and centre_mm) or design.rigging != "slings":
        return VERTICAL
    upright, angle_deg = anchor.face == "top_edge", design.stages[stage].sling_angle_deg
    return slings(anchor.positions_mm, centre_mm, upright=upright, angle_deg=angle_deg, equalised=False)
