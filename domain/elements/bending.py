"""The piece's own bending stress in handling, σ = M/W on the net section, for each kN that is lifted.

The piece is a beam on its anchors, in each direction in turn. Strips on either side of an opening
bend each about its own axis, and one that holds an anchor also spans the opening under that anchor's load.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from domain.elements.body import Body
from domain.elements.face import Face, Point, Run, total_mm
from domain.elements.slings import Slings

Section = Callable[[list[Run]], tuple[float, float]]
"""From the stretches of concrete that a section cuts: its modulus in mm³, and the area that H acts on."""
Slice = tuple[float, float, float, tuple[float, float] | None]
"""Its start and stop, its share of the weight for each mm, and its section if it has concrete."""

STEPS_ON_A_SLOPE = 8


class Stress(NamedTuple):
    """The worst section under 1 kN. Moments are in kN·mm."""

    mpa: float
    moment: float = 0.0
    """Sagging is positive."""
    modulus_mm3: float = 1.0
    at_mm: float = 0.0
    thrust: float = 0.0
    area_mm2: float = 1.0
    across: bool = False
    strip_moment: float = 0.0
    strip_modulus_mm3: float = 1.0

    @property
    def moment_on_bars(self) -> float:
        """With the thrust's moment about the middle of the section, whose arm is 3·W/A."""
        return abs(self.moment + self.thrust * 3 * self.modulus_mm3 / self.area_mm2)


def hanging_stress(piece: Body, face: Face, positions: Sequence[Point], slings: Slings) -> Stress:
    """Hanging from the anchors: flat, or in its own plane if it is a wall."""
    zone, along = piece.line.anchor_zone, slings.along / 2
    if piece.upright:
        return _with_strips(face, positions, _on_edge(_wall_thickness_mm(piece)), along)
    if zone and not piece.solid:
        ribs_mm, depth_mm = zone.width_mm * max(len(zone.y_mm), 1), zone.depth_mm
        in_ribs = _flat(depth_mm, ribs_mm)
        return _greatest(face, [x for x, _ in positions], in_ribs, along)
    flat = _flat(piece.line.thickness_mm)
    if face.plain:
        across = _across(face, [y for _, y in positions], flat, slings.across / 2)
    else:
        across = _with_strips(face.transposed, [(y, x) for x, y in positions], flat, slings.across / 2)
    lengthwise = _with_strips(face, positions, flat, along)
    return lengthwise if lengthwise.mpa >= across.mpa else across._replace(across=True)


def tilting_stress(piece: Body, face: Face, positions: Sequence[Point]) -> Stress:
    """Spanning from the edge on the table to the anchors, which take half the load between them."""
    flat = _flat(_wall_thickness_mm(piece))
    across = _across(face, [0.0, max(y for _, y in positions)], flat)
    lifted = max(0.5, face.centroid_mm[1] / max(min(y for _, y in positions), 1))
    moment, modulus_mm3 = _in_strips(face, positions, flat)
    lengthwise = _added(_greatest(face, [x for x, _ in positions], flat), lifted * moment, modulus_mm3)
    return max(lengthwise, across._replace(across=True))


def turned_stress(piece: Body, face: Face, positions: Sequence[Point]) -> Stress:
    """At the start of a turn: on the far anchor of the top and the anchors in the end."""
    supports = [min(x for x, _ in positions), face.length_mm]
    section = _on_edge(_wall_thickness_mm(piece)) if piece.upright else _flat(piece.line.thickness_mm)
    # That anchor may take the whole weight.
    return _added(_greatest(face, supports, section), *_in_strips(face, [min(positions)], section))


def pitching_stress(piece: Body, pick_mm: float) -> Stress:
    """As the head leaves the ground, with the foot at x = 0 still on it."""
    return _greatest(piece.face, [0.0, pick_mm], _flat(piece.line.thickness_mm))


def _wall_thickness_mm(piece: Body) -> float:
    zone = piece.line.anchor_zone
    return zone.width_mm if zone and not piece.solid else piece.line.thickness_mm


def _flat(thickness_mm: float, widest_mm: float = inf) -> Section:
    def section(runs: list[Run]) -> tuple[float, float]:
        area_mm2 = min(total_mm(runs), widest_mm) * thickness_mm
        return area_mm2 * thickness_mm / 6, area_mm2

    return section


def _on_edge(thickness_mm: float) -> Section:
    def section(runs: list[Run]) -> tuple[float, float]:
        heights = [stop - start for start, stop in runs]
        return thickness_mm * sum(height**3 for height in heights) / (
            6 * max(heights)
        ), thickness_mm * heights[-1]

    return section


def _with_strips(face: Face, positions: Sequence[Point], section: Section, thrust: float) -> Stress:
    whole = _greatest(face, [x for x, _ in positions], section, thrust)
    return whole if face.plain else _added(whole, *_in_strips(face, positions, section))


