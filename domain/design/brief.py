"""One piece under design, handled in one way, with what all its candidates share."""

from typing import NamedTuple

from domain.anchors.detailing import Detailing
from domain.anchors.load_rules import LoadRule, Pull, Share
from domain.anchors.system import Task
from domain.design.hanging import Hang, Positions
from domain.design.piece_checks import slender_width_mm
from domain.design.policy import DesignPolicy
from domain.elements.body import Body, Pick
from domain.elements.order import OrderLine
from domain.elements.surfaces import lifting_surface, turning_edge
from domain.handling import Rigging, Stage


class Scheme(NamedTuple):
    anchors: int
    rigging: Rigging

    def __str__(self) -> str:
        if self.anchors == 1:
            return "1 anchor on a single sling"
        return (
            f"{self.anchors} anchors on {'plain slings' if self.rigging == 'slings' else 'equalised rigging'}"
        )


class Way(NamedTuple):
    """What is done beyond the order's own words, where that gives no design or leaves the choice."""

    single: bool = False
    sideways_bars: bool = False
    cross_spreader: bool = False
    pick: Pick | None = None

    def __str__(self) -> str:
        return ", from a cross spreader" * self.cross_spreader + f", pitched by the {self.pick}" * bool(
            self.pick
        )


AS_ORDERED = Way()


class Brief:
    def __init__(
        self,
        line: OrderLine,
        policy: DesignPolicy,
        cast_for: Detailing | None = None,
        embedment_mm: float | None = None,
        way: Way = AS_ORDERED,
    ) -> None:
        self.way = way
        self.piece = piece = Body(line, vertical=way.single or way.cross_spreader, pick=way.pick)
        self.surface = lifting_surface(piece)
        self.end = turning_edge(piece) if line.turned_on_site and way.pick != "face" else None
        self.slender_width_mm = slender_width_mm(piece)
        self.floors = {stage: policy.floor(piece, stage) for stage in piece.stages}
        sideways = piece.tilted_up or line.turned_on_site or way.sideways_bars
        detailing = Detailing(
            angle_deg=max(*piece.angles_deg.values(), cast_for.angle_deg if cast_for else 0),
            lateral=sideways or bool(cast_for and cast_for.lateral),
            thread=(cast_for or line).thread,
            loops=(cast_for or line).loops,
        )
        self.task = Task(piece, self.surface, detailing, self.floors["demould"].cube_mpa, embedment_mm)
        self._pulls: dict[tuple[LoadRule, Stage, Share], list[Pull]] = {}
        self._hangs: dict[tuple[Positions, Rigging], Hang] = {}

    def schemes(self, count: int | None = None) -> list[Scheme]:
        """In the order in which they are tried: the fewest anchors, and plain slings before a spreader."""
        line = self.piece.line
        if self.way.single:
            return [Scheme(1, "slings")]
        count = count or line.anchor_count
        counts = (count,) if count else (4, 8) if self.piece.slab_like else (2, 4, 8)
        rigging = "equalised" if self.way.cross_spreader else line.rigging
        riggings: tuple[Rigging, ...] = (rigging,) if rigging else ("slings", "equalised")
        return [
            Scheme(anchors, rigging)
            for anchors in counts
            for rigging in riggings
            if count or (anchors, rigging) != (8, "slings")
        ]

    def pulls(self, rule: LoadRule, stage: Stage, share: Share) -> list[Pull]:
        if (pulls := self._pulls.get((rule, stage, share))) is None:
            pulls = self._pulls[rule, stage, share] = rule.pulls(self.piece, stage, share)
        return pulls

    def hang(self, positions: Positions, rigging: Rigging) -> Hang:
        if (hang := self._hangs.get((positions, rigging))) is None:
            hang = self._hangs[positions, rigging] = Hang(self.task, positions, rigging)
        return hang
