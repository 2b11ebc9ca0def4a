"""The plant's standing choices for every design."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from domain.anchors.system import StrengthFloor
from domain.elements.body import SITE_STAGES, Body
from domain.elements.order import ElementType
from domain.handling import Stage
from domain.model import Model, Number, within
from domain.system_ids import SystemId

Floor = Annotated[Number, within(3.5, 115, "MPa")]
MAX_SYSTEMS = 1000


def _distinct(given: object) -> object:
    if not isinstance(given, list | tuple):
        return given
    distinct = list({repr(one): one for one in given}.values())
    if len(distinct) > MAX_SYSTEMS:
        raise ValueError(f"may have at most {MAX_SYSTEMS} systems")
    return distinct


class DesignPolicy(Model):
    systems: Annotated[tuple[SystemId, ...], Field(min_length=1), BeforeValidator(_distinct)] = (
        "jenka",
        "terwa-sa-b",
    )
    """The anchor systems that the plant uses, for a line that names none."""
    floor_cube_mpa: Floor = 15.0
    """No piece is lifted below this, whatever its anchors allow."""
    type_floors_cube_mpa: dict[ElementType, Floor] = {}
    """A higher floor for a type, such as the usual transfer strength of one that is prestressed."""
    site_floor_cube_mpa: Floor | None = None
    """A higher floor for turning and lifting on site."""

    def floor(self, piece: Body, stage: Stage) -> StrengthFloor:
        """The highest that the plant and the order set."""
        cube_mpa, why, line = self.floor_cube_mpa, "the plant's floor", piece.line
        for higher_mpa, its_why in (
            (self.type_floors_cube_mpa.get(line.type), "the plant's floor for this type"),
            (stage in SITE_STAGES and self.site_floor_cube_mpa, "the plant's floor for the site"),
            (piece.min_cube_mpa(stage) if line.min_cube_mpa else None, "the order's minimum"),
            (piece.given_cube_mpa(stage) if line.given_design else None, "the given design"),
        ):
            if higher_mpa and higher_mpa > cube_mpa:
                cube_mpa, why = higher_mpa, its_why
        return StrengthFloor(cube_mpa, why)
