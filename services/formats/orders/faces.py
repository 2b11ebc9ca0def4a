"""A traced face as an order line's outline and openings."""

from collections.abc import Iterable
from typing import Any

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from domain.elements.face import Point
from domain.elements.order import MAX_OPENINGS
from domain.elements.parts import MAX_OUTLINE_POINTS
from services.formats.orders.drafts import Unclear

_LEAST_OPENING_MM = 10


def polygons_of(shape: BaseGeometry) -> list[Polygon]:
    return [part for part in shapely.get_parts(shape) if isinstance(part, Polygon) and part.area > 1]


def outline_of(face: Polygon, size_mm: Point) -> list[list[float]] | None:
    """None for a rectangle."""
    corners = _corners(face)
    if len(corners) > MAX_OUTLINE_POINTS:
        raise Unclear(f"Its outline has more than {MAX_OUTLINE_POINTS} corners.")
    for axis, size in enumerate(size_mm):  # Simplifying may have shaved a millimetre off the ends.
        least, most = (end(corner[axis] for corner in corners) for end in (min, max))
        for corner in corners:
            corner[axis] = 0.0 if corner[axis] == least else size if corner[axis] == most else corner[axis]
            corner[axis] = min(max(corner[axis], 0.0), size)
    return None if Polygon(corners).area > size_mm[0] * size_mm[1] - 1 else corners


def opening_keys(shapes: Iterable[Polygon], size_mm: Point) -> list[dict[str, Any]]:
    """Within the piece's length and width. A rectangle, or one too small for an order, is given as a box."""
    frame = shapely.box(0, 0, *size_mm)
    parts = sorted((part for one in shapes for part in polygons_of(one & frame)), key=lambda p: p.bounds)
    if len(parts) > MAX_OPENINGS:
        raise Unclear(f"It has more than {MAX_OPENINGS} openings or recesses.")
    found: list[dict[str, Any]] = []
    for part in parts:
        x0, y0, x1, y1 = (round(mm, 1) + 0.0 for mm in part.bounds)
        corners, (length, width) = _corners(part), (round(x1 - x0, 1), round(y1 - y0, 1))
        xs, ys = zip(*corners, strict=True)
        is_small = min(max(xs) - min(xs), max(ys) - min(ys)) < _LEAST_OPENING_MM
        if is_small or len(corners) > MAX_OUTLINE_POINTS or Polygon(corners).area > 0.999 * length * width:
            length, width = max(length, _LEAST_OPENING_MM), max(width, _LEAST_OPENING_MM)
            x0, y0 = max(min(x0, size_mm[0] - length), 0), max(min(y0, size_mm[1] - width), 0)
            found.append({"x_mm": x0, "y_mm": y0, "length_mm": length, "width_mm": width})
        else:
            found.append({"outline_mm": corners})
    return found


def _corners(shape: Polygon) -> list[list[float]]:
    """Anticlockwise from the corner nearest the origin, so that equal shapes come out equal."""
    ring = shapely.orient_polygons(Polygon(shape.exterior).normalize().simplify(0.5)).exterior
    corners = [[round(x, 1) + 0.0, round(y, 1) + 0.0] for x, y in ring.coords[:-1]]
    first = corners.index(min(corners))
    return corners[first:] + corners[:first]
