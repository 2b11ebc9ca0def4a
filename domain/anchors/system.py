"""What the design asks of an anchor system."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domain.anchors.detailing import Detailing, Reinforcement
from domain.anchors.load_rules import LoadRule, Pull
from domain.anchors.ratings import Anchor, Rating
from domain.checks import Check
from domain.devices.matching import DeviceNeed
from domain.elements.body import Body
from domain.elements.order import ElementType
from domain.elements.room import Room
from domain.elements.surfaces import Surface
from domain.handling import Stage, Thread
from domain.rounding import rounded_apart

HOOK_COUPLING = "loop"
COVER_MM = 20.0
"""Concrete beyond the tip of an anchor, where its maker states no depth."""


@dataclass(slots=True)
class Finding:
    """A check's working, light enough to make for every candidate."""

    name: str
    demand: float
    capacity: float
    unit: str
    formula: str
    inputs: Mapping[str, float | str]
    source: str

    @property
    def passed(self) -> bool:
        return self.demand <= self.capacity + 1e-9

    @property
    def utilisation(self) -> float:
        return self.demand / self.capacity if self.capacity > self.demand / 999 else 999.0 * (self.demand > 0)

    def as_check(self, stage: Stage | None = None, *, advisory: bool = False) -> Check:
        passed = self.passed
        demand, capacity = rounded_apart(self.demand, self.capacity, 3, passed=passed)
        return Check(
            name=self.name,
            stage=stage,
            demand=demand,
            capacity=capacity,
            unit=self.unit,
            utilisation=round(self.utilisation, 3),
            passed=passed,
            formula=self.formula,
            inputs={
                key: given if isinstance(given, str) else round(given, 3) if given else 0.0
                for key, given in self.inputs.items()
            },
            source=self.source,
            advisory=advisory,
        )


class Capacity(NamedTuple):
    kn: float
    formula: str
    inputs: Mapping[str, float | str]


class StrengthFloor(NamedTuple):
    """A strength below which a stage is never released, and whose rule that is."""

    cube_mpa: float
    why: str


@dataclass(frozen=True, slots=True)
class Task:
    """The piece that an anchor is wanted for."""

    piece: Body
    surface: Surface
    detailing: Detailing
    floor_cube_mpa: float
    """The piece is never lifted below this, so a made loop need be no longer than it asks."""
    embedment_mm: float | None = None
    """A made loop's embedment, where it is already fixed."""


class Fitting(ABC):
    """One way of building an anchor into the piece: by one table, or with one embedment."""

    room: Room
    missing: tuple[str, ...] = ()
    """Figures that a check needs and nobody has given. With any, the fitting is not selected."""
    least_cube_mpa: float = 0.0
    """No check passes below this."""
    length_mm: float | None = None
    diameter_mm: float | None = None
    embedment_mm: float | None = None
    conclusive = False
    """Once this fitting has found a place, the anchor's later ones can do no better."""
    needs_b0 = False
    needs_uncracked = False
    room_source = ""
    """Where the distances come from, if not from the rating's table."""

    def __init__(self, anchor: Anchor, rating: Rating, task: Task) -> None:
        self.anchor = anchor
        self.rating = rating
        self.task = task

    @abstractmethod
    def floors(self, stage: Stage) -> Iterator[StrengthFloor]: ...

    @abstractmethod
    def capacity(self, pull: Pull, seat: Room, cube_mpa: float) -> Capacity: ...

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        """Checks beyond load and distances. Stronger concrete must never fail one that weaker passes."""
        yield from ()

    def device_need(self, axial_kn: float, lateral_kn: float | None) -> DeviceNeed:
        return DeviceNeed(
            coupling=self.coupling, thread=self.thread, axial_kn=axial_kn, lateral_kn=lateral_kn
        )

    @property
    def coupling(self) -> str:
        return self.rating.coupling or HOOK_COUPLING

    @property
    def can_be_tried(self) -> bool:
        """Without its load or its length, nothing says that the anchor might do."""
        return not {"axial_kn", "length_mm"}.intersection(self.missing)

    @property
    def in_a_wall(self) -> bool:
        """Rated for slings in the plane of a wall, beam or rib. In a slab a loop is set to its sling."""
        return "wall" in self.task.surface.uses

    @property
    def built_for_sideways_pull(self) -> bool:
        return False

    @property
    def thread(self) -> Thread | None:
        return None

    @property
    def takes_a_hook(self) -> bool:
        """A hook or shackle is matched by its working load, whatever the loop's own load rule."""
        return self.coupling == HOOK_COUPLING

    @abstractmethod
    def reinforcement(self) -> Iterator[Reinforcement]:
        """Everything that is cast in with the anchor, and a made loop's own shape."""

    def warnings(self) -> Iterator[str]:
        yield from ()


class AnchorSystem(ABC):
    """Each module in `systems/` holds one of these, named SYSTEM."""

    rule: LoadRule
    max_angle_deg = 45.0
    types: tuple[ElementType, ...] | None = None
    """The only types of piece that it is made for."""
    turns = True
    turns_sideways = True
    """Turning is checked against the lateral rating too."""
    in_light_concrete = False
    has_russian_check = False
    takes_ratings = False
    """The plant may add articles and figures. Made loops are calculated, and take only price and stock."""

    @abstractmethod
    def anchor(self, system: str, article: str, ratings: Sequence[Rating]) -> Anchor: ...

    @abstractmethod
    def fittings(self, anchor: Anchor, task: Task) -> Iterator[Fitting]:
        """Those for weaker concrete first. None, if the anchor is not made for this use."""

    def offered(self, anchors: Sequence[Anchor], piece: Body) -> Sequence[Anchor]:
        """Those that the design may choose. One that is pinned or cast in is checked regardless."""
        return anchors

    def objections(self, piece: Body) -> Iterator[str]:
        """Why no anchor of the system can serve, whatever its size."""
        line = piece.line
        if self.types and line.type not in self.types:
            yield f"is made only for the types {', '.join(self.types)}"
        if (widest := max(piece.angles_deg.values())) > self.max_angle_deg:
            yield f"allows slings to {self.max_angle_deg:g}° from the vertical, not {widest:g}°"
        for equipment in dict.fromkeys(piece.equipment.values()):
            if equipment not in self.rule.dynamic_factors:
                yield f"gives no dynamic factor for {equipment}"
        if piece.tilted_up and not self.rule.covers_tilting:
            yield "may not tilt a piece up from a flat mould"
        if line.turned_on_site and not self.turns:
            yield "may not turn a piece"
        elif piece.pick and not self.turns_sideways:
            yield "has no rating for the sideways pull of pitching"
        if piece.light and not self.in_light_concrete:
            yield "is not rated in light concrete"
        if line.russian_check and not self.has_russian_check:
            yield "has no check by the Russian norms"
