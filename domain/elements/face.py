"""The face of a piece that lies on the mould: an outline less its openings. All lengths are in mm."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

Point = tuple[float, float]
Ring = tuple[Point, ...]
"""The corners of a closed shape."""
Run = tuple[float, float]
"""An unbroken stretch of concrete along one axis."""
Box = tuple[float, float, float, float]
"""x0, y0, x1, y1."""

HAIR_MM = 1e-6


def corners(box: Box) -> Ring:
    x0, y0, x1, y1 = box
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def sides(ring: Sequence[Point]) -> tuple[tuple[Point, Point], ...]:
    return tuple(pairwise((*ring, ring[0])))


def total_mm(runs: Sequence[Run]) -> float:
    return runs[0][1] - runs[0][0] if len(runs) == 1 else sum(stop - start for start, stop in runs)


class Face:
    def __init__(
        self, size_mm: Point, outline: Ring, holes: Sequence[Ring] = (), barred: Sequence[Box] = ()
    ) -> None:
        """The holes lie apart, inside the outline. A door or a notch is part of the outline.

        `barred` is concrete that no anchor may count on. It is left out of the runs, and not of the area.
        """
        self.length_mm, self.width_mm = size_mm
        self.outline = outline
        self.holes = tuple(holes)
        self.barred = tuple(barred)
        box = corners((0, 0, *size_mm))
        self.rectangular = outline == box or (len(outline) == 4 and {*outline} == {*box})
        self.plain = self.rectangular and not holes and not barred
        self._runs: dict[Run, list[Run]] = {}
        length, width = size_mm
        area, about_y, about_x = (
            (length * width, length**2 * width / 2, length * width**2 / 2)
            if self.rectangular
            else _moments(outline)
        )
        for less, less_y, less_x in map(_moments, holes):
            area, about_y, about_x = area - less, about_y - less_y, about_x - less_x
        self.area_mm2 = area
        self.centroid_mm: Point = (about_y / area, about_x / area) if area else (0.0, 0.0)

    @cached_property
    def edges(self) -> tuple[tuple[Point, Point], ...]:
        return tuple(edge for ring in (self.outline, *self.holes) for edge in sides(ring))

    @cached_property
    def transposed(self) -> "Face":
        """The same face with x and y swapped, to ask the same questions across it."""
        outline, *holes = (tuple((y, x) for x, y in ring) for ring in (self.outline, *self.holes))
        return Face(
            (self.width_mm, self.length_mm), outline, holes, [(b, a, d, c) for a, b, c, d in self.barred]
        )

    def barring(self, barred: Sequence[Box]) -> "Face":
        if not (barred or self.barred):
            return self
        return Face((self.length_mm, self.width_mm), self.outline, self.holes, barred)

    @property
    def whole(self) -> "Face":
        """With nothing barred."""
        return self._unbarred if self.barred else self

    @cached_property
    def _unbarred(self) -> "Face":
        return self.barring(())

    @cached_property
    def levels_mm(self) -> list[float]:
        """Every y at which the shape changes."""
        return sorted({y for (_, y), _ in self.edges} | {y for box in self.barred for y in box[1::2]})

    def runs(self, low_mm: float, high_mm: float) -> list[Run]:
        """The stretches of x over which the whole band between two values of y is concrete."""
        if (known := self._runs.get((low_mm, high_mm))) is not None:
            return known
        low, high = low_mm + HAIR_MM, high_mm - HAIR_MM
        if low > high:
            low, high = high, low
        if self.plain:
            return [(0.0, self.length_mm)] if low > 0 and high < self.width_mm else []
        runs, cuts = self._crossed(low, high)
        cuts += [(x0, x1) for x0, y0, x1, y1 in self.barred if y0 < high and y1 > low]
        for start, stop in cuts:
            if any(a < stop and start < b for a, b in runs):
                runs = [
                    part
                    for a, b in runs
                    for part in ((a, min(b, start)), (max(a, stop), b))
                    if part[1] - part[0] > HAIR_MM
                ]
        self._runs[low_mm, high_mm] = runs
        return runs

    def _crossed(self, low: float, high: float) -> tuple[list[Run], list[Run]]:
        """Where the band's middle line is in concrete, and where an edge cuts into the band."""
        middle = (low + high) / 2
        crossings, cuts = [], []
        for (x0, y0), (x1, y1) in self.edges:
            if (y0 <= low and y1 <= low) or (y0 >= high and y1 >= high):
                continue
            if (y0 > middle) != (y1 > middle):
                crossings.append(x0 + (x1 - x0) * (middle - y0) / (y1 - y0))
                if x0 == x1:
                    continue
            if x0 != x1 and y0 != y1:
                slope = (x1 - x0) / (y1 - y0)
                x0, x1 = (x0 + slope * (min(max(y, low), high) - y0) for y in (y0, y1))
            cuts.append((min(x0, x1), max(x0, x1)))
        crossings.sort()
        return [(a, b) for a, b in zip(crossings[::2], crossings[1::2], strict=True) if b - a > HAIR_MM], cuts

    def run_at(self, x_mm: float, low_mm: float, high_mm: float) -> Run:
        """The stretch of that band which holds x. It has no length where the band is not concrete."""
        for start, stop in self.runs(low_mm, high_mm):
            if start - HAIR_MM <= x_mm <= stop + HAIR_MM:
                return start, stop
        return x_mm, x_mm


def _moments(ring: Ring) -> tuple[float, float, float]:
    """A ring's area, and its first moments about the y and x axes."""
    area = about_y = about_x = 0.0
    for (x0, y0), (x1, y1) in sides(ring):
        cross = x0 * y1 - x1 * y0
        area += cross / 2
        about_y += (x0 + x1) * cross / 6
        about_x += (y0 + y1) * cross / 6
    return (area, about_y, about_x) if area > 0 else (-area, -about_y, -about_x)
