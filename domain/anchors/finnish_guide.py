"""What the bought products of the Finnish guide (Betoniteollisuus 2014, 3.7 and 4) have in common."""

from collections.abc import Iterator

from domain.anchors.load_rules import FINNISH_ALLOWABLE, LoadRule
from domain.anchors.system import StrengthFloor
from domain.anchors.tabled import TabledFitting, TabledSystem
from domain.concrete import class_cylinder_mpa
from domain.elements.body import SITE_STAGES, Body
from domain.handling import Stage, Thread
from domain.strength import Strength


def seventy_percent(piece: Body) -> StrengthFloor:
    """The guide's 2.3.1. It does not say on which basis, so the higher counts; C50/60 is its top class."""
    by_cylinder = Strength(0.7 * min(class_cylinder_mpa(piece.line.concrete), 50), "cylinder").cube_mpa
    return StrengthFloor(
        max(0.7 * min(piece.class_cube_mpa, 60), by_cylinder), "70 % of the nominal strength"
    )


class GuideFitting(TabledFitting):
    needed: tuple[str, ...] = ("axial_kn", "length_mm", "thickness_mm", "edge_mm", "spacing_mm")

    def floors(self, stage: Stage) -> Iterator[StrengthFloor]:
        yield from super().floors(stage)
        if stage in SITE_STAGES or self.rating.cube_mpa is None:
            yield seventy_percent(self.task.piece)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield "The figures are those of December 2010. Take the reinforcement from the maker's instructions."


class RdFitting(GuideFitting):
    angled_from_deg = 25.0
    """The guide's 4.3.1."""

    @property
    def thread(self) -> Thread:
        return "Rd"


class GuideSystem(TabledSystem):
    rule: LoadRule = FINNISH_ALLOWABLE
    fitting: type[TabledFitting] = GuideFitting


class RdSystem(GuideSystem):
    """Sockets with the round thread."""

    fitting: type[TabledFitting] = RdFitting

    def objections(self, piece: Body) -> Iterator[str]:
        yield from super().objections(piece)
        if piece.line.thread != "Rd":
            yield "is rated only with the Rd thread"


class BoughtLoopSystem(GuideSystem):
    """Factory-made loops, which take a hook and are never pulled sideways."""

    turns = False

    def objections(self, piece: Body) -> Iterator[str]:
        yield from super().objections(piece)
        if piece.tilted_up:
            yield "may not tilt a piece up from a flat mould"
