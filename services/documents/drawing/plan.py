"""The face that lies on the mould, with every anchor measured from one corner."""

from collections.abc import Sequence

from domain.design.geometry import cast_shape
from domain.design.result import Design
from domain.elements.face import Point
from domain.elements.order import UPRIGHT_TYPES, OrderLine
from services.documents.drawing.canvas import ANCHOR, CONCRETE, FAINT, INK, PAPER, Canvas
from services.documents.drawing.views import mark_anchor, mark_centre

_LEADER = 22


def draw_plan(canvas: Canvas, line: OrderLine, design: Design, scale: float) -> None:
    """With its origin at the canvas's."""

    def scaled(points: Sequence[Point]) -> list[Point]:
        return [(scale * x, scale * y) for x, y in points]

    face, _ = cast_shape(line, design)
    canvas.polygon(scaled(face.outline), CONCRETE)
    if (zone := line.anchor_zone) and line.type not in UPRIGHT_TYPES:
        for y in (rib + side * zone.width_mm / 2 for rib in zone.y_mm for side in (-1, 1)):
            canvas.line(scaled([(0, y), (line.length_mm, y)]), FAINT, dashed=True)
    for hole in face.holes:
        canvas.polygon(scaled(hole), PAPER)
    for recess in line.recesses:
        canvas.line(scaled([*recess.ring, recess.ring[0]]), FAINT, dashed=True)
    for opening in line.openings:
        x0, y0, x1, y1 = (scale * mm for mm in opening.box)
        size = f"{opening.length_mm:.0f} × {opening.width_mm:.0f}"
        if not opening.outline_mm and canvas.text_width(size) < x1 - x0 and canvas.text_size < y1 - y0:
            canvas.text(((x0 + x1) / 2, (y0 + y1) / 2), size, FAINT)

    anchor = design.anchor if design.status == "designed" else None
    anchors = [*anchor.positions_mm, *anchor.turning_positions_mm] if anchor else []
    centre = design.centre_of_gravity_mm
    plain = [(0.0, 0.0), (line.length_mm, line.width_mm), *([centre] if centre else [])]
    for x, y in scaled(anchors):
        canvas.line([(0, y), (x, y), (x, 0)], ANCHOR, 0.5, dashed=True)
    for axis in (0, 1):
        colours = {round(point[axis]): INK for point in plain} | {round(at[axis]): ANCHOR for at in anchors}
        _ordinates(canvas, dict(sorted(colours.items())), scale, axis)
    if centre:
        mark_centre(canvas, *scaled([centre]))
    if anchor and anchor.pitched_by:
        above = (scale * anchors[-1][0], scale * line.width_mm + 0.8 * canvas.text_size)
        canvas.text(above, "for pitching", ANCHOR)
    for at in scaled(anchors):
        mark_anchor(canvas, at)


def draw_scale_bar(canvas: Canvas, scale: float) -> None:
    left, bottom, right, _ = canvas.bounds
    bars_mm = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
    length_mm = max(mm for mm in bars_mm if mm == bars_mm[0] or mm * scale <= (right - left) / 5)
    y, end = bottom - 1.3 * canvas.text_size, length_mm * scale
    canvas.line([(0, y + 4), (0, y), (end, y), (end, y + 4)], FAINT)
    canvas.text((end + 6, y + 2), f"{length_mm} mm", FAINT, "start")


def _ordinates(canvas: Canvas, colours: dict[int, str], scale: float, axis: int) -> None:
    """Running dimensions. Figures that would overlap are moved apart, on bent leaders."""
    gap = canvas.text_width(f"{max(colours)} ") if axis == 0 else 1.15 * canvas.text_size
    places = _spread([scale * mm for mm in colours], gap)
    for (mm, colour), place in zip(colours.items(), places, strict=True):
        leader = [(scale * mm, -3.0), (scale * mm, -9.0), (place, 5.0 - _LEADER), (place, -_LEADER)]
        if axis == 0:
            canvas.line(leader, colour, 0.7)
            canvas.text((place, -_LEADER - 0.7 * canvas.text_size), str(mm), colour)
        else:
            canvas.line([(across, along) for along, across in leader], colour, 0.7)
            canvas.text((-_LEADER - 3, place), str(mm), colour, "end")


def _spread(wanted: Sequence[float], gap: float) -> list[float]:
    """The mean of pushing them apart upwards and downwards, which keeps the gap and stays near."""
    up, down = list(wanted), list(wanted)
    for index in range(1, len(wanted)):
        up[index] = max(up[index], up[index - 1] + gap)
        down[-index - 1] = min(down[-index - 1], down[-index] - gap)
    return [(a + b) / 2 for a, b in zip(up, down, strict=True)]
