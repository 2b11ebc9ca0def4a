"""Terwa SA-B spread anchors, lifted with 2D ring clutches."""

from collections.abc import Iterator

from domain.anchors.load_rules import VDI_6205
from domain.anchors.ratings import Rating
from domain.anchors.tabled import FULL_LOAD_TO_DEG, Slung, TabledFitting, TabledSystem
from domain.elements.body import Body
from domain.elements.room import Room


class SpreadAnchor(TabledFitting):
    angled_from_deg = FULL_LOAD_TO_DEG

    @classmethod
    def figures_needed(cls, rating: Rating, slung: Slung) -> Iterator[str]:
        yield from super().figures_needed(rating, slung)
        if slung.angle_deg > FULL_LOAD_TO_DEG:
            yield from ("angled_kn", "angled_bar")
        if slung.lateral and rating.lateral_kn:
            yield from ("tilt_thickness_mm", "tilt_spacing_mm", "lateral_bar")

    @classmethod
    def room_by(cls, rating: Rating, slung: Slung) -> Room:
        """Half the spacing is kept from the ends, in slabs as in walls."""
        room = super().room_by(rating, slung)
        return Room(room.depth_mm, room.side_mm, max(room.end_mm, room.spacing_mm / 2), room.spacing_mm)

    def warnings(self) -> Iterator[str]:
        yield "The size of the edge reinforcement is not in the catalogue: take it from Terwa's data sheet."
        if self.rating.use == "wall":
            yield "Set the flat of the anchor at right angles to the face of the wall or beam."


class Terwa(TabledSystem):
    rule = VDI_6205
    fitting = SpreadAnchor

    def objections(self, piece: Body) -> Iterator[str]:
        yield from super().objections(piece)
        tilting_deg = piece.angles_deg["demould"] if piece.tilted_up else 0
        if max(tilting_deg, piece.angles_deg.get("turn", 0)) > FULL_LOAD_TO_DEG:
            yield "tilts and turns only with slings within 30° of the vertical"


SYSTEM = Terwa()
