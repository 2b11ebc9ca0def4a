"""Loops for driven piles (Betoniteollisuus 2014, 3.7.4). Their sizes and angles are in a lost figure."""

from collections.abc import Iterator, Sequence

from domain.anchors.finnish_guide import BoughtLoopSystem, GuideFitting
from domain.anchors.load_rules import Pull
from domain.anchors.ratings import Anchor
from domain.anchors.system import Finding
from domain.elements.body import Body
from domain.elements.room import Room

SIDES_MM = (250, 300, 350)


class PileLoop(GuideFitting):
    needed = (*GuideFitting.needed, "max_angle_deg")

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        line = self.task.piece.line
        if self.rating.details:
            longest_mm = self.rating.detail(f"longest_{line.width_mm:g}_mm")
            formula, source = "length ≤ the longest listed for the section", self.rating.source
            yield Finding("Length of pile", line.length_mm, longest_mm, "mm", formula, {}, source)

    def warnings(self) -> Iterator[str]:
        yield "Never raise a pile upright by its loops."


class PileLoops(BoughtLoopSystem):
    fitting = PileLoop
    types = ("pile",)

    def offered(self, anchors: Sequence[Anchor], piece: Body) -> Sequence[Anchor]:
        steel = piece.line.loops.steel
        return [
            anchor for anchor in anchors if anchor.article.endswith(steel) or not anchor.ratings[0].details
        ]

    def objections(self, piece: Body) -> Iterator[str]:
        yield from super().objections(piece)
        line = piece.line
        if line.type == "pile" and not (line.width_mm == line.thickness_mm and line.width_mm in SIDES_MM):
            yield "is listed only for square piles of 250, 300 and 350 mm"


SYSTEM = PileLoops()
