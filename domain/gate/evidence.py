"""What is asked of the gate, and all that it may know. Both are stored with each decision."""

from datetime import date, datetime
from typing import Self

from pydantic import ConfigDict, Field, model_validator

from domain.curing.evidence import CuringEvidence
from domain.design.result import StageDesign
from domain.devices.articles import DeviceArticle
from domain.devices.status import Standing
from domain.doubts.doubt import Doubted
from domain.gate.version import FIRST_RULES
from domain.handling import Equipment, Rigging, Stage, Thread
from domain.model import Flag, Id, Model, Number

MOST_DEVICES = 64


class LiftRequest(Model):
    """Names either `devices` or a `rig`. Once stored, its `devices` are the rig's members."""

    model_config = ConfigDict(json_schema_serialization_defaults_required=True)

    element: Id = Field(examples=["P-00001"])
    stage: Stage
    devices: tuple[Id, ...] = Field(default=(), max_length=MOST_DEVICES, examples=[["TLL-0181", "TLL-0182"]])
    rig: Id | None = Field(default=None, examples=[None], exclude_if=lambda rig: rig is None)
    rigging: Rigging
    sling_angle_deg: Number = Field(ge=0, le=90, description="From the vertical.", examples=[30])
    equipment: Equipment
    pre_use_check: Flag = False
    tilting_table: Flag = False

    @model_validator(mode="after")
    def _names_its_gear(self) -> Self:
        if self.rig is None and "devices" not in self.model_fields_set:
            raise ValueError("give devices, or a rig")
        return self


class PieceEvidence(Model):
    """The piece, for one stage."""

    design_id: str | None
    stage_design: StageDesign | None
    """None unless the piece has a passing design with this stage in it."""
    rigging: Rigging | None
    design_faults: tuple[str, ...]
    """Why there is no stage design."""
    pour_id: str | None
    anchors_confirmed: bool
    recorded_anchors_fail: bool
    curing: CuringEvidence | None
    holds: tuple[str, ...]
    demoulded: bool
    scrapped: bool = False
    design_awaited: str | None = None
    """Why its design does not count for the moment."""
    fixed_bed: str | None = None
    """Its bed, if the lift needs a tilting table and that bed is known not to tilt."""
    doubted: Doubted | None = None
    """`curing` is without what these doubts withhold."""
    whole_lift_kn: float | None = None
    """The weight, with the mould's adhesion at demoulding."""


class DeviceEvidence(Model):
    """A scanned serial, as the register has it. `article` is None if it is not registered."""

    serial: str
    article: DeviceArticle | None = None
    thread: Thread | None = None
    standing: Standing = "uninspected"
    next_inspection: date | None = None
    open_lift: str | None = None


class RigEvidence(Model):
    """The rig that was named, as it is made up now. It has no members if there is no such rig in use."""

    id: str
    members: tuple[str, ...] = ()


class Evidence(Model):
    piece: PieceEvidence
    open_lift: str | None
    """Another approval of the same piece that is still open."""
    devices: tuple[DeviceEvidence, ...]
    time_zone: str
    rig: RigEvidence | None = None
    rig_required: bool = False
    recorded_time: datetime | None = None
    """The latest time that the record has seen."""
    rules_version: int = FIRST_RULES
