"""A design as it is stored and published. The gate, the pages and the lifting sheet read only this."""

from typing import Literal

from pydantic import Field

from domain.anchors.detailing import Detailing, Reinforcement
from domain.bolts.result import BoltDesign
from domain.checks import Check, Result
from domain.devices.matching import DeviceNeed
from domain.elements.body import Pick
from domain.handling import Equipment, Rigging, Stage
from domain.model import Instant

DesignStatus = Literal["designed", "no_fit", "needs_input"]

DESIGN_RULES_VERSION = 2
"""Raised whenever a rule becomes stricter, so that stored designs are checked again."""
GIVEN = "given"
"""The system of anchors that someone else designed."""


def _unset(value: object) -> bool:
    """Anchors are compared as they are stored, so a newer field is left out where it says nothing."""
    return not value


class Acceptance(Result):
    """An engineer's word that a given design holds for one line, as the line then was."""

    by: str
    at: Instant
    line_digest: str


class Given(Result):
    """Whose design the lifting points are. Liftgate has not checked them."""

    reference: str
    accepted: Acceptance
    least_weight_kn: float = 0.0
    least_cube_mpa: dict[Stage, float] = {}
    needs_b0: bool = False
    """These three are what a cast piece needed before, which a given design never lowers."""


class Anchorage(Result):
    """The anchors of a piece. Positions are in the plane of the mould: x along the length, y across."""

    system: str
    article: str
    count: int
    """Without those for turning."""
    positions_mm: tuple[tuple[float, float], ...]
    face: Literal["top_face", "top_edge"]
    length_mm: float | None = None
    turning_positions_mm: tuple[tuple[float, float], ...] = ()
    diameter_mm: float | None = None
    embedment_mm: float | None = None
    detailing: Detailing | None = None
    cast_with: tuple[str, ...] | None = None
    """The reinforcement that goes in with them. A later check may count on no other."""
    source: str
    pitched_by: Pick | None = Field(default=None, exclude_if=_unset)
    """Where the one anchor for pitching a column or pile is. It is the only turning position."""
    cross_spreader: bool = Field(default=False, exclude_if=_unset)
    """Leaning slings would pull the anchors sideways, so they are built in for vertical ones."""
    given: Given | None = Field(default=None, exclude_if=_unset)
    """Only with a given design. The system is then `given`, and the positions are not known."""


class StageDesign(Result):
    """What one lift of the piece needs, and the conditions that it was checked for."""

    load_kn: float
    capacity_kn: float
    """0 with a given design, whose anchors are not known."""
    load_working: str | None = None
    """With a given design, how the load was found. Otherwise the checks show it."""
    required_cube_mpa: float
    governed_by: str
    needs_b0: bool = False
    """The required strength is a B0, which takes a wider margin."""
    sling_angle_deg: float
    equipment: Equipment
    equipment_allowed: tuple[Equipment, ...]
    """Every crane or vehicle whose dynamic factor is no higher than the one designed for."""
    tilting_table: bool = False
    device_count: int
    device_need: DeviceNeed
    devices: tuple[str, ...]
    rigging: Rigging | None = None
    """Only where the stage does not use the design's: a column is pitched on one sling."""
    hook_kn: float | None = None
    """What the hook carries, with the mould's adhesion and without a dynamic factor."""
    handling_stress_mpa: float | None = None
    tensile_strength_mpa: float | None = None
    """The piece's own bending stress in this lift, and fctd at the required strength."""

    def demands_as_much_as(self, other: "StageDesign") -> bool:
        ours, theirs = self.device_need, other.device_need
        return (
            self.required_cube_mpa >= other.required_cube_mpa
            and (self.needs_b0 or not other.needs_b0)
            and self.sling_angle_deg <= other.sling_angle_deg
            and (self.hook_kn is None or self.hook_kn >= (other.hook_kn or 0))
            and set(ours.articles) <= set(theirs.articles)
            and ours.coupling == theirs.coupling
            and ours.axial_kn >= theirs.axial_kn
            and (ours.lateral_kn or 0) >= (theirs.lateral_kn or 0)
            and (ours.min_pin_mm or 0) >= (theirs.min_pin_mm or 0)
        )


class Alternative(Result):
    system: str
    article: str
    count: int
    rigging: Rigging
    required_cube_mpa: float
    needs_b0: bool = False
    load_class_kn: float
    cost: float | None = None
    """Of all the anchors of one piece, at the plant's prices."""
    hours_in_mould: float | None = None


class Design(Result):
    mark: str
    status: DesignStatus
    weight_kn: float | None = None
    centre_of_gravity_mm: tuple[float, float] | None = None
    rigging: Rigging | None = None
    anchor: Anchorage | None = None
    load_class_kn: float | None = None
    cost: float | None = None
    """These two as in an alternative."""
    stages: dict[Stage, StageDesign] = {}
    checks: tuple[Check, ...] = ()
    reinforcement: tuple[Reinforcement, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    bolts: tuple[BoltDesign, ...] = ()
    warnings: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    """Simpler rigging that was tried and passes at a later stage. The gate does not allow it."""
    reasons: tuple[str, ...] = ()
    """Why there is no design, and which change would give one."""
    catalogue_version: int = 0
    """The version of the plant's own catalogue that was used; 0 is the built-in one alone."""
    rules_version: int = 1
    """The version of Liftgate's design rules that was used."""

    @property
    def needs_attention(self) -> bool:
        """Bolts that do not fit need an engineer too, though they have no bearing on a lift."""
        return self.status != "designed" or any(bolts.status != "designed" for bolts in self.bolts)

    def demands_as_much_as(self, other: "Design") -> bool:
        """Whether a lift that meets this design's rigging, strengths and devices meets the other's."""
        return (self.rigging == "equalised" or other.rigging != "equalised") and all(
            stage in self.stages and self.stages[stage].demands_as_much_as(needs)
            for stage, needs in other.stages.items()
        )
