"""A piece on anchors in given places and on one rigging, whatever article the anchors are."""

from functools import cached_property
from itertools import combinations
from math import dist, inf

from domain.anchors.load_rules import LoadRule, Pull
from domain.anchors.system import Task
from domain.elements import bending
from domain.elements.balance import balance
from domain.elements.bending import Stress
from domain.elements.edge import Edge
from domain.elements.face import Point
from domain.elements.room import Room
from domain.elements.slings import Slings, slings
from domain.elements.surfaces import Surface
from domain.handling import Rigging, Stage

Positions = tuple[Point, ...]


def least_room(surface: Surface, positions: Positions, needed: Room) -> Room:
    depths, sides, ends, _ = zip(*[surface.room_at(position, needed) for position in positions], strict=True)
    # Anchors in an edge run parallel, so a step between them is no spacing.
    points = [(x, 0.0) for x, _ in positions] if surface.upright else positions
    return Room(
        min(depths), min(sides), min(ends), min([dist(a, b) for a, b in combinations(points, 2)], default=inf)
    )


class Hang:
    def __init__(self, task: Task, positions: Positions, rigging: Rigging) -> None:
        self.piece = piece = task.piece
        self.positions = positions
        self.rigging = rigging
        self.surface = task.surface
        if isinstance(task.surface, Edge) and (
            seats := task.surface.seats(positions, task.detailing.angle_deg)
        ):
            self.surface = task.surface.with_seats(seats)
        uneven = piece.line.rigging == "slings" and len(positions) == 2
        self.balance = balance(positions, piece.centre_mm, upright=piece.upright, uneven=uneven)
        self.pulls: dict[tuple[LoadRule, Stage, bool, Positions], list[Pull]] = {}
        self._plain_seat: Room | None = None
        self._slings: dict[float, Slings] = {}
        self._worst: dict[float, Stress] = {}
        self._stresses: dict[tuple[Positions, float], Stress] = {}

    def seat(self, needed: Room, more: Positions = ()) -> Room:
        """The least concrete round any anchor. In a plain rectangle it is the same for every article."""
        if more or not self.surface.face.plain:
            return least_room(self.surface, self.positions + more, needed)
        if self._plain_seat is None:
            self._plain_seat = least_room(self.surface, self.positions, needed)
        return self._plain_seat

    def slings(self, stage: Stage) -> Slings:
        piece, angle_deg = self.piece, self.piece.angles_deg[stage]
        if (found := self._slings.get(angle_deg)) is None:
            equalised = self.rigging == "equalised"
            found = self._slings[angle_deg] = slings(
                self.positions,
                piece.centre_mm,
                upright=piece.upright,
                angle_deg=angle_deg,
                equalised=equalised,
            )
        return found

    @cached_property
    def supports(self) -> list[Positions]:
        """On plain slings, any symmetrical pair of the anchors along the piece may bear alone."""
        xs = sorted({x for x, _ in self.positions})
        if (
            self.rigging == "equalised"
            or len(xs) < 3
            or (self.balance.anchors == 3 and not self.balance.in_line)
        ):
            return [self.positions]
        pairs = [(xs[index], xs[-1 - index]) for index in range(len(xs) // 2)]
        return [tuple(position for position in self.positions if position[0] in pair) for pair in pairs]

    def load_kn(self, rule: LoadRule, stage: Stage) -> float:
        """What bends the piece: its weight with the dynamic factor, or with the adhesion if that is more."""
        piece = self.piece
        swung_kn = rule.dynamic_factors[piece.equipment[stage]] * piece.weight_kn
        return max(swung_kn, piece.weight_kn + piece.adhesion_kn) if stage == "demould" else swung_kn

    def hanging_stress(self, stage: Stage, on: Positions) -> Stress:
        key = on, self.piece.angles_deg[stage]
        if (found := self._stresses.get(key)) is None:
            found = bending.hanging_stress(self.piece, self.surface.face.whole, on, self.slings(stage))
            self._stresses[key] = found
        return found

    def stress(self, stage: Stage) -> Stress:
        """The worst of the stage, for each kN of its load."""
        angle_deg = self.piece.angles_deg[stage]
        if (hanging := self._worst.get(angle_deg)) is None:
            hanging = self._worst[angle_deg] = max([self.hanging_stress(stage, on) for on in self.supports])
        if stage == "turn":
            return max(hanging, self._turned)
        return max(hanging, self._tilted) if stage == "demould" and self.piece.tilted_up else hanging

    @cached_property
    def _tilted(self) -> Stress:
        return max(bending.tilting_stress(self.piece, self.surface.face.whole, on) for on in self.supports)

    @cached_property
    def _turned(self) -> Stress:
        return max(bending.turned_stress(self.piece, self.surface.face.whole, on) for on in self.supports)
