"""The face of a piece that lies on the mould: an outline less its openings. All lengths are in mm."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise

Point = tuple[float, float]
Run = tuple[float, float]
"""An unbroken stretch of concrete along one axis."""
Box = tuple[float, float, float, float]
"""x0, y0, x1, y1."""

HAIR_MM = 1e-6


class Face:
    def __init__(self, outline: Sequence[Point], openings: Sequence[Box] = ()) -> None:
        self.outline = tuple(outline)
        self.openings = tuple(openings)
        self.edges = tuple(pairwise((*self.outline, self.outline[0])))
        self.length_mm = length = max(x for x, _ in outline)
        self.width_mm = width = max(y for _, y in outline)
        corners = {(0, 0), (length, 0), (length, width), (0, width)}
        self.rectangular = len(self.outline) == 4 and set(self.outline) == corners
        self._runs: dict[Run, list[Run]] = {}

    @cached_property
    def transposed(self) -> "Face":
        """The same face with x and y swapped, to ask the same questions across it."""
        return Face([(y, x) for x, y in self.outline], [(b, a, d, c) for a, b, c, d in self.openings])

    @cached_property
    def _moments(self) -> tuple[float, float, float]:
        area = about_y = about_x = 0.0
        for (x0, y0), (x1, y1) in self.edges:
            cross = x0 * y1 - x1 * y0
            area += cross / 2
            about_y += (x0 + x1) * cross / 6
            about_x += (y0 + y1) * cross / 6
        if area < 0:
            area, about_y, about_x = -area, -about_y, -about_x
        for x0, y0, x1, y1 in self.openings:
            hole = (x1 - x0) * (y1 - y0)
            area -= hole
            about_y -= hole * (x0 + x1) / 2
            about_x -= hole * (y0 + y1) / 2
        return area, about_y, about_x

    @property
    def area_mm2(self) -> float:
        return self._moments[0]

    @property
    def centroid_mm(self) -> Point:
        area, about_y, about_x = self._moments
        return about_y / area, about_x / area

    @cached_property
    def levels_mm(self) -> list[float]:
        """Every y at which the shape changes."""
        return sorted({y for _, y in self.outline} | {y for box in self.openings for y in (box[1], box[3])})

    def runs(self, low_mm: float, high_mm: float) -> list[Run]:
        """The stretches of x over which the whole band between two values of y is concrete."""
        if (known := self._runs.get((low_mm, high_mm))) is not None:
            return known
        low, high = low_mm + HAIR_MM, high_mm - HAIR_MM
        if low > high:
            low, high = high, low
        runs, blocked = self._within_outline(low, high)
        for x0, y0, x1, y1 in self.openings:
            if y0 < high and y1 > low:
                blocked.append((x0, x1))
        for start, stop in blocked:
            runs = [
                part
                for a, b in runs
                for part in ((a, min(b, start)), (max(a, stop), b))
                if part[1] - part[0] > HAIR_MM
            ]
        self._runs[low_mm, high_mm] = runs
        return runs

    def _within_outline(self, low: float, high: float) -> tuple[list[Run], list[Run]]:
        """Where the band's middle line is inside the outline, and where the outline cuts into the band."""
        if self.rectangular:
            return [(0.0, self.length_mm)] if low > 0 and high < self.width_mm else [], []
        middle = (low + high) / 2
        crossings, cuts = [], []
        for (x0, y0), (x1, y1) in self.edges:
            if (y0 <= low and y1 <= low) or (y0 >= high and y1 >= high):
                continue
            if (y0 > middle) != (y1 > middle):
                crossings.append(x0 + (x1 - x0) * (middle - y0) / (y1 - y0))
            if x0 != x1 and y0 != y1:
                slope = (x1 - x0) / (y1 - y0)
                x0, x1 = (x0 + slope * (min(max(y, low), high) - y0) for y in (y0, y1))
            cuts.append((min(x0, x1), max(x0, x1)))
        crossings.sort()
        return list(zip(crossings[::2], crossings[1::2], strict=True)), cuts

    def run_at(self, x_mm: float, low_mm: float, high_mm: float) -> Run:
        """The stretch of that band which holds x. It has no length where the band is not concrete."""
        for start, stop in self.runs(low_mm, high_mm):
            if start - HAIR_MM <= x_mm <= stop + HAIR_MM:
                return start, stop
        return x_mm, x_mm

    def holds(self, box: Box) -> bool:
        x0, y0, x1, y1 = box
        return any(a <= x0 + 1e-3 and x1 - 1e-3 <= b for a, b in self.runs(y0, y1))

    def crosses_itself(self) -> bool:
        last = len(self.edges) - 1
        return any(
            _meet(first, second)
            for (i, first), (j, second) in combinations(enumerate(self.edges), 2)
            if j - i not in (1, last)
        )

    def is_one_piece(self) -> bool:
        """Whether all the concrete hangs together, by joining each slice's runs to those of the next."""
        groups: list[set[tuple[float, Run]]] = []
        for low, high in pairwise(self.levels_mm):
            below, bottom, top = (self.runs(y, y) for y in (low - 1e-3, low + 1e-3, high - 1e-3))
            for at_low, at_high in zip(bottom, top, strict=False):
                touched = {(low, run) for run in below if min(run[1], at_low[1]) > max(run[0], at_low[0])}
                joined = {(high, at_high)}.union(*(group for group in groups if group & touched))
                groups = [group for group in groups if not group & touched] + [joined]
        return len(groups) == 1


def _meet(first: tuple[Point, Point], second: tuple[Point, Point]) -> bool:
    def side(line: tuple[Point, Point], point: Point) -> float:
        (x0, y0), (x1, y1) = line
        return (x1 - x0) * (point[1] - y0) - (y1 - y0) * (point[0] - x0)

    boxes_meet = all(
        min(p[axis] for p in one) <= max(p[axis] for p in other)
        for axis in (0, 1)
        for one, other in ((first, second), (second, first))
    )
    return (
        boxes_meet
        and side(first, second[0]) * side(first, second[1]) <= 0
        and side(second, first[0]) * side(second, first[1]) <= 0
    )
