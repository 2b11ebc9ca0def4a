"""Placing anchors about the centre of gravity, as near to the ideal as edges, spacing and openings allow."""

from collections.abc import Iterator
from math import ceil, floor, inf

from domain.elements.face import Point
from domain.elements.surfaces import FROM_END, Room, Stretch, Surface

Span = tuple[int, int]
"""Allowed distances from the centre of gravity."""

LEAST_ARM = 0.08
"""The outer anchors keep this share of the length from the centre of gravity, for a steady hang."""


def place(
    surface: Surface, count: int, room: Room, *, row_counts: tuple[int, ...], spreader: bool
) -> tuple[Point, ...] | None:
    """Symmetrical positions if there are any; on a spreader, unsymmetrical ones otherwise.

    `row_counts` says whether to try one row or two, and which first. Two anchors are always one row.
    """
    if room.depth_mm > surface.depth_mm or 2 * room.side_mm > surface.across_mm:
        return None
    if count == 3 and row_counts[0] == 2:
        triangle = next(_triangles(surface, room), None)
        if triangle or 1 not in row_counts:
            return triangle
    if count < 4:
        row_counts = (1,)
    for symmetrical in (True, False) if spreader else (True,):
        for rows in row_counts:
            if 2 * room.end_mm + (count // rows - 1) * room.spacing_mm > surface.face.length_mm:
                continue
            for lane in surface.lanes(rows, room):
                if positions := _along(surface, lane, count // rows, room.spacing_mm, symmetrical):
                    return positions
    return None


def _along(
    surface: Surface, lane: list[Stretch], columns: int, spacing_mm: float, symmetrical: bool
) -> tuple[Point, ...] | None:
    length, centre = surface.face.length_mm, round(surface.centre_mm[0])
    right = [(stretch.start - centre, stretch.stop - centre) for stretch in lane]
    left = [(-far, -near) for near, far in right]
    middle = [centre] if columns % 2 else []
    if middle and not (symmetrical and any(near <= 0 <= far for near, far in right)):
        return None
    if columns == 2:
        ideals = [min((0.5 - FROM_END) * length, 0.8 * min(centre, length - centre))]
    else:
        pitch = 2 * min(centre, length - centre) / columns
        ideals = [pitch * (index + (1 if middle else 0.5)) for index in range(columns // 2)]
    first = spacing_mm if middle else spacing_mm / 2
    if symmetrical:
        left = right = [
            (max(a, c), min(b, d))
            for (a, b), one in zip(left, lane, strict=True)
            for (c, d), other in zip(right, lane, strict=True)
            if one.rows == other.rows
        ]
    to_right = _spread(right, ideals, first, spacing_mm, LEAST_ARM * length)
    to_left = to_right if symmetrical else _spread(left, ideals, first, spacing_mm, LEAST_ARM * length)
    if not to_left or not to_right:
        return None
    xs = sorted([*(centre - arm for arm in to_left), *middle, *(centre + arm for arm in to_right)])
    ys = [next(stretch.rows for stretch in lane if stretch.start <= x <= stretch.stop) for x in xs]
    return tuple((x, rows[row]) for row in range(len(ys[0])) for x, rows in zip(xs, ys, strict=True))


def _spread(
    spans: list[Span], ideals: list[float], first_mm: float, spacing_mm: float, least_arm_mm: float
) -> list[int] | None:
    """Pack the anchors tight from the centre to learn how near each can be, then ease them out."""
    nearest: list[int] = []
    for index in range(len(ideals)):
        low = nearest[-1] + spacing_mm if nearest else first_mm
        if index == len(ideals) - 1:
            low = max(low, least_arm_mm)
        if (arm := _closest(spans, low, low, inf)) is None:
            return None
        nearest.append(arm)
    arms: list[int] = []
    for ideal, tight in zip(reversed(ideals), reversed(nearest), strict=True):
        arms.append(_closest(spans, ideal, tight, arms[-1] - spacing_mm if arms else inf) or tight)
    return arms


def _closest(spans: list[Span], ideal: float, low: float, high: float) -> int | None:
    best = None
    for near, far in spans:
        near, far = max(near, ceil(low)), floor(min(far, high))
        if near <= far:
            found = min(max(round(ideal), near), far)
            if best is None or abs(found - ideal) < abs(best - ideal):
                best = found
    return best


def _triangles(surface: Surface, room: Room) -> Iterator[tuple[Point, ...]]:
    """A pair on one side and a single anchor twice as far on the other, so that each takes a third."""
    length, centre = surface.face.length_mm, round(surface.centre_mm[0])
    singles = next(surface.lanes(1, room), [])
    for pairs in surface.lanes(2, room):
        spans = [
            (
                max(centre - pair.stop, ceil((single.start - centre) / 2)),
                min(centre - pair.start, floor((single.stop - centre) / 2)),
            )
            for pair in pairs
            for single in singles
        ]
        if arm := _closest(spans, 0.18 * length, max(room.spacing_mm / 3, LEAST_ARM * length), inf):
            yield (*((centre - arm, y) for y in pairs[0].rows), (centre + 2 * arm, singles[0].rows[0]))
