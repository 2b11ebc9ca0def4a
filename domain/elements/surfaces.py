"""Where anchors can sit in a piece, and how much concrete there is round each place.

An anchor owns a rectangle of unbroken concrete. The side of an opening counts as a free edge.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil, floor, inf

from domain.elements.body import LINEAR_TYPES, Body
from domain.elements.edge import Edge
from domain.elements.face import Point, Run
from domain.elements.room import FROM_END, Room, Stretch, Use, clear, overlaps, stretches

SLAB_FROM_RATIO = 3
"""A beam, column or pile may use a maker's slab table only if it is this many times as wide as it is deep."""


class TopFace:
    """The face that is up as the piece is cast."""

    upright = False

    def __init__(self, piece: Body) -> None:
        line, zone = piece.line, piece.line.anchor_zone
        self.face = piece.face_for_anchors
        self.centre_mm = piece.centre_mm
        self.depth_mm = zone.depth_mm if zone else line.thickness_mm
        self.across_mm = zone.width_mm if zone else line.width_mm
        self.ribs_mm = sorted(zone.y_mm) if zone and zone.y_mm else [line.width_mm / 2]
        self.ribbed = len(self.ribs_mm) > 1
        flat = (line.type == "slab" and not zone) or self.across_mm > 4 * self.depth_mm
        self.uses: tuple[Use, ...] = ("slab",) if flat else ("slab", "wall")
        if line.type in LINEAR_TYPES and self.across_mm < SLAB_FROM_RATIO * self.depth_mm:
            self.uses = ("wall",)

    def lanes(self, rows: int, room: Room) -> Iterator[list[Stretch]]:
        """Ways to run one or two rows of anchors along the piece, the best first."""
        for ys in self._single_row() if rows == 1 else self._row_pairs(room):
            if min([clear(y, self._rib_at(y)) for y in ys]) >= max(room.side_mm, 1):
                bands = [self.face.runs(y - room.side_mm, y + room.side_mm) for y in ys]
                yield stretches(bands[0] if rows == 1 else overlaps(*bands), room.end_mm, ys)

    def room_at(self, position: Point, needed: Room) -> Room:
        x, y = position
        if self.face.plain:
            return Room(self.depth_mm, clear(y, self._rib_at(y)), clear(x, (0, self.face.length_mm)), inf)
        across = self.face.transposed
        half_width = min(needed.side_mm, clear(y, across.run_at(y, x, x)))
        end = clear(x, self.face.run_at(x, y - half_width, y + half_width))
        half_length = min(needed.end_mm, end)
        side = clear(y, across.run_at(y, x - half_length, x + half_length))
        return Room(self.depth_mm, min(side, clear(y, self._rib_at(y))), end, inf)

    def settled(self, positions: tuple[Point, ...], room: Room) -> tuple[Point, ...]:
        return positions

    def _rib_at(self, y: float) -> Run:
        rib = self.ribs_mm[0] if len(self.ribs_mm) == 1 else min(self.ribs_mm, key=lambda rib: abs(rib - y))
        return rib - self.across_mm / 2, rib + self.across_mm / 2

    def _single_row(self) -> Iterator[tuple[float, ...]]:
        y = self.centre_mm[1]
        yield (next((rib for rib in self.ribs_mm if abs(rib - y) <= 1), round(y)),)

    def _row_pairs(self, room: Room) -> Iterator[tuple[float, ...]]:
        centre, width = round(self.centre_mm[1]), self.face.width_mm
        ideal = round((0.5 - FROM_END) * width)
        if len(self.ribs_mm) > 1:
            pairs = [(a, b) for a, b in product(self.ribs_mm, repeat=2) if a < centre < b]
            pairs.sort(
                key=lambda pair: (round(abs(sum(pair) - 2 * centre), -1), abs(pair[1] - centre - ideal))
            )
            yield from (pair for pair in pairs if pair[1] - pair[0] >= room.spacing_mm)
            return
        least = ceil(max(room.spacing_mm / 2, 0.1 * self.across_mm))
        if 2 * (least + room.side_mm) > self.across_mm + 1:
            return
        if ideal >= least:
            yield centre - ideal, centre + ideal
        levels = (*self.face.levels_mm, *self._rib_at(centre))
        offsets = {floor(abs(level - centre) - room.side_mm) for level in levels}
        offsets |= {ceil(abs(level - centre) + room.side_mm) for level in levels}
        if not self.face.rectangular:
            offsets |= {round(share * width) for share in (0.1, 0.15, 0.2, 0.25, 0.35, 0.4)}
        for offset in sorted(offsets | {least}, key=lambda offset: (abs(offset - ideal), offset))[:24]:
            if offset >= least and offset != ideal:
                yield centre - offset, centre + offset


Surface = TopFace | Edge


def lifting_surface(piece: Body) -> Surface:
    if not piece.upright:
        return TopFace(piece)
    line, zone = piece.line, piece.line.anchor_zone
    across_mm, depth_mm = (zone.width_mm, zone.depth_mm) if zone else (line.thickness_mm, line.width_mm)
    return Edge(piece.face_for_anchors, piece.centre_mm, across_mm, depth_mm, takes_seats=True)


def turning_edge(piece: Body) -> Edge:
    """The end at x = length, which is up once the piece is turned. Its x and y are swapped."""
    line, zone = piece.line, piece.line.anchor_zone
    x, y = piece.centre_mm
    return Edge(
        piece.face_for_anchors.transposed,
        (y, x),
        zone.width_mm if zone else line.thickness_mm,
        line.length_mm,
    )
