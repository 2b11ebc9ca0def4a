"""How a body lies in its mould, and its face there. A shape that does not show this raises a question."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely  # type: ignore[import-untyped]

from domain.elements.order import MAX_OPENINGS, MAX_OUTLINE_POINTS, ElementType
from services.formats.ifc.meshes import Array, Mesh
from services.formats.ifc.pieces import Element

EDGE_MM = 50
"""Chamfers, drips and rebates this near an edge do not thin the piece: no anchor sits there."""
LEAST_THICKNESS, MEAN_THICKNESS = 0.4, 0.8
"""As shares of the greatest. A piece that falls short of either is not a solid plate or bar."""
_UPRIGHT_FACE = 0.01
_SKEW = (1, 0.618)
"""A direction along which no usual piece has its centre of gravity in the middle, unless it is symmetric."""


class Unclear(Exception):
    """What the model does not show."""


@dataclass(frozen=True)
class Lying:
    type: ElementType
    axes: Array
    """Rows for the length, the width and the depth of the pour, in the building's axes."""


def plan_axes(mesh: Mesh) -> Array:
    """Along the longer side of the body's plan, across it, and up."""
    origin = mesh.points[0, :2]
    corners = np.array(
        shapely.oriented_envelope(shapely.multipoints(mesh.points[:, :2] - origin)).exterior.coords
    )
    side = max(corners[1] - corners[0], corners[2] - corners[1], key=lambda side: float(np.hypot(*side)))
    x, y = side / np.hypot(*side)
    return np.array([[x, y, 0], [-y, x, 0], [0, 0, 1]])


def how_it_lies(mesh: Mesh, roles: list[Element]) -> Lying:
    """`roles` are the piece and its main part. Exporters call a balcony a beam, so the shape has its say."""
    along, across, up = axes = plan_axes(mesh)
    length, breadth, height = np.ptp(mesh.points @ axes.T, axis=0)

    def called(*kinds: str) -> bool:
        return any(element.is_a(kind) for element in roles for kind in kinds)

    if called("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight"):
        raise Unclear("It is a stair or ramp, and the model does not show how it is cast.")
    if called("IfcColumn", "IfcPile") and height > 2 * length:
        if length - breadth > 2:
            raise Unclear("It is not square, and the model does not show on which side it is cast.")
        return Lying("pile" if called("IfcPile") else "column", np.array([up, along, across]))
    if called("IfcWall") and breadth < min(length, height):
        return Lying("wall", np.array([along, up, across]))
    if not called("IfcWall", "IfcColumn"):
        if height <= breadth / 3 or (called("IfcSlab") and height < breadth):
            return Lying("slab", axes)
        if called("IfcBeam", "IfcPile") and height <= 4 * breadth and length >= 2 * height:
            return Lying("pile" if called("IfcPile") else "beam", axes)
    raise Unclear(
        "Its shape is not that of a slab, wall, beam or column, so its casting position is unknown."
    )


def face_keys(mesh: Mesh, lying: Lying, centre: Array) -> tuple[dict[str, Any], float]:
    """An order line's keys for the shape, and the greatest thickness.

    Of the two ways round, the same one is always taken, so that equal pieces come out equal.
    """
    axes, flat = lying.axes, mesh.points @ lying.axes[:2].T
    off_middle = axes[:2] @ centre - (flat.min(axis=0) + flat.max(axis=0)) / 2
    if lying.type == "wall":
        axes = axes * np.array([[-1], [1], [-1]]) if off_middle[0] > 0 else axes
    elif off_middle @ _SKEW > 0:
        axes = axes * np.array([[-1], [-1], [1]])
    origin = (mesh.points @ axes.T).min(axis=0)
    triangles = mesh.triangles @ axes.T - origin
    rise = mesh.normals @ axes[2] / np.maximum(np.linalg.norm(mesh.normals, axis=1), 1e-9)
    tops, bottoms = triangles[rise > _UPRIGHT_FACE], triangles[rise < -_UPRIGHT_FACE]
    face = shapely.union_all(shapely.make_valid(shapely.polygons(tops[:, :, :2])), grid_size=0.01)
    face = face.buffer(0.5, join_style="mitre").buffer(-0.5, join_style="mitre")
    if face.geom_type != "Polygon" or face.is_empty:
        raise Unclear("Its body is not in one piece.")
    inner = face.buffer(-EDGE_MM, join_style="mitre")
    inner = face if inner.is_empty else inner
    least, greatest = _levels(tops, inner).min() - _levels(bottoms, inner).max(), triangles[:, :, 2].max()
    if least < LEAST_THICKNESS * greatest or mesh.volume_mm3 / face.area < MEAN_THICKNESS * greatest:
        raise Unclear(
            "It is stepped, sloping, ribbed or hollow: the model does not show where anchors can go."
        )
    length, width = np.round(triangles.reshape(-1, 3).max(axis=0)[:2]).tolist()
    keys: dict[str, Any] = {
        "length_mm": length,
        "width_mm": width,
        "thickness_mm": float(np.floor(least + 0.1)),
        "centre_of_gravity_mm": np.round(axes @ centre - origin)[:2].tolist(),
    }
    if (outline := _outline(face, length, width)) is not None:
        keys["outline_mm"] = outline
    if face.interiors:
        keys["openings"] = _openings(face)
        keys["contact_area_m2"] = round(face.area / 1e6, 3)
    return keys, float(greatest)


def _levels(triangles: Array, region: Any) -> Array:
    """The heights of these faces at each corner of their parts that lie over the region."""
    levels = []
    parts = shapely.intersection(shapely.make_valid(shapely.polygons(triangles[:, :, :2])), region)
    for triangle, part in zip(triangles, parts, strict=True):
        if part.area > 0.01:
            normal = np.cross(triangle[1] - triangle[0], triangle[2] - triangle[0])
            offsets = shapely.get_coordinates(part) - triangle[0, :2]
            levels.append(triangle[0, 2] - offsets @ normal[:2] / normal[2])
    return np.concatenate(levels)


def _outline(face: Any, length: float, width: float) -> list[list[float]] | None:
    """None for a rectangle. It starts at the corner nearest the origin, and goes anticlockwise."""
    ring = shapely.orient_polygons(shapely.Polygon(face.exterior).simplify(1)).exterior
    points = np.clip(np.round(np.array(ring.coords)[:-1]), 0, [length, width])
    for axis, size in enumerate((length, width)):  # Simplifying may have shaved a millimetre off the ends.
        points[points[:, axis] == points[:, axis].min(), axis] = 0
        points[points[:, axis] == points[:, axis].max(), axis] = size
    if shapely.Polygon(points).area == length * width:
        return None
    if len(points) > MAX_OUTLINE_POINTS:
        raise Unclear(f"Its outline has more than {MAX_OUTLINE_POINTS} corners.")
    corners: list[list[float]] = (points + 0.0).tolist()
    first = corners.index(min(corners))
    return corners[first:] + corners[:first]


def _openings(face: Any) -> list[dict[str, float]]:
    """Each hole as the rectangle around it. One too small for an order is made just large enough."""
    if len(face.interiors) > MAX_OPENINGS:
        raise Unclear(f"It has more than {MAX_OPENINGS} openings.")
    boxes = sorted(np.round(ring.bounds).tolist() for ring in face.interiors)
    return [
        {"x_mm": x0, "y_mm": y0, "length_mm": max(x1 - x0, 10), "width_mm": max(y1 - y0, 10)}
        for x0, y0, x1, y1 in boxes
    ]
