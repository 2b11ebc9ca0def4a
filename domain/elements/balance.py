"""How a set of anchors shares the weight."""

from collections.abc import Sequence
from itertools import combinations
from math import dist
from typing import NamedTuple

from domain.elements.face import Point

TOLERANCE_MM = 10.0
"""How far the centre of gravity may lie from where the rigging needs it: the Finnish guide's tighter
placing tolerance (3.3). Within it the lever rule still applies."""


class Balance(NamedTuple):
    anchors: int
    in_line: bool
    unevenness: float
    """The most loaded anchor's share by the lever rule, Fa = F·b/(a + b), over an equal share."""
    off_slings_mm: float
    """How far the anchors are from symmetry about the centre of gravity."""
    off_spreader_mm: float
    """How far the centre of gravity is from any point at which a spreader could carry it."""


def balance(positions: Sequence[Point], centre_mm: Point, *, upright: bool, uneven: bool = False) -> Balance:
    """`uneven` lets the slings differ in length, which makes up for anchors at different heights."""
    count = len(positions)
    xs = sorted([x - centre_mm[0] for x, _ in positions])
    level = max([y for _, y in positions]) if upright else centre_mm[1]
    arms = [(x - centre_mm[0], 0.0 if upright and uneven else y - level) for x, y in positions]
    ys = [0.0] if upright else sorted([y for _, y in arms])
    one_row = ys[0] == ys[-1]
    in_line = one_row or _nearly_in_line(arms)
    if count == 3 and not in_line:
        return _triangle(arms)
    mirrored = [(-x, y if upright else -y) for x, y in arms]
    off_slings = max([0.0 if at in arms else min([dist(at, other) for other in arms]) for at in mirrored]) / 2
    if upright:
        off_slings = max(off_slings, *[-y for _, y in arms])
    (along, off_x), (across, off_y) = _lever(xs), _lever(ys)
    columns = count if one_row else count // 2
    in_grid = one_row or (len(set(ys)) == 2 and 2 * len(set(xs)) == count)
    off_spreader = max(off_x, off_y, 0.0 if in_grid and columns % 2 == 0 else off_slings)
    return Balance(count, in_line, along * across, max(off_slings, off_spreader), off_spreader)


def _nearly_in_line(points: list[Point]) -> bool:
    """Anchors within a twentieth of a line's length from it are no more determinate than those on it."""
    (x0, y0), (x1, y1) = ends = max(combinations(points, 2), key=lambda pair: dist(*pair))
    return all(abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) <= dist(*ends) ** 2 / 20 for x, y in points)


def _lever(arms: list[float]) -> tuple[float, float]:
    """The lever rule between the two halves along one axis, and how far outside them the weight is."""
    if arms[0] == arms[-1]:
        return 1.0, abs(arms[0])
    half = len(arms) // 2
    a, b = -sum(arms[:half]) / half, sum(arms[-half:]) / half
    if min(a, b) <= 0:
        return 2.0, 2 * TOLERANCE_MM - min(a, b)
    return (1.0 if abs(a - b) <= 2 else 2 * max(a, b) / (a + b)), 0.0


def _triangle(arms: list[Point]) -> Balance:
    """Each anchor takes the share of the triangle's area that lies opposite it."""
    (x0, y0), (x1, y1), (x2, y2) = arms
    areas = (x1 * y2 - x2 * y1, x2 * y0 - x0 * y2, x0 * y1 - x1 * y0)
    off_centre = dist(((x0 + x1 + x2) / 3, (y0 + y1 + y2) / 3), (0, 0))
    if min(areas) <= 0 <= max(areas):
        off_centre = max(off_centre, 2 * TOLERANCE_MM)
        return Balance(3, False, 3.0, off_centre, off_centre)
    unevenness = 1.0 if off_centre <= 1 else 3 * max(map(abs, areas)) / abs(sum(areas))
    return Balance(3, False, unevenness, off_centre, 0.0)
