"""A piece and its rigging in space, at one stage. Lengths are mm: x along the piece, y away, z up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from domain.design.geometry import cast_shape
from domain.design.result import Anchorage, Design
from domain.elements.face import Face
from domain.elements.order import OrderLine
from domain.handling import Stage

Spot = tuple[float, float, float]

PITCHING_DEG = 35
TILTING_DEG = 25
TILTING_TABLE_DEG = 75
"""How far a column or a wall is shown to have risen. None is a limit."""


@dataclass
class Scene:
    line: OrderLine
    face: Face
    tilt_deg: float
    on_table: bool
    pitch_deg: float = 0
    centre: Spot = (0, 0, 0)
    anchors: list[Spot] = field(default_factory=list)
    slings: list[tuple[Spot, Spot]] = field(default_factory=list)
    """Each from its anchor upwards."""
    turning_slings: list[tuple[Spot, Spot]] = field(default_factory=list)
    blocks: list[Spot] = field(default_factory=list)
    beams: list[tuple[Spot, Spot]] = field(default_factory=list)
    ropes: list[tuple[Spot, Spot]] = field(default_factory=list)
    """Between blocks, beams and the hook."""
    hook: Spot | None = None
    """None where the slings are too long to be drawn whole."""

    def spot(self, x_mm: float, y_mm: float, above_mould_mm: float) -> Spot:
        """Where a point of the piece is, once the piece has turned about its edge at y = 0, or its foot."""
        if self.pitch_deg:
            cos, sin = math.cos(math.radians(self.pitch_deg)), math.sin(math.radians(self.pitch_deg))
            return x_mm * cos - above_mould_mm * sin, y_mm, x_mm * sin + above_mould_mm * cos
        cos, sin = math.cos(math.radians(self.tilt_deg)), math.sin(math.radians(self.tilt_deg))
        return x_mm, y_mm * cos - above_mould_mm * sin, y_mm * sin + above_mould_mm * cos

    @property
    def table(self) -> list[Spot]:
        """The ground under a column, or the table under a wall. A tilting table has risen with it."""
        if self.pitch_deg:
            middle_mm = self.line.width_mm / 2
            return [(share * self.line.length_mm, middle_mm, 0) for share in (-0.15, 0.9)]
        if not self.on_table:
            return []
        length_mm, width_mm = self.line.length_mm, self.line.width_mm
        rim = 0.04 * max(length_mm, width_mm)
        near, far, end = -rim - self.line.thickness_mm, width_mm + rim, length_mm + rim
        corners = [(-rim, near), (end, near), (end, far), (-rim, far)]
        return [self.spot(x, y, 0) if self.tilt_deg == TILTING_TABLE_DEG else (x, y, 0) for x, y in corners]

    @property
    def extremes(self) -> list[Spot]:
        line = self.line
        corners = [
            self.spot(x, y, t)
            for x in (0, line.length_mm)
            for y in (0, line.width_mm)
            for t in (0, line.thickness_mm)
        ]
        tops = [top for _, top in (*self.slings, *self.turning_slings, *self.ropes)]
        return [*corners, *self.table, *tops, *([self.hook] if self.hook else [])]


def lift_scene(line: OrderLine, design: Design, stage: Stage) -> Scene | None:
    """None unless the design passes, has this stage, and knows where its anchors are."""
    needs, anchor = design.stages.get(stage), design.anchor
    if design.status != "designed" or needs is None or anchor is None or not anchor.positions_mm:
        return None
    face, _ = cast_shape(line, design)
    if stage == "turn" and anchor.pitched_by:
        return _pitching(line, face, design, anchor)
    in_edge = anchor.face == "top_edge"
    on_table = in_edge and stage == "demould"
    rising_deg = TILTING_TABLE_DEG if needs.tilting_table else TILTING_DEG
    scene = Scene(line, face, rising_deg if on_table else 90 * in_edge, on_table)
    middle_mm = line.thickness_mm / 2
    scene.centre = scene.spot(*(design.centre_of_gravity_mm or face.centroid_mm), middle_mm)
    scene.anchors = sorted(
        scene.spot(x, y, middle_mm if in_edge else line.thickness_mm) for x, y in anchor.positions_mm
    )
    over = (scene.centre[0], scene.anchors[0][1] if in_edge else scene.centre[1])
    slope = math.tan(math.radians(needs.sling_angle_deg))
    if len(scene.anchors) == 1:
        _hang_on_one_sling(scene, scene.anchors[0])
    elif design.rigging == "equalised" or slope == 0:
        _hang_on_spreader(scene, over, slope, equalised=design.rigging == "equalised")
    else:
        _hang_on_slings(scene, over, slope)
    if stage == "turn":
        _add_turning_slings(scene, [scene.spot(x, y, middle_mm) for x, y in anchor.turning_positions_mm])
    return scene


def _pitching(line: OrderLine, face: Face, design: Design, anchor: Anchorage) -> Scene:
    """Partly raised, by one vertical sling, with the foot on the ground."""
    scene = Scene(line, face, 0, on_table=False, pitch_deg=PITCHING_DEG)
    middle_mm = line.thickness_mm / 2
    scene.centre = scene.spot(*(design.centre_of_gravity_mm or face.centroid_mm), middle_mm)
    pick = scene.spot(
        *anchor.turning_positions_mm[0], middle_mm if anchor.pitched_by == "head" else line.thickness_mm
    )
    _hang_on_one_sling(scene, pick)
    return scene


def _hang_on_one_sling(scene: Scene, anchor: Spot) -> None:
    scene.hook = (anchor[0], anchor[1], anchor[2] + 0.25 * _size_mm(scene))
    scene.anchors, scene.slings = [anchor], [(anchor, scene.hook)]


def _height_mm(anchors: Sequence[Spot], over: tuple[float, float], slope: float) -> float:
    """Where slings meet if none of them leans further than the slope."""
    return max(z + math.dist((x, y), over) / slope for x, y, z in anchors)


def _size_mm(scene: Scene) -> float:
    return max(scene.line.length_mm, scene.line.width_mm)


def _hang_on_slings(scene: Scene, over: tuple[float, float], slope: float) -> None:
    hook = (*over, _height_mm(scene.anchors, over, slope))
    rise_mm = hook[2] - min(z for _, _, z in scene.anchors)
    shown = min(1.0, 1.2 * _size_mm(scene) / max(rise_mm, 1))
    for anchor in scene.anchors:
        x, y, z = (a + shown * (b - a) for a, b in zip(anchor, hook, strict=True))
        scene.slings.append((anchor, (x, y, z)))
    scene.hook = hook if shown == 1 else None


def _hang_on_spreader(scene: Scene, over: tuple[float, float], slope: float, *, equalised: bool) -> None:
    """Four or more anchors hang from rolling blocks, paired along the piece; fewer, from the beam."""
    anchors, size_mm = scene.anchors, _size_mm(scene)
    top_mm = max(z for _, _, z in anchors)
    rows = 1 if scene.tilt_deg else len({y for _, y, _ in anchors})
    paired = equalised and slope > 0 and len(anchors) >= 4 and len(anchors) % (2 * rows) == 0
    if paired and rows > 1:
        anchors = sorted(anchors, key=lambda anchor: (anchor[1], anchor[0]))
    groups = [anchors[at : at + 1 + paired] for at in range(0, len(anchors), 1 + paired)]
    middles = [((group[0][0] + group[-1][0]) / 2, (group[0][1] + group[-1][1]) / 2) for group in groups]
    needed_mm = max(map(_height_mm, groups, middles, [slope] * len(groups))) if paired else 0
    if needed_mm > top_mm + size_mm:
        _hang_on_spreader(scene, over, 0, equalised=equalised)
        return
    beam_mm = max(needed_mm, top_mm + (0.1 if paired else 0.2) * size_mm)
    for group, middle in zip(groups, middles, strict=True):
        scene.slings += [(anchor, (*middle, beam_mm)) for anchor in group]
    tops = [(*middle, beam_mm) for middle in middles]
    scene.blocks = tops if paired else []
    _, ends = _add_beam(scene, tops, 0.06 * size_mm, balanced=equalised)
    scene.hook = (*over, ends[0][2] + 0.18 * size_mm)
    scene.ropes += [(end, scene.hook) for end in ends]


def _add_beam(scene: Scene, loads: list[Spot], step_mm: float, *, balanced: bool) -> tuple[Spot, list[Spot]]:
    """A beam over the loads: where it balances, and its ends.

    One stiff beam shares the load between two points only, so more of them hang from beams under it.
    """
    if len(loads) == 1:
        return loads[0], loads
    hung = loads
    if balanced and len(loads) > 2:
        half = (len(loads) + 1) // 2
        hung = [_add_beam(scene, part, step_mm, balanced=True)[0] for part in (loads[:half], loads[half:])]
    height_mm = max(z for _, _, z in hung) + step_mm
    tops = [(x, y, height_mm) for x, y, _ in hung]
    scene.ropes += zip(hung, tops, strict=True)
    scene.beams += pairwise(tops)
    middle = (fmean(x for x, _, _ in loads), fmean(y for _, y, _ in loads), height_mm)
    return middle, [tops[0], tops[-1]]


def _add_turning_slings(scene: Scene, anchors: list[Spot]) -> None:
    """A second hook takes the end edge, from beyond that end."""
    if anchors:
        outwards_mm = math.copysign(0.12 * _size_mm(scene), anchors[0][0] - scene.centre[0])
        top_mm = max(z for _, _, z in scene.anchors) + 0.25 * _size_mm(scene)
        hook = (anchors[0][0] + outwards_mm, fmean(y for _, y, _ in anchors), top_mm)
        scene.turning_slings = [(anchor, hook) for anchor in anchors]
