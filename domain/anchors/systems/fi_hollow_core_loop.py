"""Strand loops for hollow-core slabs (Betoniteollisuus 2014, 3.7.5). The text lacks their distances."""

from collections.abc import Iterator

from domain.anchors.finnish_guide import BoughtLoopSystem, GuideFitting
from domain.anchors.load_rules import FinnishAllowable
from domain.anchors.system import Floor
from domain.elements.balance import Balance
from domain.elements.piece import Piece
from domain.handling import Rigging, Stage
from domain.strength import Strength


class TwoLoopsBear(FinnishAllowable):
    def bearing(self, anchors: Balance, rigging: Rigging) -> int:
        return 2


class HollowCoreLoop(GuideFitting):
    def floors(self, stage: Stage) -> Iterator[Floor]:
        yield from super().floors(stage)
        if stage == "site":
            yield Floor(Strength(40, "cylinder").cube_mpa, "the rated minimum of hollow-core loops on site")


class HollowCoreLoops(BoughtLoopSystem):
    rule = TwoLoopsBear()
    fitting = HollowCoreLoop
    types = ("hollow_core",)
    max_angle_deg = 30.0

    def objections(self, piece: Piece) -> Iterator[str]:
        yield from super().objections(piece)
        if piece.angles_deg["demould"] or piece.angles_deg["yard"]:
            yield "allows only straight lifts in the plant"


SYSTEM = HollowCoreLoops()
