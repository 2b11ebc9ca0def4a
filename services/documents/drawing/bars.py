"""Sketches of the bars that go in with an anchor. They show where a bar lies, and not its size."""

import math
from collections.abc import Callable

from domain.elements.face import Point, corners
from services.documents.drawing.canvas import ANCHOR, CONCRETE, FAINT, INK, SLING, Canvas

_BAR = 2.5


def bar_sketch(purpose: str) -> str | None:
    """None for what is only an instruction, such as a loop's setting."""
    for start, (view, draw) in _SKETCHES.items():
        if purpose.startswith(start):
            canvas = Canvas(text_size=12)
            canvas.polygon(corners((-110, -110, 110, 0)), CONCRETE, FAINT)
            draw(canvas)
            canvas.text((0, -122), view, FAINT)
            canvas.text((0, 46), " ")
            return canvas.svg(f"{purpose}, {view}")
    return None


def _anchor(canvas: Canvas, depth: float = 70) -> None:
    canvas.line([(0, -2), (0, -depth)], ANCHOR, 7)


def _pull(canvas: Canvas, start: Point, end: Point) -> None:
    back = math.atan2(start[1] - end[1], start[0] - end[0])
    left, right = (
        (end[0] + 9 * math.cos(back + turn), end[1] + 9 * math.sin(back + turn)) for turn in (0.4, -0.4)
    )
    canvas.line([start, end], SLING, 2)
    canvas.line([left, end, right], SLING, 2)
    canvas.text((end[0] + 5, end[1]), "pull", SLING, "start")


def _arc(centre: Point, radius: float, start_deg: int, stop_deg: int) -> list[Point]:
    turns = (math.radians(start_deg + (stop_deg - start_deg) * step / 10) for step in range(11))
    return [(centre[0] + radius * math.cos(turn), centre[1] + radius * math.sin(turn)) for turn in turns]


def _mesh(canvas: Canvas) -> None:
    for x in range(-90, 91, 36):
        canvas.line([(x, -10), (x, -100)], INK, 1.2)
    for y in (-19, -55, -91):
        canvas.line([(-100, y), (100, y)], INK, 1.2)
    _anchor(canvas)
    _pull(canvas, (0, 0), (0, 38))


def _anchorage(canvas: Canvas) -> None:
    _anchor(canvas, 40)
    canvas.line([(-45, -102), *_arc((0, -40), 8, 150, 30), (45, -102)], INK, _BAR)
    _pull(canvas, (0, 0), (0, 38))


def _angled(canvas: Canvas) -> None:
    canvas.circle((30, -55), 7, ANCHOR, ANCHOR)
    canvas.line([(-95, -65), *_arc((30, -55), 10, -90, 90), (-95, -45)], INK, _BAR)
    _pull(canvas, (44, -55), (78, -55))


def _lateral(canvas: Canvas) -> None:
    canvas.circle((0, -55), 7, ANCHOR, ANCHOR)
    canvas.line([(-100, -95), (-45, -95), *_arc((0, -55), 11, 135, 45), (45, -95), (100, -95)], INK, _BAR)
    _pull(canvas, (0, -40), (0, 30))


def _loop(canvas: Canvas) -> None:
    left, right = _arc((-33, -88), 9, 180, 360), _arc((33, -88), 9, 180, 360)
    canvas.line([*left, *_arc((0, 12), 13, 180, 0), *right], ANCHOR, 3.5)


_SKETCHES: dict[str, tuple[str, Callable[[Canvas], None]]] = {
    "Mesh": ("from the side", _mesh),
    "Anchorage bar": ("from the side", _anchorage),
    "Angled pull bar": ("looking along the anchor", _angled),
    "Lateral pull bar": ("looking along the anchor", _lateral),
    "Loop": ("from the side; legs as the table says", _loop),
}
