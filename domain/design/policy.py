"""The plant's standing choices for every design."""

from typing import Annotated

from pydantic import Field

from domain.model import Model, Number, within
from domain.system_ids import SystemId


class DesignPolicy(Model):
    systems: Annotated[tuple[SystemId, ...], Field(min_length=1)] = ("jenka", "terwa-sa-b")
    """The anchor systems that the plant uses, for a line that names none."""
    floor_cube_mpa: Annotated[Number, within(3.5, 115, "MPa")] = 15.0
    """No piece is lifted below this, whatever its anchors allow."""
