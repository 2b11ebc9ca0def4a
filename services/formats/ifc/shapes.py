"""A body's face as it lies in the mould. One that does not show where anchors can go raises a question."""

from typing import Any

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from services.formats.ifc.lying import Lying
from services.formats.ifc.meshes import Array, Mesh
from services.formats.orders.drafts import Unclear
from services.formats.orders.faces import opening_keys, outline_of, polygons_of

EDGE_MM = 50
"""Chamfers, drips and rebates this near an edge do not thin the piece: no anchor sits there."""
LEAST_THICKNESS, MEAN_THICKNESS = 0.4, 0.8
"""As shares of the greatest. A piece that falls short of either is not a solid plate or bar."""
RECESS_MM, RECESS_MM2, RECESSES_SHARE = 1000, 250_000, 0.1
"""The greatest length and area of a recess, and all their share of the face. More is thickness."""
_SMALL_HOLE_MM2 = 100_000
_UPRIGHT_FACE = 0.01
_SKEW = (1, 0.618)
"""A direction along which no usual piece has its centre of gravity in the middle, unless it is symmetric."""


def face_keys(mesh: Mesh, lying: Lying, centre: Array) -> tuple[dict[str, Any], list[dict[str, Any]], float]:
    """An order line's keys for the shape, its recesses, and the greatest thickness.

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
    face = _shadow(tops)
    if not isinstance(face, Polygon) or face.is_empty:
        raise Unclear("Its body is not in one piece.")
    inner = face.buffer(-EDGE_MM, join_style="mitre")
    inner = face if inner.is_empty else inner
    recesses = _recesses(tops, bottoms, face, inner)
    solid = inner.difference(shapely.union_all(recesses).buffer(1, join_style="mitre"))
    least, greatest = _levels(tops, solid).min() - _levels(bottoms, solid).max(), triangles[:, :, 2].max()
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
    if (outline := outline_of(_rounded(Polygon(face.exterior).simplify(1)), (length, width))) is not None:
        keys["outline_mm"] = outline
    if face.interiors:
        holes = [_rounded(Polygon(ring).simplify(1)) for ring in face.interiors]
        boxes = [shapely.box(*hole.bounds) if hole.area < _SMALL_HOLE_MM2 else hole for hole in holes]
        keys["openings"] = opening_keys(polygons_of(shapely.union_all(boxes)), (length, width))
        keys["contact_area_m2"] = round(face.area / 1e6, 3)
    around = polygons_of(shapely.union_all([shapely.box(*np.round(one.bounds)) for one in recesses]))
    return keys, opening_keys(around, (length, width)), float(greatest)


def _shadow(triangles: Array) -> BaseGeometry:
    """Closed over the hairline gaps that rounding leaves between triangles."""
    flat = shapely.make_valid(shapely.polygons(triangles[:, :, :2]))
    # One seen edge on, or thinner than the grid, is a line, which cannot be united with areas.
    united = shapely.union_all(flat[shapely.area(flat) > 0.01])
    return united.buffer(0.5, join_style="mitre").buffer(-0.5, join_style="mitre")


def _recesses(tops: Array, bottoms: Array, face: Polygon, inner: BaseGeometry) -> list[Polygon]:
    """The small places in which either side lies deeper than the rest of that side."""
    found = []
    length, width = face.bounds[2:]
    for side, outward in ((tops, 1), (bottoms, -1)):
        heights = (outward * side[:, :, 2]).min(axis=1)
        areas = shapely.area(shapely.polygons(side[:, :, :2]))
        order = heights.argsort()
        usual = heights[order][np.searchsorted(areas[order].cumsum(), areas.sum() / 2)]
        if not len(sunk := side[heights < usual - 2]):
            continue
        for place in polygons_of(_shadow(sunk)):
            x0, y0, x1, y1 = place.bounds
            short = x1 - x0 <= min(RECESS_MM, length / 2) and y1 - y0 <= min(RECESS_MM, width / 2)
            if short and place.area <= RECESS_MM2 and place.intersection(inner).area > 1:
                found.append(place)
    return found if sum(place.area for place in found) <= RECESSES_SHARE * face.area else []


def _levels(triangles: Array, region: BaseGeometry) -> Array:
    """The heights of these faces at each corner of their parts that lie over the region."""
    levels = []
    parts = shapely.intersection(shapely.make_valid(shapely.polygons(triangles[:, :, :2])), region)
    for triangle, part in zip(triangles, parts, strict=True):
        if part.area > 0.01:
            normal = np.cross(triangle[1] - triangle[0], triangle[2] - triangle[0])
            offsets = shapely.get_coordinates(part) - triangle[0, :2]
            levels.append(triangle[0, 2] - offsets @ normal[:2] / normal[2])
    if not levels:
        raise Unclear("Its thickness could not be measured.")
    return np.concatenate(levels)


def _rounded(shape: BaseGeometry) -> Polygon:
    """To whole millimetres."""
    polygon = Polygon(np.round(shapely.get_coordinates(shape)))
    return polygon if polygon.is_valid else Polygon(shapely.get_coordinates(shape))
