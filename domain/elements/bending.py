"""The piece's own bending stress in handling, σ = M/W on the net section, for each kN that is lifted.

The piece is a beam on its anchors, in each direction in turn. Strips on either side of an opening
bend each about its own axis, and one that holds an anchor also spans the opening under that anchor's load.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

from domain.elements.body import Body
from domain.elements.face import Face, Point, Run

Modulus = Callable[[list[Run]], float]
"""The section modulus in mm³, from the stretches of concrete that a section cuts."""

STEPS_ON_A_SLOPE = 8


def hanging_mpa_per_kn(piece: Body, positions: Sequence[Point]) -> float:
    """Hanging from the anchors: flat, or in its own plane if it is a wall."""
    zone, xs = piece.line.anchor_zone, [x for x, _ in positions]
    if piece.upright:
        on_edge = _on_edge(_wall_thickness_mm(piece))
        return _greatest(piece.face, xs, on_edge) + _in_strips(piece.face, positions, on_edge)
    if zone and not piece.solid:
        ribs_mm = zone.width_mm * max(len(zone.y_mm), 1)
        return _greatest(piece.face, xs, lambda runs: min(ribs_mm, _total(runs)) * zone.depth_mm**2 / 6)
    flat = _flat(piece.line.thickness_mm)
    across = _greatest(piece.face.transposed, [y for _, y in positions], flat)
    across += _in_strips(piece.face.transposed, [(y, x) for x, y in positions], flat)
    return max(_greatest(piece.face, xs, flat) + _in_strips(piece.face, positions, flat), across)


def tilting_mpa_per_kn(piece: Body, positions: Sequence[Point]) -> float:
    """Spanning from the edge on the table to the anchors, which take half the load between them."""
    flat = _flat(_wall_thickness_mm(piece))
    across = _greatest(piece.face.transposed, [0.0, max(y for _, y in positions)], flat)
    lifted = max(0.5, piece.face.centroid_mm[1] / max(min(y for _, y in positions), 1))
    lintels = lifted * _in_strips(piece.face, positions, flat)
    return max(_greatest(piece.face, [x for x, _ in positions], flat) + lintels, across)


def turned_mpa_per_kn(piece: Body, positions: Sequence[Point]) -> float:
    """At the start of a turn: on the far anchor of the top and the anchors in the end."""
    supports = [min(x for x, _ in positions), piece.face.length_mm]
    modulus = _on_edge(_wall_thickness_mm(piece)) if piece.upright else _flat(piece.line.thickness_mm)
    # That anchor may take the whole weight.
    return _greatest(piece.face, supports, modulus) + _in_strips(piece.face, [min(positions)], modulus)


def _wall_thickness_mm(piece: Body) -> float:
    zone = piece.line.anchor_zone
    return zone.width_mm if zone and not piece.solid else piece.line.thickness_mm


def _total(runs: list[Run]) -> float:
    return sum(stop - start for start, stop in runs)


def _flat(thickness_mm: float) -> Modulus:
    return lambda runs: _total(runs) * thickness_mm**2 / 6


def _on_edge(thickness_mm: float) -> Modulus:
    def modulus(runs: list[Run]) -> float:
        heights = [stop - start for start, stop in runs]
        return thickness_mm * sum(height**3 for height in heights) / (6 * max(heights))

    return modulus


def _greatest(face: Face, supports: list[float], modulus: Modulus) -> float:
    """Walk along x with shear and moment. In each slice the moment peaks at an end or where shear is nil."""
    reactions = _reactions(supports, face.centroid_mm[0])
    stations = {*face.transposed.levels_mm, *reactions}
    for (x0, y0), (x1, y1) in face.edges:
        if x0 != x1 and y0 != y1:
            stations.update(x0 + (x1 - x0) * step / STEPS_ON_A_SLOPE for step in range(1, STEPS_ON_A_SLOPE))
    shear = moment = greatest = 0.0
    for start, stop in pairwise(sorted(stations)):
        shear += reactions.get(start, 0.0)
        middle, length = (start + stop) / 2, stop - start
        runs = face.transposed.runs(middle, middle)
        load = _total(runs) / face.area_mm2
        after = moment + shear * length - load * length**2 / 2
        peak = moment + shear**2 / (2 * load) if 0 < shear < load * length else 0.0
        if runs and length > 1e-3:
            greatest = max(greatest, max(abs(moment), abs(after), abs(peak)) / modulus(runs))
        shear, moment = shear - load * length, after
    return greatest * 1000


def _in_strips(face: Face, positions: Sequence[Point], modulus: Modulus) -> float:
    """The worst lintel or strip beside an opening, as a beam with fixed ends: M = Σ P·a·b²/L²."""
    if face.plain:
        return 0.0
    xs = [x for x, _ in positions]
    reactions = _reactions(xs, face.centroid_mm[0])
    at_ends: dict[Point, float] = defaultdict(float)
    for x, y in positions:
        low, high = strip = face.transposed.run_at(y, x, x)
        for beyond in (low - 1e-3, high + 1e-3) if low < high else ():
            for (_, start), (stop, _) in pairwise(face.runs(beyond, beyond)):
                if start < x < stop:
                    a, b = x - start, stop - x
                    common = abs(reactions[x]) / xs.count(x) * a * b / (a + b) ** 2 / modulus([strip])
                    at_ends[start, beyond] += common * b
                    at_ends[stop, beyond] += common * a
    return max(at_ends.values(), default=0.0) * 1000


def _reactions(supports: list[float], centre_mm: float) -> dict[float, float]:
    """Equal shares, tilted in a straight line until they balance the weight."""
    mean = sum(supports) / len(supports)
    spread = sum((at - mean) ** 2 for at in supports)
    reactions: dict[float, float] = {}
    for at in supports:
        tilt = (centre_mm - mean) * (at - mean) / spread if spread > 1e-6 else 0.0
        reactions[at] = reactions.get(at, 0.0) + 1 / len(supports) + tilt
    return reactions
