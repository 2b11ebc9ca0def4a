"""An element's body as triangles, in millimetres and in the building's own axes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import numpy as np
from ifcopenshell.util import unit as units
from numpy.typing import NDArray

from domain.errors import BadInput
from services.formats.ifc.pieces import Element

Array = NDArray[np.float64]
MAX_TRIANGLES = 50_000


@dataclass(frozen=True)
class Mesh:
    triangles: Array
    """By triangle, corner and axis."""

    @property
    def points(self) -> Array:
        return self.triangles.reshape(-1, 3)

    @cached_property
    def normals(self) -> Array:
        """Outward, and as long as twice the triangle's area."""
        first, second, third = self.triangles.transpose(1, 0, 2)
        return np.cross(second - first, third - first).astype(np.float64)

    @cached_property
    def _tetrahedra(self) -> Array:
        """The signed volume between each triangle and the first point."""
        volumes: Array = np.einsum("ij,ij->i", self.triangles[:, 0] - self.points[0], self.normals) / 6
        return volumes

    @property
    def volume_mm3(self) -> float:
        return float(self._tetrahedra.sum())

    @property
    def centre(self) -> Array:
        centres = (self.triangles.sum(axis=1) + self.points[0]) / 4
        centre: Array = self._tetrahedra @ centres / self.volume_mm3
        return centre

    @property
    def is_closed(self) -> bool:
        """The faces of a closed body cancel out; an open one has no true volume."""
        return bool(np.linalg.norm(self.normals.sum(axis=0)) <= 1e-3 * np.abs(self.normals).sum())


class Mesher:
    def __init__(self, model: ifcopenshell.file) -> None:
        if not model.by_type("IfcProject") or units.get_project_unit(model, "LENGTHUNIT") is None:
            raise BadInput("the IFC model declares no unit of length")
        self._settings: Any = ifcopenshell.geom.settings()  # type: ignore[no-untyped-call]
        self._settings.set("use-world-coords", True)

    def mesh(self, element: Element) -> Mesh | None:
        """With its openings cut out. None where the model gives no closed body."""
        try:
            shape: Any = ifcopenshell.geom.create_shape(self._settings, element)
        except (RuntimeError, ifcopenshell.Error):
            return None
        points_mm = np.array(shape.geometry.verts, dtype=np.float64).reshape(-1, 3) * 1000
        triangles = points_mm[np.array(shape.geometry.faces, dtype=int).reshape(-1, 3)]
        if not 0 < len(triangles) <= MAX_TRIANGLES or not np.isfinite(triangles).all():
            return None
        mesh = Mesh(triangles)
        if mesh.volume_mm3 < 0:
            mesh = Mesh(triangles[:, ::-1])
        return mesh if mesh.is_closed and mesh.volume_mm3 > 1 else None
