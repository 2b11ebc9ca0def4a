"""How a body lies in its mould. Exporters call a wall or a pile a beam, so the shape has its say."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from domain.elements.order import ElementType
from services.formats.ifc.meshes import Array, Mesh
from services.formats.ifc.pieces import Element
from services.formats.orders.drafts import Unclear

WALL_RATIO = 4
"""A standing member whose length is more than this times its thickness is a wall (EN 1992-1-1, 5.3.1)."""
_PILE = re.compile(r"(?<![a-z])pile|paalu|pfahl|paal|påle|сва[яи]", re.I)
_PANEL = re.compile(r"wall|panel|sein[äa]|wand|vägg|стен|панел", re.I)


@dataclass(frozen=True)
class Lying:
    type: ElementType
    axes: Array
    """Rows for the length, the width and the depth of the pour, in the building's axes."""


def plan_axes(mesh: Mesh) -> Array:
    """Along the longer side of the body's plan, across it, and up."""
    plan = shapely.multipoints(mesh.points[:, :2] - mesh.points[0, :2])
    corners = shapely.get_coordinates(shapely.oriented_envelope(plan))
    side = max(corners[1] - corners[0], corners[2] - corners[1], key=lambda side: float(np.hypot(*side)))
    x, y = side / np.hypot(*side)
    return np.array([[x, y, 0], [-y, x, 0], [0, 0, 1]])


def how_it_lies(mesh: Mesh, roles: list[Element]) -> Lying:
    """`roles` are the piece and its main part."""
    along, across, up = axes = _own_axes(mesh)
    length, breadth, height = np.ptp(mesh.points @ axes.T, axis=0)
    names = " ".join(f"{element.Name or ''} {element.ObjectType or ''}" for element in roles)

    def called(*kinds: str) -> bool:
        return any(element.is_a(kind) for element in roles for kind in kinds)

    is_pile = called("IfcPile") or _PILE.search(names) is not None
    if called("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight"):
        raise Unclear("It is a stair or ramp, and the model does not show how it is cast.")
    # A deep beam is cast upright as often as flat, so one that is only called a beam must be deeper still.
    least_height = breadth * (
        WALL_RATIO if _PANEL.search(names) or not called("IfcBeam") else 1.5 * WALL_RATIO
    )
    is_upright_plate = length > WALL_RATIO * breadth and height > least_height
    if is_upright_plate or (called("IfcWall") and breadth < min(length, height)):
        return Lying("wall", np.array([along, up, across]))
    if height > 2 * length:
        if length - breadth > 2:
            raise Unclear("It is not square, and the model does not show on which side it is cast.")
        return Lying("pile" if is_pile else "column", np.array([up, along, across]))
    if not called("IfcWall", "IfcColumn"):
        if height <= breadth / 3 or (called("IfcSlab") and height < breadth):
            return Lying("slab", axes)
        is_bar = called("IfcBeam", "IfcPile") or length >= 3 * max(breadth, height)
        if is_bar and height <= 4 * breadth and length >= 2 * height:
            return Lying("pile" if called("IfcPile") else "beam", axes)
    raise Unclear(
        "Its shape is not that of a slab, wall, beam or column, so its casting position is unknown."
    )


def _own_axes(mesh: Mesh) -> Array:
    """Those of its plan, unless it leans: a raked pile or a roof slab fills the box of its own faces."""
    upright = plan_axes(mesh)
    areas = np.linalg.norm(mesh.normals, axis=1)
    normals = mesh.normals / np.maximum(areas, 1e-9)[:, None]
    first = normals[areas.argmax()]
    square = np.abs(normals @ first) < 1e-4
    if not (areas * square).any():
        return upright
    second = normals[(areas * square).argmax()]
    own = np.array([first, second, np.cross(first, second)])
    sizes = np.ptp(mesh.points @ own.T, axis=0)
    if sizes.prod() > min(0.9 * np.ptp(mesh.points @ upright.T, axis=0).prod(), mesh.volume_mm3 / 0.8):
        return upright
    steepest = int(np.abs(own[:, 2]).argmax())
    up = own[steepest] * np.sign(own[steepest, 2])
    along = own[max({0, 1, 2} - {steepest}, key=lambda axis: sizes[axis])]
    return np.array([along, np.cross(up, along), up])