def _added(whole: Stress, moment: float, modulus_mm3: float) -> Stress:
    mpa = whole.mpa + 1000 * moment / modulus_mm3
    return whole._replace(mpa=mpa, strip_moment=moment, strip_modulus_mm3=modulus_mm3)


def _greatest(face: Face, supports: list[float], section: Section, thrust: float = 0.0) -> Stress:
    if face.plain:
        return _of_a_prism(face.length_mm, face.width_mm, supports, section, thrust)
    down = face.transposed
    stations = {*down.levels_mm, *supports}
    for (x0, y0), (x1, y1) in face.edges:
        if x0 != x1 and y0 != y1:
            stations.update(x0 + (x1 - x0) * step / STEPS_ON_A_SLOPE for step in range(1, STEPS_ON_A_SLOPE))
    slices = []
    for start, stop in pairwise(sorted(stations)):
        runs = down.runs((start + stop) / 2, (start + stop) / 2)
        slices.append((start, stop, total_mm(runs) / face.area_mm2, section(runs) if runs else None))
    return _walk(slices, _reactions(supports, face.centroid_mm[0]), thrust)


def _across(face: Face, supports: list[float], section: Section, thrust: float = 0.0) -> Stress:
    """As `_greatest`, along y. A plain face need not be transposed for it."""
    if face.plain:
        return _of_a_prism(face.width_mm, face.length_mm, supports, section, thrust)
    return _greatest(face.transposed, supports, section, thrust)


def _of_a_prism(
    length_mm: float, width_mm: float, supports: list[float], section: Section, thrust: float
) -> Stress:
    everywhere = section([(0.0, width_mm)])
    slices = [
        (start, stop, 1 / length_mm, everywhere)
        for start, stop in pairwise(sorted({0.0, length_mm, *supports}))
    ]
    return _walk(slices, _reactions(supports, length_mm / 2), thrust)


def _walk(slices: Sequence[Slice], reactions: dict[float, float], thrust: float) -> Stress:
    """Along the piece with shear and moment. In each slice the moment peaks at an end or where shear is nil.

    Between the anchors the slings' thrust H acts at the top, and adds H·e/W − H/A = 2·H/A at the bottom.
    """
    first, last = min(reactions), max(reactions)
    shear = moment = greatest = 0.0
    worst = (0.0, 1.0, 0.0, 0.0, 1.0)
    for start, stop, load, cut in slices:
        shear += reactions.get(start, 0.0)
        length = stop - start
        after = moment + shear * length - load * length**2 / 2
        if cut and length > 1e-3:
            (modulus, area), pushed = cut, thrust if first <= start < last else 0.0
            peaks = [(moment, start), (after, stop)]
            if 0 < shear < load * length:
                peaks.append((moment + shear**2 / (2 * load), start + shear / load))
            for peak, at in peaks:
                if (bottom := peak / modulus + 2 * pushed / area) > greatest:
                    greatest, worst = bottom, (peak, modulus, at, pushed, area)
                if -peak / modulus > greatest:
                    greatest, worst = -peak / modulus, (peak, modulus, at, 0.0, area)
        shear, moment = shear - load * length, after
    return Stress(greatest * 1000, *worst)


def _in_strips(face: Face, positions: Sequence[Point], section: Section) -> tuple[float, float]:
    """M and W of the worst lintel or strip beside an opening, as a beam with fixed ends: M = Σ P·a·b²/L²."""
    if face.plain:
        return 0.0, 1.0
    xs = [x for x, _ in positions]
    reactions = _reactions(xs, face.centroid_mm[0])
    at_ends: dict[Point, float] = defaultdict(float)
    moduli: dict[Point, float] = {}
    for x, y in positions:
        low, high = strip = face.transposed.run_at(y, x, x)
        # An anchor in an edge has nothing above it to span, even in a pocket.
        for beyond in (low - 1e-3, high + 1e-3)[: 1 if y >= high - 0.01 else 2] if low < high else ():
            for (_, start), (stop, _) in pairwise(face.runs(beyond, beyond)):
                if start < x < stop:
                    a, b, (modulus, _) = x - start, stop - x, section([strip])
                    common = abs(reactions[x]) / xs.count(x) * a * b / (a + b) ** 2 / modulus
                    for end, arm in ((start, b), (stop, a)):
                        at_ends[end, beyond] += common * arm
                        moduli[end, beyond] = modulus
    if not at_ends:
        return 0.0, 1.0
    worst = max(at_ends, key=at_ends.__getitem__)
    return at_ends[worst] * moduli[worst], moduli[worst]


def _reactions(supports: list[float], centre_mm: float) -> dict[float, float]:
    """Equal shares, tilted in a straight line until they balance the weight."""
    mean = sum(supports) / len(supports)
    spread = sum([(at - mean) ** 2 for at in supports])
    reactions: dict[float, float] = {}
    for at in supports:
        tilt = (centre_mm - mean) * (at - mean) / spread if spread > 1e-6 else 0.0
        reactions[at] = reactions.get(at, 0.0) + 1 / len(supports) + tilt
    return reactions
