"""Where anchors can sit in a piece, and how much concrete there is round each place.

An anchor owns a rectangle of unbroken concrete. The side of an opening counts as a free edge.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil, floor, inf
from typing import Literal, NamedTuple

from domain.elements.body import Body
from domain.elements.face import Face, Point, Run, sides

Use = Literal["slab", "wall"]
"""Which of a maker's tables applies: the one for slabs, or the one for walls and beams."""

FROM_END = 0.207
"""Two anchors this share of the length from the ends give the least bending."""


class Room(NamedTuple):
    """The concrete round an anchor, needed or offered. Side and end are measured from its axis."""

    depth_mm: float
    side_mm: float
    end_mm: float
    spacing_mm: float


class Stretch(NamedTuple):
    """Whole millimetres of x at which an anchor fits in each of the rows y."""

    start: int
    stop: int
    rows: tuple[float, ...]


def _stretches(runs: list[Run], end_mm: float, rows: tuple[float, ...]) -> list[Stretch]:
    found = (Stretch(ceil(start + end_mm), floor(stop - end_mm), rows) for start, stop in runs)
    return [stretch for stretch in found if stretch.start <= stretch.stop]


def _overlaps(first: list[Run], second: list[Run]) -> list[Run]:
    return [(max(a, c), min(b, d)) for (a, b), (c, d) in product(first, second) if max(a, c) < min(b, d)]


def _clear(at: float, run: Run) -> float:
    return round(max(min(at - run[0], run[1] - at), 0.0), 3)


class TopFace:
    """The face that is up as the piece is cast."""

    upright = False

    def __init__(self, piece: Body) -> None:
        line, zone = piece.line, piece.line.anchor_zone
        self.face = piece.face
        self.centre_mm = piece.centre_mm
        self.depth_mm = zone.depth_mm if zone else line.thickness_mm
        self.across_mm = zone.width_mm if zone else line.width_mm
        self.ribs_mm = sorted(zone.y_mm) if zone and zone.y_mm else [line.width_mm / 2]
        flat = (line.type == "slab" and not zone) or self.across_mm > 4 * self.depth_mm
        self.uses: tuple[Use, ...] = ("slab",) if flat else ("slab", "wall")

    def lanes(self, rows: int, room: Room) -> Iterator[list[Stretch]]:
        """Ways to run one or two rows of anchors along the piece, the best first."""
        for ys in self._single_row() if rows == 1 else self._row_pairs(room):
            if all(_clear(y, self._rib_at(y)) >= room.side_mm for y in ys):
                bands = [self.face.runs(y - room.side_mm, y + room.side_mm) for y in ys]
                yield _stretches(bands[0] if rows == 1 else _overlaps(*bands), room.end_mm, ys)

    def room_at(self, position: Point, needed: Room) -> Room:
        x, y = position
        if self.face.plain:
            return Room(self.depth_mm, _clear(y, self._rib_at(y)), _clear(x, (0, self.face.length_mm)), inf)
        across = self.face.transposed
        half_width = min(needed.side_mm, _clear(y, across.run_at(y, x, x)))
        end = _clear(x, self.face.run_at(x, y - half_width, y + half_width))
        half_length = min(needed.end_mm, end)
        side = _clear(y, across.run_at(y, x - half_length, x + half_length))
        return Room(self.depth_mm, min(side, _clear(y, self._rib_at(y))), end, inf)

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


class Edge:
    """The level stretches of the edge at the greatest y of a face. No source rates a sloping edge."""

    upright = True
    uses: tuple[Use, ...] = ("wall",)

    def __init__(self, face: Face, centre_mm: Point, across_mm: float, depth_mm: float) -> None:
        self.face = face
        self.centre_mm = centre_mm
        self.across_mm = across_mm
        self.depth_mm = depth_mm
        self.levels = [
            (y0, (min(x0, x1), max(x0, x1)))
            for (x0, y0), (x1, y1) in sides(face.outline)
            if y0 == y1 and y0 > centre_mm[1]
        ]

    def lanes(self, rows: int, room: Room) -> Iterator[list[Stretch]]:
        if rows == 1:
            yield sorted(
                stretch
                for y, level in self.levels
                if self._zone_below(y) >= room.depth_mm
                for stretch in _stretches(
                    _overlaps(self.face.runs(y - room.depth_mm, y), [level]), room.end_mm, (y,)
                )
            )

    def room_at(self, position: Point, needed: Room) -> Room:
        x, y = position
        if self.face.plain and y == self.face.width_mm:
            return Room(self.depth_mm, self.across_mm / 2, _clear(x, (0, self.face.length_mm)), inf)
        down = self.face.transposed
        level = next((run for at, run in self.levels if at == y and run[0] <= x <= run[1]), None)
        if level is None or any(top > y + 1e-3 for _, top in down.runs(x, x)):
            return Room(0.0, self.across_mm / 2, 0.0, inf)
        band = min(needed.depth_mm, y - down.run_at(y, x, x)[0])
        end = min(_clear(x, self.face.run_at(x, y - band, y)), _clear(x, level))
        half_length = min(needed.end_mm, end)
        depth = round(y - down.run_at(y, x - half_length, x + half_length)[0], 3)
        return Room(min(depth, self._zone_below(y)), self.across_mm / 2, end, inf)

    def _zone_below(self, y: float) -> float:
        return max(self.depth_mm - (self.face.width_mm - y), 0.0)


Surface = TopFace | Edge


def lifting_surface(piece: Body) -> Surface:
    if not piece.upright:
        return TopFace(piece)
    line, zone = piece.line, piece.line.anchor_zone
    across_mm, depth_mm = (zone.width_mm, zone.depth_mm) if zone else (line.thickness_mm, line.width_mm)
    return Edge(piece.face, piece.centre_mm, across_mm, depth_mm)


def turning_edge(piece: Body) -> Edge:
    """The end at x = length, which is up once the piece is turned. Its x and y are swapped."""
    line, zone = piece.line, piece.line.anchor_zone
    x, y = piece.centre_mm
    return Edge(piece.face.transposed, (y, x), zone.width_mm if zone else line.thickness_mm, line.length_mm)
