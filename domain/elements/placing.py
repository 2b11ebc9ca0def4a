"""Placing anchors about the centre of gravity, as near to the ideal as edges, spacing and openings allow."""

from collections.abc import Iterator
from math import ceil, floor, inf
from typing import Literal, NamedTuple

from domain.elements.face import Point, Run
from domain.elements.room import FROM_END, Room, Stretch, within
from domain.elements.surfaces import Surface

Span = tuple[int, int]
"""Allowed distances from the centre of gravity."""
Match = Literal["level", "symmetrical", "any"]
"""How alike the anchors on the two sides of it are."""

LEAST_ARM = 0.08
"""The outer anchors keep this share of the length from the centre of gravity, for a steady hang."""


class Rules(NamedTuple):
    row_counts: tuple[int, ...] = (1,)
    """Whether to try one row or two, and which first. Fewer than three anchors are always one row."""
    spreader: bool = False
    uneven: bool = False
    """The slings may differ in length, so the anchors may differ in height."""
    allowed: list[Run] | None = None
    """The only stretches of x that may take an anchor."""
    symmetrical: bool = False
    """Even on a spreader."""


def place(surface: Surface, count: int, room: Room, rules: Rules) -> tuple[Point, ...] | None:
    """Symmetrical and level if that can be; then at different heights; on a spreader, then unsymmetrical."""
    if room.depth_mm > surface.depth_mm or 2 * room.side_mm > surface.across_mm:
        return None
    if count == 3 and rules.row_counts[0] == 2:
        triangle = next(_triangles(surface, room), None)
        if triangle or 1 not in rules.row_counts:
            return triangle
    matches: list[Match] = ["level"]
    shaped = surface.upright and not surface.face.rectangular
    if (rules.spreader or rules.uneven) and shaped:
        matches.append("symmetrical")
    # Pockets fix the places, which may then be symmetrical only to within the placing tolerance.
    if (rules.spreader or shaped) and not rules.symmetrical:
        matches.append("any")
    for match in matches:
        for rows in rules.row_counts if count >= 4 else (1,):
            if 2 * room.end_mm + (count // rows - 1) * room.spacing_mm > surface.face.length_mm:
                continue
            ideals = _ideal_arms(surface, count // rows, equalised=rules.spreader)
            for lane in surface.lanes(rows, room):
                usable = lane if rules.allowed is None else within(lane, rules.allowed)
                if positions := _along(surface, usable, count // rows, ideals, room.spacing_mm, match):
                    return surface.settled(positions, room)
    return None


def _ideal_arms(surface: Surface, columns: int, *, equalised: bool) -> list[float]:
    """The distances from the centre of gravity that bend the piece least."""
    length, centre = surface.face.length_mm, round(surface.centre_mm[0])
    half = min(centre, length - centre)
    if columns == 2:
        return [min((0.5 - FROM_END) * length, 0.8 * half)]
    pitch = 2 * half / columns
    if not equalised:
        return [pitch * (index + (1 if columns % 2 else 0.5)) for index in range(columns // 2)]
    # Each pair carries its own stretch as two anchors would: 0.138 L for three, 0.104 and 0.396 L for four.
    inset = FROM_END * 2 * pitch
    from_end = [
        2 * pitch * (index // 2) + (2 * pitch - inset if index % 2 else inset)
        for index in range(columns // 2)
    ]
    return [half - distance for distance in reversed(from_end)]


def _along(
    surface: Surface, lane: list[Stretch], columns: int, ideals: list[float], spacing_mm: float, match: Match
) -> tuple[Point, ...] | None:
    length, centre = surface.face.length_mm, round(surface.centre_mm[0])
    right = [(stretch.start - centre, stretch.stop - centre) for stretch in lane]
    left = [(-far, -near) for near, far in right]
    middle = [centre] if columns % 2 else []
    if middle and (match == "any" or not any(near <= 0 <= far for near, far in right)):
        return None
    first = spacing_mm if middle else spacing_mm / 2
    if match != "any":
        left = right = [
            (max(a, c), min(b, d))
            for (a, b), one in zip(left, lane, strict=True)
            for (c, d), other in zip(right, lane, strict=True)
            if a <= d and c <= b and (match == "symmetrical" or one.rows == other.rows)
        ]
    to_right = _spread(right, ideals, first, spacing_mm, LEAST_ARM * length)
    to_left = to_right if match != "any" else _spread(left, ideals, first, spacing_mm, LEAST_ARM * length)
    if to_left is None or to_right is None:
        return None
    xs = sorted([centre - arm for arm in to_left] + middle + [centre + arm for arm in to_right])
    if len(lane) == 1 and match != "any":
        return tuple([(x, y) for y in lane[0].rows for x in xs])
    choices = [{stretch.rows for stretch in lane if stretch.start <= x <= stretch.stop} for x in xs]
    ys = [max(own & mirrored or own) for own, mirrored in zip(choices, reversed(choices), strict=True)]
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
