"""The concrete round an anchor, and the stretches of a piece that offer enough of it."""

from itertools import product
from math import ceil, floor
from typing import Literal, NamedTuple

from domain.elements.face import Run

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


def stretches(runs: list[Run], end_mm: float, rows: tuple[float, ...]) -> list[Stretch]:
    return [
        Stretch(first, last, rows)
        for start, stop in runs
        if (first := ceil(start + end_mm)) <= (last := floor(stop - end_mm))
    ]


def overlaps(first: list[Run], second: list[Run]) -> list[Run]:
    return [(max(a, c), min(b, d)) for (a, b), (c, d) in product(first, second) if max(a, c) < min(b, d)]


def clear(at: float, run: Run) -> float:
    nearest = min(at - run[0], run[1] - at)
    return 0.0 if nearest <= 0 else round(nearest, 3) if nearest % 1 else float(nearest)


def within(lane: list[Stretch], allowed: list[Run]) -> list[Stretch]:
    found = (
        Stretch(max(stretch.start, ceil(start)), min(stretch.stop, floor(stop)), stretch.rows)
        for stretch, (start, stop) in product(lane, allowed)
    )
    return [stretch for stretch in found if stretch.start <= stretch.stop]
