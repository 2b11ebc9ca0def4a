"""Anchors in an edge: in its level stretches, in pockets, and on level seats in a slope.

No source rates an anchor in a sloping face, so only the concrete below a level seat counts.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil, floor, inf, radians, tan
from typing import NamedTuple

from domain.elements.cutting import cut
from domain.elements.face import Face, Point, Ring, sides
from domain.elements.room import Room, Stretch, Use, clear, overlaps, stretches, within

SEAT_MM = 160.0
"""The width of a seat, which is that of a usual loop pocket."""
LEAST_POCKET_MM = 100.0
STEEPEST_SLOPE = 1.0
DEEPEST_SEAT_MM = 500.0
LONGEST_END_MM = 1200.0
"""A seat lies below the slope by the fall over an anchor's end distance, and none of those is longer."""
TERRACES = 40


class Seat(NamedTuple):
    """A recess in a sloping top. Its sides lean as far as the sling may."""

    position: Point
    depth_mm: float
    ring: Ring


class Edge:
    """The edge at the greatest y of a face."""

    upright = True
    ribbed = False
    uses: tuple[Use, ...] = ("wall",)

    def __init__(
        self, face: Face, centre_mm: Point, across_mm: float, depth_mm: float, *, takes_seats: bool = False
    ) -> None:
        self.face = face
        self.centre_mm = centre_mm
        self.across_mm = across_mm
        self.depth_mm = depth_mm
        self.takes_seats = takes_seats and not face.rectangular
        self._found: dict[tuple[float, float], list[Stretch]] = {}
        self.levels = [
            (y0, (min(x0, x1), max(x0, x1)))
            for (x0, y0), (x1, y1) in sides(face.outline)
            if y0 == y1 and y0 > centre_mm[1]
        ]

    @cached_property
    def slopes(self) -> list[tuple[Point, Point]]:
        """The sloping stretches of the top that may take a seat, each from its lower end."""
        return [
            ((x0, y0), (x1, y1)) if y0 < y1 else ((x1, y1), (x0, y0))
            for (x0, y0), (x1, y1) in (sides(self.face.outline) if self.takes_seats else ())
            if 0 < abs(y1 - y0) <= STEEPEST_SLOPE * abs(x1 - x0)
            and max(y0, y1) > self.centre_mm[1]
            and abs(self.top_mm((x0 + x1) / 2) - (y0 + y1) / 2) < 0.01
        ]

    def top_mm(self, x_mm: float) -> float:
        runs = self.face.whole.transposed.runs(x_mm, x_mm)
        return runs[-1][1] if runs else 0.0

    def lanes(self, rows: int, room: Room) -> Iterator[list[Stretch]]:
        """The level stretches alone, and then with the pockets and slopes."""
        if rows == 1:
            level = [
                stretch
                for y, run in self.levels
                if self._zone_below(y) >= room.depth_mm
                for stretch in stretches(
                    overlaps(self.face.runs(y - room.depth_mm, y), [run]), room.end_mm, (y,)
                )
            ]
            yield sorted(level)
            if self.takes_seats and (more := self._below_the_top(room)):
                yield sorted(level + more)

    def _below_the_top(self, room: Room) -> list[Stretch]:
        """A small slope has hundreds of terraces, and each scheme asks for them again."""
        alike = room.depth_mm, room.end_mm
        if alike not in self._found:
            self._found[alike] = [*self._in_pockets(room), *self._on_slopes(room)]
        return self._found[alike]

    def _at_height(self, y: float, room: Room) -> list[Stretch]:
        if y <= self.centre_mm[1] or self._zone_below(y) < room.depth_mm:
            return []
        return stretches(self.face.runs(y - room.depth_mm, y), room.end_mm, (y,))

    def _in_pockets(self, room: Room) -> Iterator[Stretch]:
        for y, (start, stop) in self.levels:
            middle = round((start + stop) / 2)
            if LEAST_POCKET_MM <= stop - start < 2 * room.end_mm and self.top_mm(middle) < y + 0.01:
                yield from within(self._at_height(y, room), [(middle, middle)])

    def _on_slopes(self, room: Room) -> Iterator[Stretch]:
        """As terraces. `settled` then raises each seat as far as its place allows."""
        heights = [y for slope in self.slopes for _, y in slope]
        step = max(ceil((max(heights, default=0) - min(heights, default=0)) / TERRACES), 1)
        for (x0, y0), (x1, y1) in self.slopes:
            run_per_rise = (x1 - x0) / (y1 - y0)
            deepest = min(room.end_mm / abs(run_per_rise) + step, DEEPEST_SEAT_MM)
            for y in range(floor((y0 - deepest) / step) * step, ceil(y1), step):
                if y + deepest > y0:
                    a, b = (x0 + run_per_rise * (min(max(top, y0), y1) - y0) for top in (y, y + deepest))
                    yield from within(self._at_height(y, room), [(min(a, b), max(a, b))])

    def settled(self, positions: tuple[Point, ...], room: Room) -> tuple[Point, ...]:
        """Seats that were level with each other stay so."""
        if not self.slopes:
            return positions
        highest = []
        for x, y in positions:
            top = floor(min(self.top_mm(x + share * room.end_mm) for share in (-0.9999, 0, 0.9999)))
            fits = [at for at in (top, top - 1) if at > y and within(self._at_height(at, room), [(x, x)])]
            highest.append(fits[0] if fits else y)
        if len({y for _, y in positions}) == 1:
            highest = [min(highest)] * len(highest)
        return tuple((x, y) for (x, _), y in zip(positions, highest, strict=True))

    def seats(self, positions: Sequence[Point], angle_deg: float) -> list[Seat]:
        """For the anchors that lie under a slope, and no deeper than a seat would."""
        found = []
        for x, y in positions if self.slopes else ():
            depth_mm = self.top_mm(x) - y
            falls = [
                (y1 - y0) / abs(x1 - x0)
                for (x0, y0), (x1, y1) in self.slopes
                if min(x0, x1) <= x <= max(x0, x1)
            ]
            if falls and -0.01 <= depth_mm <= min(max(falls) * LONGEST_END_MM + 1, DEEPEST_SEAT_MM):
                above, half_mm = self.face.width_mm + 1, SEAT_MM / 2
                mouth_mm = half_mm + (above - y) * tan(radians(angle_deg))
                ring = (x - half_mm, y), (x + half_mm, y), (x + mouth_mm, above), (x - mouth_mm, above)
                found.append(Seat((x, y), depth_mm, ring))
        return found

    def with_seats(self, seats: Sequence[Seat]) -> "Edge":
        """The edge as it is cast, in which each seat is a pocket."""
        face = self.face
        left = cut(
            (face.length_mm, face.width_mm), face.outline, (*face.holes, *(seat.ring for seat in seats))
        )
        return Edge(
            left.barring(face.barred), self.centre_mm, self.across_mm, self.depth_mm, takes_seats=True
        )

    def room_at(self, position: Point, needed: Room) -> Room:
        x, y = position
        if self.face.plain and y == self.face.width_mm:
            return Room(self.depth_mm, self.across_mm / 2, clear(x, (0, self.face.length_mm)), inf)
        found = next(
            ((at, run) for at, run in self.levels if abs(at - y) <= 0.01 and run[0] <= x <= run[1]), None
        )
        if found is None or self.top_mm(x) > y + 0.02:
            return Room(0.0, self.across_mm / 2, 0.0, inf)
        (y, level), down = found, self.face.transposed
        band = min(needed.depth_mm, y - down.run_at(y, x, x)[0])
        end = clear(x, self.face.run_at(x, y - band, y))
        in_pocket = level[1] - level[0] < 2 * needed.end_mm and clear(x, level) >= LEAST_POCKET_MM / 2 - 1
        if not (in_pocket and self.takes_seats):
            end = min(end, clear(x, level))
        half_length = min(needed.end_mm, end)
        depth = round(y - down.run_at(y, x - half_length, x + half_length)[0], 3)
        return Room(min(depth, self._zone_below(y)), self.across_mm / 2, end, inf)

    def is_in_the_way(self, position: Point, angle_deg: float) -> bool:
        """Whether a sling at this angle would bear on a step or on the side of a pocket."""
        (x, y), slope = position, tan(radians(angle_deg))
        inwards = 1 if x < self.centre_mm[0] else -1
        return any(0 < (at - x) * inwards < (top - y) * slope - 1 for at, top in self.face.outline)

    def _zone_below(self, y: float) -> float:
        return max(self.depth_mm - (self.face.width_mm - y), 0.0)
