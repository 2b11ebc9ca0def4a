"""Loops that the plant bends from prestressing strand St 1550/1770 (Betoniteollisuus 2014, 3.6)."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import ceil
from typing import Literal

from domain.anchors.detailing import Reinforcement
from domain.anchors.finnish_loops import COLUMNS, Anchorages, FinnishLoop, embedments
from domain.anchors.load_rules import FINNISH_PARTIAL_FACTORS, Pull, finnish_load_factor
from domain.anchors.ratings import Anchor, Rating
from domain.anchors.system import COVER_MM, AnchorSystem, Capacity, Finding, Fitting, Task
from domain.concrete import design_tensile_mpa
from domain.devices.matching import DeviceNeed
from domain.elements.room import Room
from domain.strength import interpolate

Bond = Literal["good", "poor"]

DESIGN_STRESS_MPA = 1770 / 1.8
SINGLE_PIN_MM, BUNDLE_PIN_MM = 50.0, 65.0
NL1_PIN_FACTOR = 0.8
"""The k1 behind the type table NL1, for bundles as for single strands."""
FACTOR_TO_30, FACTOR_TO_45 = 1.616, 1.207


def pin_factor(*, pin_mm: float, sleeved_single: bool) -> float:
    """k1 (table 9 and 3.6.5)."""
    k1 = interpolate(((25, 0.65), (50, 0.8), (75, 0.9)), pin_mm)
    return min(1.25 * k1, 1.0) if sleeved_single else k1


def leg_strength_kn(rating: Rating, k1: float) -> float:
    """k1·k2·As·fuk/1.8 (3.6.3)."""
    area_mm2 = rating.detail("strands") * rating.detail("area_mm2")
    return k1 * rating.detail("k2") * area_mm2 * DESIGN_STRESS_MPA / 1000


@cache
def bond_length_mm(*, diameter_mm: float, cube_mpa: float, bond: Bond) -> float:
    """The formula of 3.6.2, plus 50 mm for placing. Table 8 rounds it, in places down."""
    bond_mpa = 1.7 * (1.0 if bond == "good" else 0.7) * design_tensile_mpa(cube_mpa)
    return ceil(0.19 * diameter_mm * DESIGN_STRESS_MPA / bond_mpa + 50)


class StrandLoop(FinnishLoop):
    anchorage_source = "Betoniteollisuus 2014, the greater of table 8 and 3.6.2"

    def __init__(
        self, anchor: Anchor, task: Task, anchorages: Anchorages, embedment_mm: float, bond: Bond
    ) -> None:
        super().__init__(anchor, task, anchorages, embedment_mm)
        self.needs_uncracked = bond == "good"
        self.conclusive = bond == "poor"
        self.bundled = self.rating.detail("strands") > 1
        self.pin_mm = task.piece.line.loops.pin_mm or (BUNDLE_PIN_MM if self.bundled else SINGLE_PIN_MM)
        self.bend_deg = 30 if task.detailing.angle_deg <= 30 else 45
        side_mm = (6 if self.bundled else 5.5) * self.bar_mm
        end_mm = ceil(self.reach_mm(90 - self.bend_deg) + side_mm)
        self.room = Room(embedment_mm + COVER_MM, side_mm, end_mm, end_mm)

    @property
    def k1(self) -> float:
        """A loop that the order leaves to NL1 is rated no higher than NL1 rates it."""
        loops = self.task.detailing.loops
        k1 = pin_factor(pin_mm=self.pin_mm, sleeved_single=loops.sleeved and not self.bundled)
        own = self.legs_deg or self.task.piece.line.loops.pin_mm or (loops.sleeved and not self.bundled)
        return k1 if own else min(k1, NL1_PIN_FACTOR)

    def leg(self, seat: Room) -> Capacity:
        k1 = self.k1
        inputs = {"k1": k1, "k2": self.rating.detail("k2"), "pin": self.pin_mm, "fuk": 1770}
        return Capacity(leg_strength_kn(self.rating, k1), "k1·k2·As·fuk/1.8", inputs)

    def type_factor(self) -> float:
        return FACTOR_TO_30 if self.bend_deg == 30 else FACTOR_TO_45

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        yield from super().findings(pulls, seat, cube_mpa)
        if self.bundled:
            source = "Betoniteollisuus 2014, 3.6.6"
            yield Finding("Pin for a bundle", BUNDLE_PIN_MM, self.pin_mm, "mm", "65 ≤ pin", {}, source)

    def device_need(self, axial_kn: float, lateral_kn: float | None) -> DeviceNeed:
        return DeviceNeed(coupling=self.coupling, axial_kn=axial_kn, min_pin_mm=self.pin_mm)

    def reinforcement(self) -> Iterator[Reinforcement]:
        sleeve = ", bent in a steel sleeve" if self.bundled or self.task.detailing.loops.sleeved else ""
        shape = self.legs_in_words(
            f"one leg upright and one leaning {self.bend_deg}° towards the hook, as in NL1"
        )
        yield Reinforcement(
            purpose="Loop",
            description=f"{self.rating.details['strands']} × ø{self.bar_mm:g} St 1550/1770{sleeve}, {shape}; "
            f"{self.leg_mm:g} mm of each leg in the concrete, 250 mm above it, bend radius 50 mm or more",
            source="Betoniteollisuus 2014, 3.6.1",
        )

    def warnings(self) -> Iterator[str]:
        if not self.legs_deg and self.k1 > NL1_PIN_FACTOR:
            yield (
                f"The loop has the shape of NL1, and is rated {100 * (self.k1 / NL1_PIN_FACTOR - 1):.1f} % "
                "above its table, for the pin or sleeve that the order gives (Betoniteollisuus 2014, 3.6.3)."
            )
        if self.task.piece.line.loops.bond == "good" and not self.needs_uncracked:
            yield "Poor bond is used: the piece is not shown to stay uncracked at the required strength."


class Strand(AnchorSystem):
    rule = FINNISH_PARTIAL_FACTORS
    max_angle_deg = 60.0
    turns = False

    def anchor(self, system: str, article: str, ratings: Sequence[Rating]) -> Anchor:
        (rating,) = ratings
        load_class_kn = FACTOR_TO_30 * leg_strength_kn(rating, NL1_PIN_FACTOR) / finnish_load_factor(1.6)
        return Anchor(system, article, (rating,), round(load_class_kn, 1), 2 * leg_strength_kn(rating, 1), 0)

    def fittings(self, anchor: Anchor, task: Task) -> Iterator[Fitting]:
        rating, piece = anchor.ratings[0], task.piece
        # Only a solid piece's whole section is known, so only there can it be shown to stay uncracked.
        bonds: tuple[Bond, ...] = (
            ("good", "poor") if piece.line.loops.bond == "good" and piece.solid else ("poor",)
        )
        for bond in bonds:
            anchorages = {
                cube: max(
                    rating.detail(f"{bond}_{mpa}_mm"),
                    bond_length_mm(diameter_mm=rating.detail("bar_mm"), cube_mpa=cube, bond=bond),
                )
                for mpa, cube in COLUMNS.items()
            }
            for embedment_mm in embedments(anchorages, task):
                yield StrandLoop(anchor, task, anchorages, embedment_mm, bond)


SYSTEM = Strand()
