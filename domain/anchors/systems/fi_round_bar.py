"""Loops that the plant bends from round bar (Betoniteollisuus 2014, 3.5)."""

from collections.abc import Iterator, Sequence
from math import ceil, pi
from typing import NamedTuple

from domain.anchors.detailing import Reinforcement
from domain.anchors.finnish_loops import COLUMNS, Anchorages, FinnishLoop, embedments
from domain.anchors.load_rules import FINNISH_PARTIAL_FACTORS, finnish_load_factor
from domain.anchors.ratings import Anchor, Rating
from domain.anchors.system import COVER_MM, AnchorSystem, Capacity, Fitting, Task
from domain.elements.body import Body
from domain.elements.room import Room

PLACING_TOLERANCE_MM = 10.0
LEAST_COVER_RATIO = 1.5
"""The thinnest shells for which the type table NL2 lists a loop."""
STRAIGHT_FACTOR, ANGLED_FACTOR = 2.0, 1.38
OFF_AXIS_DEG = 30.0
"""Past this an upright loop lifts much less than NL2 lists (3.5.6 and the end of 3.8.1)."""


class LoopSteel(NamedTuple):
    fuk_mpa: float
    full_cover_ratio: float
    hook_radius_ratio: float


STEELS = {"S235": LoopSteel(360, 3.2, 2.5), "S355": LoopSteel(510, 4.5, 5), "1.4301": LoopSteel(510, 4.5, 5)}


def leg_strength_kn(*, diameter_mm: float, steel: LoopSteel) -> float:
    """As·fuk/2.0 (3.4)."""
    return pi * diameter_mm**2 / 4 * steel.fuk_mpa / 2.0 / 1000


def thin_shell_factor(*, cover_mm: float, diameter_mm: float, steel: LoopSteel) -> float:
    """Share of a leg's strength that a thin shell can anchor (3.5.4)."""
    return min(max(cover_mm, 0) / (steel.full_cover_ratio * diameter_mm), 1.0)


class RoundBarLoop(FinnishLoop):
    anchorage_source = "Betoniteollisuus 2014, table 6"

    def __init__(self, anchor: Anchor, task: Task, anchorages: Anchorages, embedment_mm: float) -> None:
        super().__init__(anchor, task, anchorages, embedment_mm)
        self.steel = STEELS[self.rating.details["steel"]]
        self.straight = task.detailing.angle_deg == 0 and not task.detailing.lateral
        hook_mm = (self.steel.hook_radius_ratio + 1) * self.bar_mm
        end_mm = ceil(self.reach_mm(90 if self.straight else 60) + 2 * hook_mm + COVER_MM)
        side_mm = (LEAST_COVER_RATIO + 0.5) * self.bar_mm + PLACING_TOLERANCE_MM
        self.room = Room(embedment_mm + hook_mm + COVER_MM, side_mm, end_mm, end_mm)

    def leg(self, seat: Room) -> Capacity:
        cover_mm = seat.side_mm - self.bar_mm / 2 - PLACING_TOLERANCE_MM
        k = thin_shell_factor(cover_mm=cover_mm, diameter_mm=self.bar_mm, steel=self.steel)
        inputs = {"k": k, "c": cover_mm, "ø": self.bar_mm, "fuk": self.steel.fuk_mpa}
        return Capacity(
            k * leg_strength_kn(diameter_mm=self.bar_mm, steel=self.steel), "k·As·fuk/2.0", inputs
        )

    def type_factor(self) -> float:
        return STRAIGHT_FACTOR if self.straight else ANGLED_FACTOR

    def reinforcement(self) -> Iterator[Reinforcement]:
        setting = " leaning 15° towards the hook" * (self.task.detailing.angle_deg > OFF_AXIS_DEG)
        shape = self.legs_in_words(
            "type A, for a straight lift" if self.straight else f"type B{setting}, as in NL2"
        )
        yield Reinforcement(
            purpose="Loop",
            description=f"ø{self.bar_mm:g} {self.rating.details['steel']}, {shape}; "
            f"{self.leg_mm:g} mm from the surface to hooks of radius "
            f"{self.steel.hook_radius_ratio * self.bar_mm:g} mm; 80 mm clear above the concrete",
            source="Betoniteollisuus 2014, 3.3 and 3.5.1",
        )

    def warnings(self) -> Iterator[str]:
        if (
            self.rating.details["steel"] == "1.4301"
            and self.bar_mm >= 20
            and self.task.surface.across_mm <= 100
        ):
            yield "Thick stainless loops can crack a shell of 100 mm or less that warms by more than 15 °C."


class RoundBar(AnchorSystem):
    rule = FINNISH_PARTIAL_FACTORS
    max_angle_deg = 60.0
    turns_sideways = False

    def anchor(self, system: str, article: str, ratings: Sequence[Rating]) -> Anchor:
        (rating,) = ratings
        both_kn = 2 * leg_strength_kn(
            diameter_mm=rating.detail("bar_mm"), steel=STEELS[rating.details["steel"]]
        )
        return Anchor(system, article, (rating,), round(both_kn / finnish_load_factor(1.6), 1), both_kn, 0)

    def offered(self, anchors: Sequence[Anchor], piece: Body) -> Sequence[Anchor]:
        return [anchor for anchor in anchors if anchor.ratings[0].details["steel"] == piece.line.loops.steel]

    def fittings(self, anchor: Anchor, task: Task) -> Iterator[Fitting]:
        anchorages = {cube: anchor.ratings[0].detail(f"anchorage_{mpa}_mm") for mpa, cube in COLUMNS.items()}
        for embedment_mm in embedments(anchorages, task):
            yield RoundBarLoop(anchor, task, anchorages, embedment_mm)


SYSTEM = RoundBar()
