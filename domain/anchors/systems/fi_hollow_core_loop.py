"""Strand loops for hollow-core slabs (Betoniteollisuus 2014, 3.7.5). The text lacks their distances."""

from collections.abc import Iterator, Sequence

from domain.anchors.finnish_guide import BoughtLoopSystem, GuideFitting
from domain.anchors.load_rules import FinnishAllowable, Pull
from domain.anchors.system import Finding, StrengthFloor
from domain.elements.balance import Balance
from domain.elements.body import Body
from domain.elements.room import Room
from domain.handling import Rigging, Stage
from domain.strength import Strength


class TwoLoopsBear(FinnishAllowable):
    def bearing(self, anchors: Balance, rigging: Rigging) -> int:
        return min(anchors.anchors, 2)


class HollowCoreLoop(GuideFitting):
    def floors(self, stage: Stage) -> Iterator[StrengthFloor]:
        yield from super().floors(stage)
        if stage == "site":
            yield StrengthFloor(
                Strength(40, "cylinder").cube_mpa, "the rated minimum of hollow-core loops on site"
            )

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        """Each loop is rated by tests in its own slab, and stops short of the bottom of a deeper one."""
        if tested_mm := self.rating.detail("slab_mm"):
            depth_mm, formula = self.task.piece.line.thickness_mm, "depth ≤ that of the loop's own slab"
            yield Finding("Depth of slab", depth_mm, tested_mm, "mm", formula, {}, self.rating.source)


class HollowCoreLoops(BoughtLoopSystem):
    rule = TwoLoopsBear()
    fitting = HollowCoreLoop
    types = ("hollow_core",)
    max_angle_deg = 30.0

    def objections(self, piece: Body) -> Iterator[str]:
        yield from super().objections(piece)
        if piece.angles_deg["demould"] or piece.angles_deg["yard"]:
            yield "allows only straight lifts in the plant"


SYSTEM = HollowCoreLoops()
