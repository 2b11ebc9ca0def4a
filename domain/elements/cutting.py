"""Cutting openings of any shape out of an outline.

shapely is imported at first use: it brings numpy, which ingest and the supervisor never need.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING

from domain.elements.face import Face, Point, Ring, corners

if TYPE_CHECKING:
    from shapely import Polygon

SLIVER_MM2 = 1.0
"""What rounding leaves between an opening and an edge that it was meant to touch."""
OVERLAP_MM = 1.0
"""How far rounding may push an opening past the piece's length or width, or into another opening."""
LEAST_SHARE = 0.01
_CUT_APART = "cut the piece apart"


def is_simple(ring: Ring) -> bool:
    """Whether it goes once round an area, without crossing or touching itself."""
    from shapely import Polygon

    return len(set(ring)) >= 3 and bool(Polygon(ring).is_valid)


@lru_cache(maxsize=16)
def cut(size_mm: Point, outline: Ring, openings: tuple[Ring, ...]) -> Face:
    """What is left of the outline. If that is in parts, which an order refuses, the largest."""
    if not openings or _are_plain_windows(size_mm, outline, openings):
        return Face(size_mm, outline, openings)
    if not (parts := _parts(outline, openings)):
        return Face(size_mm, outline)
    largest = max(parts, key=lambda part: part.area)
    rings = [ring.coords for ring in (largest.exterior, *largest.interiors)]
    rim, *holes = (
        _without_straight_corners([(round(x, 6), round(y, 6)) for x, y in ring][:-1]) for ring in rings
    )
    return Face(size_mm, rim, holes)


def opening_faults(
    size_mm: Point, outline: Ring, openings: Sequence[Ring]
) -> Iterator[tuple[int | None, str]]:
    """Each with the opening's index, or None for all of them together."""
    if _are_plain_windows(size_mm, outline, openings):
        if cut(size_mm, outline, tuple(openings)).area_mm2 < LEAST_SHARE * size_mm[0] * size_mm[1]:
            yield None, _CUT_APART
        return
    from shapely import Polygon

    whole, shapes = Polygon(outline), [Polygon(ring) for ring in openings]
    faults: list[tuple[int | None, str]] = []
    for index, shape in enumerate(shapes):
        _, _, right, top = shape.bounds
        if max(right - size_mm[0], top - size_mm[1]) > OVERLAP_MM or not _overlap(shape, whole):
            faults.append((index, "reaches outside the piece"))
        faults += [(index, f"overlaps openings[{at}]") for at in range(index) if _overlap(shape, shapes[at])]
    yield from faults
    if not faults and (
        len(parts := _parts(outline, openings)) != 1 or parts[0].area < LEAST_SHARE * whole.area
    ):
        yield None, _CUT_APART


def _are_plain_windows(size_mm: Point, outline: Ring, openings: Sequence[Ring]) -> bool:
    """Rectangles that touch nothing, in a rectangle. There is then nothing to cut."""
    boxes = [(*ring[0], *ring[2]) for ring in openings]
    return (
        outline == corners((0, 0, *size_mm))
        and all(ring == corners(box) for ring, box in zip(openings, boxes, strict=True))
        and all(0 < x0 < x1 < size_mm[0] and 0 < y0 < y1 < size_mm[1] for x0, y0, x1, y1 in boxes)
        and all(a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1] for a, b in combinations(boxes, 2))
    )


def _overlap(first: "Polygon", second: "Polygon") -> bool:
    """By more than a strip of the width that rounding explains."""
    if not first.intersects(second):
        return False
    shared = first.intersection(second)
    return bool(shared.area > OVERLAP_MM * shared.length / 2)


def _parts(outline: Ring, openings: Sequence[Ring]) -> list["Polygon"]:
    from shapely import Polygon, get_parts, union_all

    left = Polygon(outline).difference(union_all([Polygon(ring) for ring in openings]))
    return [part for part in get_parts(left) if part.area > SLIVER_MM2]


def _without_straight_corners(points: Sequence[Sequence[float]]) -> Ring:
    """So that one level edge is one edge, wherever an opening has met it."""
    return tuple(
        (x, y)
        for (x0, y0), (x, y), (x1, y1) in zip(
            [points[-1], *points], points, [*points[1:], points[0]], strict=False
        )
        if not (x0 == x == x1 or y0 == y == y1)
    )
