"""Where the anchors of a scheme go, with those for turning or pitching."""

from functools import cached_property
from itertools import pairwise
from operator import le
from typing import NamedTuple

from domain.anchors.load_rules import VDI_6205
from domain.design.brief import Brief, Scheme
from domain.design.hanging import Positions
from domain.elements.face import Run
from domain.elements.placing import Rules, place
from domain.elements.room import Room

FACE_PICK = 0.293
"""A pick this share of the length from the head gives the least bending in pitching."""
INSIDE_A_PIER_MM = 100.0
NO_ROOM = Room(1, 1, 1, 1)
"""Places anchors where they would ideally be."""


class Layout(NamedTuple):
    positions: Positions
    turning: Positions = ()

    @property
    def anchors(self) -> int:
        return len(self.positions) + len(self.turning)


def swapped(positions: Positions) -> Positions:
    return tuple((y, x) for x, y in positions)


class Layouts:
    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        self._found: dict[tuple[Scheme, Room], Layout | None] = {}
        self._ideals: dict[Scheme, tuple[Layout | None, Room]] = {}

    def of(self, scheme: Scheme, room: Room) -> Layout | None:
        if ideal := self._ideal_if_roomy(scheme, room):
            return ideal
        if (scheme, room) not in self._found:
            turning = self.turning(scheme, room)
            positions = None if turning is None else self._lifting(scheme, room, turning)
            self._found[scheme, room] = Layout(positions, turning or ()) if positions else None
        return self._found[scheme, room]

    def _ideal_if_roomy(self, scheme: Scheme, room: Room) -> Layout | None:
        """In a plain rectangle most anchors fit the ideal places, which need then be found only once."""
        if scheme not in self._ideals:
            plain = self.brief.surface.face.plain and not self.brief.piece.line.turned_on_site
            positions = self._lifting(scheme, NO_ROOM, ()) if plain else None
            seat = self.brief.hang(positions, scheme.rigging).seat(NO_ROOM) if positions else NO_ROOM
            self._ideals[scheme] = (Layout(positions) if positions else None), seat
        layout, seat = self._ideals[scheme]
        return layout if all(map(le, room, seat)) else None

    def turning(self, scheme: Scheme, room: Room) -> Positions | None:
        piece, end = self.brief.piece, self.brief.end
        if piece.pick == "face":
            return ((round((1 - FACE_PICK) * piece.line.length_mm), round(piece.centre_mm[1])),)
        if end is None:
            return ()
        positions = place(end, 1 if piece.pick else 2, room, Rules(spreader=scheme.rigging == "equalised"))
        return positions and swapped(positions)

    def _lifting(self, scheme: Scheme, room: Room, turning: Positions) -> Positions | None:
        piece, surface = self.brief.piece, self.brief.surface
        allowed: list[Run] | None = None
        if piece.pick:
            pick_mm = turning[0][0]
            apart_mm = room.spacing_mm if piece.pick == "face" else room.depth_mm + room.side_mm
            allowed = [(0, pick_mm - apart_mm), (pick_mm + apart_mm, piece.line.length_mm)]
        rules = Rules(
            row_counts=(1, 2) if not piece.slab_like else (2,) if piece.rocks_on_one_row else (2, 1),
            spreader=scheme.rigging == "equalised",
            uneven=piece.line.rigging == "slings" and scheme.anchors == 2,
            allowed=allowed,
        )
        positions = place(surface, scheme.anchors, room, rules)
        if (
            positions
            and piece.upright
            and not piece.face.plain
            and self._in_a_cracking_lintel(positions, scheme)
        ):
            over_piers = place(
                surface, scheme.anchors, room, rules._replace(allowed=self._piers, symmetrical=True)
            )
            if over_piers and self._stress_mpa(over_piers, scheme) < self._stress_mpa(positions, scheme):
                return over_piers
        return positions

    def _in_a_cracking_lintel(self, positions: Positions, scheme: Scheme) -> bool:
        if all(any(start <= x <= stop for start, stop in self._piers) for x, _ in positions):
            return False
        return self._stress_mpa(positions, scheme) > self.brief.piece.tensile_mpa(
            self.brief.task.floor_cube_mpa
        )

    def _stress_mpa(self, positions: Positions, scheme: Scheme) -> float:
        """By one rule for all systems, since it only compares places."""
        hang = self.brief.hang(positions, scheme.rigging)
        return hang.stress("demould").mpa * hang.load_kn(VDI_6205, "demould")

    @cached_property
    def _piers(self) -> list[Run]:
        """Where the concrete runs unbroken from the top to below the centre of gravity."""
        down, piers = self.brief.piece.face.transposed, list[Run]()
        for start, stop in pairwise(down.levels_mm):
            runs = down.runs((start + stop) / 2, (start + stop) / 2)
            if len(runs) == 1 and runs[0][0] < self.brief.piece.centre_mm[1]:
                piers.append((piers.pop()[0] if piers and piers[-1][1] == start else start, stop))
        return [(start + INSIDE_A_PIER_MM, stop - INSIDE_A_PIER_MM) for start, stop in piers]
