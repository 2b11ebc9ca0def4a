"""One piece under design, with what all its candidates share."""

from typing import NamedTuple

from domain.anchors.detailing import Detailing
from domain.anchors.load_rules import LoadRule, Pull, Share
from domain.anchors.system import StrengthFloor, Task
from domain.design.policy import DesignPolicy
from domain.elements import bending
from domain.elements.balance import Balance, balance
from domain.elements.body import Body
from domain.elements.face import Point
from domain.elements.order import OrderLine
from domain.elements.placing import place
from domain.elements.surfaces import Room, lifting_surface, turning_edge
from domain.handling import Rigging, Stage

Positions = tuple[Point, ...]


class Scheme(NamedTuple):
    anchors: int
    rigging: Rigging

    def __str__(self) -> str:
        return (
            f"{self.anchors} anchors on {'plain slings' if self.rigging == 'slings' else 'equalised rigging'}"
        )


class Layout(NamedTuple):
    positions: Positions
    turning: Positions = ()

    @property
    def anchors(self) -> int:
        return len(self.positions) + len(self.turning)


def swapped(positions: Positions) -> Positions:
    return tuple((y, x) for x, y in positions)


class Brief:
    def __init__(
        self,
        line: OrderLine,
        policy: DesignPolicy,
        cast_for: Detailing | None = None,
        embedment_mm: float | None = None,
    ) -> None:
        self.piece = piece = Body(line)
        self.surface = lifting_surface(piece)
        self.row_counts = (1, 2) if not piece.slab_like else (2,) if piece.rocks_on_one_row else (2, 1)
        self.end = turning_edge(piece) if line.turned_on_site else None
        plant = StrengthFloor(policy.floor_cube_mpa, "the plant's floor")
        self.floors = {
            stage: max(
                plant,
                StrengthFloor(piece.min_cube_mpa(stage), "the order's minimum"),
                key=lambda one: one.cube_mpa,
            )
            for stage in piece.stages
        }
        detailing = Detailing(
            angle_deg=max(*piece.angles_deg.values(), cast_for.angle_deg if cast_for else 0),
            lateral=piece.tilted_up or line.turned_on_site or bool(cast_for and cast_for.lateral),
            thread=(cast_for or line).thread,
            loops=(cast_for or line).loops,
        )
        self.task = Task(piece, self.surface, detailing, self.floors["demould"].cube_mpa, embedment_mm)
        self._pulls: dict[tuple[LoadRule, Stage, Share], list[Pull]] = {}
        self._balances: dict[Positions, Balance] = {}
        self._layouts: dict[tuple[Scheme, Room], Layout | None] = {}
        self._bending: dict[Positions, float] = {}

    def schemes(self, count: int | None = None) -> list[Scheme]:
        """In the order in which they are tried: the fewest anchors, and plain slings before a spreader."""
        line = self.piece.line
        count = count or line.anchor_count
        counts = (count,) if count else (4, 8) if self.piece.slab_like else (2, 4, 8)
        riggings: tuple[Rigging, ...] = (line.rigging,) if line.rigging else ("slings", "equalised")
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

    def balance(self, positions: Positions) -> Balance:
        if positions not in self._balances:
            self._balances[positions] = balance(positions, self.piece.centre_mm, upright=self.piece.upright)
        return self._balances[positions]

    def layout(self, scheme: Scheme, room: Room) -> Layout | None:
        if (scheme, room) not in self._layouts:
            self._layouts[scheme, room] = self._place(scheme, room)
        return self._layouts[scheme, room]

    def _place(self, scheme: Scheme, room: Room) -> Layout | None:
        spreader = scheme.rigging == "equalised"
        positions = place(self.surface, scheme.anchors, room, row_counts=self.row_counts, spreader=spreader)
        turning = self.turning_positions(room, spreader=spreader) if positions else None
        return Layout(positions, turning) if positions and turning is not None else None

    def turning_positions(self, room: Room, *, spreader: bool) -> Positions | None:
        if self.end is None:
            return ()
        positions = place(self.end, 2, room, row_counts=(1,), spreader=spreader)
        return positions and swapped(positions)

    def handling_stress_mpa(self, rule: LoadRule, stage: Stage, positions: Positions) -> float:
        piece = self.piece
        if positions not in self._bending:
            self._bending[positions] = bending.hanging_mpa_per_kn(piece, positions)
        hanging = self._bending[positions]
        swung_kn = rule.dynamic_factors[piece.equipment[stage]] * piece.weight_kn
        if stage == "turn":
            return max(hanging, bending.turned_mpa_per_kn(piece, positions)) * swung_kn
        if stage != "demould":
            return hanging * swung_kn
        freeing = bending.tilting_mpa_per_kn(piece, positions) if piece.tilted_up else hanging
        return max(hanging, freeing) * max(swung_kn, piece.weight_kn + piece.adhesion_kn)
