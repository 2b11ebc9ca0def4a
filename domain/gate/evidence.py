"""What is asked of the gate, and all that it may know. Both are stored with each decision."""

from datetime import date

from pydantic import Field

from domain.curing.evidence import CuringEvidence
from domain.design.result import StageDesign
from domain.devices.articles import DeviceArticle
from domain.devices.status import Standing
from domain.handling import Equipment, Rigging, Stage, Thread
from domain.model import Flag, Id, Model, Number


class LiftRequest(Model):
    element: Id = Field(examples=["P-00001"])
    stage: Stage
    devices: tuple[Id, ...] = Field(max_length=64, examples=[["TLL-0181", "TLL-0182"]])
    rigging: Rigging
    sling_angle_deg: Number = Field(ge=0, le=90, description="From the vertical.", examples=[30])
    equipment: Equipment
    pre_use_check: Flag = False
    tilting_table: Flag = False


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


class DeviceEvidence(Model):
    """A scanned serial, as the register has it. `article` is None if it is not registered."""

    serial: str
    article: DeviceArticle | None = None
    thread: Thread | None = None
    standing: Standing = "uninspected"
    next_inspection: date | None = None
    open_lift: str | None = None


class Evidence(Model):
    piece: PieceEvidence
    open_lift: str | None
    """Another approval of the same piece that is still open."""
    devices: tuple[DeviceEvidence, ...]
    time_zone: str
