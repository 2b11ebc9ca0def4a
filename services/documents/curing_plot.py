"""Figures over the hours since casting, drawn for paper. The lines differ in dashes too, for a copier."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from domain.elements.face import Point
from services.documents.drawing.canvas import ANCHOR, FAINT, INK, SHADE, SLING, Canvas
from services.documents.wording import figure

WIDTH, HEIGHT = 640, 190
_COLOURS = (SLING, ANCHOR, INK, "#1a7f37", "#9a6700")
_LEGEND_COLUMNS = 3


class Curve(NamedTuple):
    name: str
    runs: Sequence[Sequence[Point]]
    """Hours and values. The line breaks between runs, where there was a gap."""
    dots: bool = False
    level: bool = False


def plot_svg(title: str, curves: Sequence[Curve], *, hours: float, unit: str) -> str:
    values = [value for curve in curves for run in curve.runs for _, value in run]
    across, up = _ticks(0, max(hours, 1)), _ticks(min(0, *values), max(1, *values))

    def place(point: Point) -> Point:
        return WIDTH * point[0] / across[-1], HEIGHT * (point[1] - up[0]) / (up[-1] - up[0])

    canvas = Canvas(text_size=11)
    for value in up:
        left, right = place((0, value)), place((across[-1], value))
        canvas.line([left, right], SHADE, 0.5)
        canvas.text((-6, left[1]), figure(value), FAINT, "end")
    for hour in across:
        canvas.text((place((hour, 0))[0], -12), f"{figure(hour)} h", FAINT)
    canvas.text((-6, HEIGHT + 16), unit, FAINT, "end")
    for index, curve in enumerate(curves):
        colour = FAINT if curve.level else _COLOURS[index % len(_COLOURS)]
        row, column = divmod(index, _LEGEND_COLUMNS)
        x, y = column * WIDTH / _LEGEND_COLUMNS, -34 - 16 * row
        sample: list[Point] = [(x + 11, y)] if curve.dots else [(x, y), (x + 22, y)]
        runs = [[place(point) for point in run] for run in curve.runs]
        for points in [*runs, sample]:
            for point in points if curve.dots or len(points) == 1 else ():
                canvas.circle(point, 3.5 if curve.dots else 1, colour, colour)
            if not curve.dots:
                canvas.line(points, colour, 1 if curve.level else 1.6, dashed=curve.level or index % 2 == 1)
        canvas.text((x + 28, y), curve.name[:28], INK, "start")
    return canvas.svg(title)


def _ticks(low: float, high: float) -> list[float]:
    """Round figures that reach past both ends."""
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(power * times for times in (1, 2, 5, 10) if (high - low) / (power * times) <= 7)
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
