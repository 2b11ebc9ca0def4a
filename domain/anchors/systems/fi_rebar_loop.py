"""Standard TL loops of ribbed bar (Betoniteollisuus 2014, 3.7.3), pulled within 15° of their axis."""

from collections.abc import Iterator
from math import ceil, radians, sin

from domain.anchors.detailing import Reinforcement
from domain.anchors.finnish_guide import BoughtLoopSystem, GuideFitting
from domain.anchors.finnish_loops import DISTANCES_SOURCE
from domain.anchors.ratings import Rating
from domain.anchors.tabled import Slung
from domain.elements.room import Room

OFF_AXIS_DEG = 15.0


class RebarLoop(GuideFitting):
    needed = ("axial_kn", "length_mm", "thickness_mm")
    room_source = DISTANCES_SOURCE

    @classmethod
    def room_by(cls, rating: Rating, slung: Slung) -> Room:
        room = super().room_by(rating, slung)
        covered_mm = ceil(room.depth_mm * sin(radians(2 * OFF_AXIS_DEG)) + room.side_mm)
        return Room(
            room.depth_mm, room.side_mm, max(room.end_mm, covered_mm), max(room.spacing_mm, covered_mm)
        )

    def reinforcement(self) -> Iterator[Reinforcement]:
        yield from super().reinforcement()
        leaning = self.task.detailing.angle_deg > OFF_AXIS_DEG
        for purpose, description in (
            ("Setting", "leaning 15° towards the hook" if leaning else "upright"),
            ("Edge bars", f"{2 if self.task.surface.across_mm > 100 else 1} × ø10"),
            ("Against spalling", "a stirrup or a piece of mesh, or a plastic tube over the top 200 mm"),
        ):
            yield Reinforcement(
                purpose=purpose, description=description, source="Betoniteollisuus 2014, 3.7.3"
            )


class RebarLoops(BoughtLoopSystem):
    fitting = RebarLoop
    max_angle_deg = 2 * OFF_AXIS_DEG


SYSTEM = RebarLoops()
