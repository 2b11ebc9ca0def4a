"""A scene as it is seen from the side, from the end or from a corner."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from domain.elements.face import Box, Point
from services.documents.drawing.canvas import ANCHOR, CONCRETE, FAINT, INK, PAPER, SHADE, SLING, Canvas
from services.documents.drawing.scene import Scene, Spot

Projection = Callable[[Spot], Point]


def from_side(spot: Spot) -> Point:
    return spot[0], spot[2]


def from_end(spot: Spot) -> Point:
    return spot[1], spot[2]


def from_corner(spot: Spot) -> Point:
    return spot[0] + 0.45 * spot[1], spot[2] + 0.4 * spot[1]


def extent(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def mark_centre(canvas: Canvas, at: Point) -> None:
    """The usual sign for a centre of gravity: a circle with two dark quarters."""
    (x, y), radius = at, 0.42 * canvas.text_size
    canvas.circle(at, radius, PAPER)
    for start in (0, 180):
        turns = [math.radians(start + step) for step in range(0, 91, 15)]
        canvas.polygon([at, *((x + radius * math.cos(a), y + radius * math.sin(a)) for a in turns)], INK)


def mark_anchor(canvas: Canvas, at: Point) -> None:
    canvas.circle(at, 0.3 * canvas.text_size, ANCHOR, PAPER)


@dataclass(frozen=True)
class View:
    canvas: Canvas
    scene: Scene
    projection: Projection
    scale: float
    origin: Point = (0, 0)

    def at(self, spot: Spot) -> Point:
        x, y = self.projection(spot)
        return self.origin[0] + self.scale * x, self.origin[1] + self.scale * y

    def draw(self) -> None:
        if table := self.scene.table:
            self.canvas.line([self.at(corner) for corner in (*table, table[0])], FAINT, 3)
        self._piece()
        mark_centre(self.canvas, self.at(self.scene.centre))
        self._rigging()

    def label_angle(self, angle_deg: float) -> None:
        """Beside an outer sling, away from a turning hook or a column's head, with its vertical."""
        scene, size = self.scene, self.canvas.text_size
        at_left = bool(scene.pitch_deg) or any(foot[0] > scene.centre[0] for foot, _ in scene.turning_slings)
        slings = sorted((self.at(foot), self.at(top)) for foot, top in scene.slings)
        (x, y), (top_x, top_y) = slings[0 if at_left else -1]
        radius = min(3.5 * size, 0.7 * math.dist((x, y), (top_x, top_y)))
        lean = math.atan2(top_x - x, top_y - y)
        if abs(lean) > 0.01:
            self.canvas.line([(x, y), (x, y + 1.25 * radius)], FAINT, dashed=True)
            turns = [lean * step / 8 for step in range(9)]
            self.canvas.line([(x + radius * math.sin(a), y + radius * math.cos(a)) for a in turns])
        words = f"max {angle_deg:g}°" if angle_deg else "vertical"
        at = (x + (-0.5 if at_left else 0.5) * size, y + max(radius, 1.2 * size))
        self.canvas.text(at, words, SLING, "end" if at_left else "start")

    def _flat(self, points: Sequence[Point], above_mould_mm: float) -> list[Point]:
        return [self.at(self.scene.spot(x, y, above_mould_mm)) for x, y in points]

    def _piece(self) -> None:
        face, thickness_mm = self.scene.face, self.scene.line.thickness_mm
        outline = face.outline if _area(face.outline) > 0 else face.outline[::-1]
        sides = [
            [*self._flat([start, end], 0), *self._flat([end, start], thickness_mm)]
            for start, end in sorted(
                pairwise([*outline, outline[0]]), key=lambda edge: -edge[0][1] - edge[1][1]
            )
        ]
        for side in sides:
            if _area(side) > 0.01:
                self.canvas.polygon(side, SHADE)
        if abs(_area(top := self._flat(outline, thickness_mm))) > 0.01:
            self.canvas.polygon(top, CONCRETE)
            for hole in face.holes:
                self.canvas.polygon(self._flat(hole, thickness_mm), PAPER)

    def _rigging(self) -> None:
        canvas, scene, size = self.canvas, self.scene, self.canvas.text_size
        for sling in (*scene.slings, *scene.turning_slings):
            canvas.line([self.at(end) for end in sling], SLING, size / 7)
        for parts, width in ((scene.ropes, size / 9), (scene.beams, size / 2.6)):
            for part in parts:
                canvas.line([self.at(end) for end in part], INK, width)
        for block in scene.blocks:
            canvas.circle(self.at(block), 0.36 * size, PAPER, SLING, size / 8)
        for hook in (scene.hook, *[top for _, top in scene.turning_slings[:1]]):
            if hook is not None:
                x, y = self.at(hook)
                canvas.line([(x, y), (x, y + 1.6 * size)], INK, size / 6)
                canvas.circle((x, y), 0.36 * size, PAPER, INK, size / 6)
        for foot, _ in (*scene.slings, *scene.turning_slings):
            mark_anchor(canvas, self.at(foot))


def _area(points: Sequence[Point]) -> float:
    """Positive if the points run anticlockwise, which a side does when it faces the eye."""
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise([*points, points[0]])) / 2
