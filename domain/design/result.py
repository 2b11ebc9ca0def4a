"""A design as it is stored and published. The gate, the pages and the lifting sheet read only this."""

from typing import Literal

from domain.devices.matching import DeviceNeed
from domain.handling import Equipment, Rigging, Stage
from domain.model import Model

DesignStatus = Literal["designed", "no_fit", "needs_input"]


class Check(Model):
    """One rule, with its working. It passes when demand is at most capacity."""

    name: str
    stage: Stage | None = None
    demand: float
    capacity: float
    unit: str
    utilisation: float
    passed: bool
    formula: str
    inputs: dict[str, float | str]
    source: str


class Anchorage(Model):
    """The anchors of a piece. Positions are in the plane of the mould: x along the length, y across."""

    system: str
    article: str
    count: int
    positions_mm: tuple[tuple[float, float], ...]
    face: Literal["top_face", "top_edge"]
    length_mm: float | None = None
    turning_positions_mm: tuple[tuple[float, float], ...] = ()
    diameter_mm: float | None = None
    embedment_mm: float | None = None
    source: str


class StageDesign(Model):
    """What one lift of the piece needs, and the conditions that it was checked for."""

    load_kn: float
    capacity_kn: float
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


class Reinforcement(Model):
    purpose: str
    description: str
    source: str


class Alternative(Model):
    system: str
    article: str
    count: int
    rigging: Rigging
    required_cube_mpa: float
    load_class_kn: float
    cost: float | None = None
    hours_in_mould: float | None = None


class Design(Model):
    mark: str
    status: DesignStatus
    weight_kn: float | None = None
    centre_of_gravity_mm: tuple[float, float] | None = None
    rigging: Rigging | None = None
    anchor: Anchorage | None = None
    stages: dict[Stage, StageDesign] = {}
    checks: tuple[Check, ...] = ()
    reinforcement: tuple[Reinforcement, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    warnings: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    """Why there is no design, and which change would give one."""
    catalogue_version: int = 0
    """The version of the plant's own catalogue that was used; 0 is the built-in one alone."""
