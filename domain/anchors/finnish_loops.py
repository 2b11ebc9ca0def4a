"""What round-bar and strand loops have in common (Betoniteollisuus 2014, chapters 2 and 3)."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from math import cos, radians, sin

from domain.anchors.finnish_guide import seventy_percent
from domain.anchors.load_rules import Pull
from domain.anchors.ratings import Anchor
from domain.anchors.system import Capacity, Finding, Fitting, StrengthFloor, Task
from domain.elements.body import SITE_STAGES
from domain.elements.room import Room
from domain.handling import Stage
from domain.strength import Strength, interpolate

COLUMNS = {mpa: Strength(mpa, "cylinder").cube_mpa for mpa in (12, 16, 20, 25, 30, 35, 40, 45, 50)}
"""The cylinder strengths that head tables 6 and 8, and their cube strengths."""
TYPE_TABLES_TO_DEG = 45.0
DISTANCES_SOURCE = "Betoniteollisuus 2014, chapter 3; end distance and spacing keep the legs covered"

Anchorages = Mapping[float, float]
"""The length that a leg needs in mm, by rising cube strength."""


def leg_factor(leg_angles_deg: tuple[float, float], sling_angle_deg: float) -> float:
    """sin a1 + η·sin a2 (2.4.3), where a1 is the leg nearer the pull."""
    near, far = sorted(leg_angles_deg, key=lambda leg: abs(leg - (90 - sling_angle_deg)))
    return sin(radians(near)) + _far_leg_share(leg_angles_deg, sling_angle_deg) * sin(radians(far))


def sling_factor(leg_angles_deg: tuple[float, float], sling_angle_deg: float) -> float:
    """(1 + η)·cos β. The legs bend towards the sling, whose force cannot exceed theirs together."""
    return (1 + _far_leg_share(leg_angles_deg, sling_angle_deg)) * cos(radians(sling_angle_deg))


def _far_leg_share(leg_angles_deg: tuple[float, float], sling_angle_deg: float) -> float:
    """η, by the pull's angle to the loop's axis."""
    lift_angle_deg = abs(90 - sling_angle_deg - sum(leg_angles_deg) / 2)
    return 0.0 if lift_angle_deg > 45 else interpolate(((30, 1), (45, 0.5)), lift_angle_deg)


def embedments(anchorages: Anchorages, task: Task) -> Iterator[float]:
    """From the length that the weakest concrete ever lifted needs, down to that of the piece's class."""
    if task.embedment_mm is not None:
        yield task.embedment_mm
        return
    first = max((cube for cube in anchorages if cube <= task.floor_cube_mpa), default=0)
    for cube, length_mm in anchorages.items():
        if cube >= first and (length_mm < task.surface.depth_mm or cube >= task.piece.class_cube_mpa):
            yield length_mm
        if cube >= task.piece.class_cube_mpa:
            return
    yield min(anchorages.values())


class FinnishLoop(Fitting):
    conclusive = True
    room_source = DISTANCES_SOURCE
    anchorage_source: str

    def __init__(self, anchor: Anchor, task: Task, anchorages: Anchorages, embedment_mm: float) -> None:
        super().__init__(anchor, anchor.ratings[0], task)
        self.anchorages = anchorages
        self.embedment_mm = self.length_mm = self.leg_mm = embedment_mm
        self.diameter_mm = self.bar_mm = self.rating.detail("bar_mm")
        self.least_cube_mpa = next((cube for cube, mm in anchorages.items() if mm <= embedment_mm), 0.0)
        self.legs_deg = task.detailing.loops.leg_angles_deg
        if task.detailing.angle_deg > TYPE_TABLES_TO_DEG and not self.legs_deg:
            self.missing = ("loops.leg_angles_deg",)

    @abstractmethod
    def leg(self, seat: Room) -> Capacity:
        """The design strength of one leg."""

    @abstractmethod
    def type_factor(self) -> float:
        """What the loop lifts over what one leg holds, as it stands behind the guide's type tables."""

    def reach_mm(self, type_leg_deg: float) -> float:
        """How far a leg's foot lies from the loop, along the piece."""
        return max(abs(cos(radians(leg))) for leg in self.legs_deg or (type_leg_deg,)) * self.leg_mm

    def floors(self, stage: Stage) -> Iterator[StrengthFloor]:
        yield StrengthFloor(COLUMNS[12], "the weakest concrete in the anchorage table")
        if stage in SITE_STAGES:
            yield seventy_percent(self.task.piece)

    def capacity(self, pull: Pull, seat: Room, cube_mpa: float) -> Capacity:
        leg = self.leg(seat)
        if not self.legs_deg:
            factor, named = self.type_factor(), ""
        else:
            # A steeper sling than designed is allowed, and may suit leaning legs less.
            angles = (*range(int(pull.angle_deg) + 1), pull.angle_deg)
            factor = min(
                rule(self.legs_deg, angle) for rule in (leg_factor, sling_factor) for angle in angles
            )
            named = "; f = min(sin a1 + η·sin a2, (1 + η)·cos β)"
            if self.task.detailing.lateral:
                factor = min(factor, self.type_factor())
        return Capacity(factor * leg.kn, f"f·{leg.formula}{named}", {"f": factor, **leg.inputs})

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        column = max((cube for cube in self.anchorages if cube <= cube_mpa), default=COLUMNS[12])
        yield Finding(
            "Anchorage length",
            self.anchorages[column],
            self.leg_mm,
            "mm",
            "length for the strength column ≤ embedment",
            {"cube": cube_mpa, "column (cube)": column},
            self.anchorage_source,
        )

    def legs_in_words(self, by_default: str) -> str:
        if not self.legs_deg:
            return by_default
        return f"legs at {self.legs_deg[0]:g}° and {self.legs_deg[1]:g}° to the surface"
