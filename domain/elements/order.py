"""A production order: what is to be cast, and how it will be handled."""

from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from domain.bolts.request import BoltRequest
from domain.concrete import ConcreteClass, is_light
from domain.elements.cutting import cut, is_simple, opening_faults
from domain.elements.face import Face, Ring, corners, sides
from domain.elements.parts import (
    AnchorZone,
    GivenDesign,
    LoopOptions,
    Opening,
    Outline,
    PinnedAnchor,
    Position,
    Strengths,
    one_or_per_stage,
)
from domain.elements.plan import Planned
from domain.handling import EQUIPMENT, Equipment, Rigging, Stage, Thread
from domain.model import Explanation, Flag, Id, Label, Model, Number, Whole, within
from domain.system_ids import SystemId

MAX_LINES = 20_000
MAX_QUANTITY = 10_000
MAX_PIECES = 100_000
MAX_OPENINGS = 50
MAX_BOLT_GROUPS = 20
MAX_REMARKS = 20
ANCHOR_COUNTS = (1, 2, 3, 4, 6, 8)
DENSITY_KN_M3 = 25.0
DEFAULT_ANGLE_DEG = 30.0

ElementType = Literal[
    "slab", "wall", "beam", "column", "double_tee", "ribbed", "waffle", "hollow_core", "sandwich", "pile",
    "other",
]  # fmt: skip
Mould = Literal["oiled_steel", "smooth_timber", "rough_timber"]
SOLID_TYPES: tuple[ElementType, ...] = ("slab", "wall", "beam", "column", "pile")
UPRIGHT_TYPES: tuple[ElementType, ...] = ("wall", "sandwich")

_Fault = tuple[tuple[str | int, ...], str]
"""The path of the field to mend, and what is wrong with it."""


Angle = Annotated[Number, Field(ge=0, le=60)]
Angles = Annotated[Angle | dict[Stage, Angle], one_or_per_stage("0 to 60 degrees from the vertical")]
Cranes = Annotated[Equipment | dict[Stage, Equipment], one_or_per_stage(f"one of {', '.join(EQUIPMENT)}")]


class OrderLine(Planned):
    """Pieces of one design. Length × width lies on the mould, and thickness is the depth of the pour."""

    mark: Id
    type: ElementType
    quantity: Annotated[Whole, Field(ge=1, le=MAX_QUANTITY)] = 1
    length_mm: Annotated[Number, within(100, 60_000, "mm")]
    width_mm: Annotated[Number, within(50, 20_000, "mm")]
    thickness_mm: Annotated[Number, within(30, 10_000, "mm")]
    outline_mm: Outline | None = None
    openings: Annotated[tuple[Opening, ...], Field(max_length=MAX_OPENINGS)] = ()
    recesses: Annotated[tuple[Opening, ...], Field(max_length=MAX_OPENINGS)] = ()
    """Boxes and rebates that do not go through. Anchors keep clear of them as of openings, and no more."""
    anchor_zone: AnchorZone | None = None

    concrete: ConcreteClass
    concrete_kind: Literal["normal", "light", "fine_a", "fine_b"] = "normal"
    density_kn_m3: Annotated[Number, within(5, 45, "kN/m³")] | None = None
    weight_kn: Annotated[Number, within(0.01, 5000, "kN")] | None = None
    centre_of_gravity_mm: Position | None = None

    mould: Mould = "oiled_steel"
    tilting_table: Flag = False
    contact_area_m2: Annotated[Number, within(0.001, 5000, "m²")] | None = None
    adhesion_multiple: Annotated[Number, within(0.2, 10, "times the weight")] | None = None

    systems: Annotated[tuple[SystemId, ...], Field(min_length=1, max_length=50)] | None = None
    anchor_count: Whole | None = None
    rigging: Rigging | None = None
    sling_angle_deg: Angles = DEFAULT_ANGLE_DEG
    equipment: Cranes | None = None
    thread: Thread = "Rd"
    pinned_anchor: PinnedAnchor | None = None
    given_design: GivenDesign | None = None
    loops: LoopOptions = LoopOptions()

    min_cube_mpa: Strengths | None = None
    crack_free: Flag = False
    turned_on_site: Flag = False
    russian_check: Flag = False
    bolts: Annotated[tuple[BoltRequest, ...], Field(max_length=MAX_BOLT_GROUPS)] = ()
    remarks: Annotated[tuple[Explanation, ...], Field(max_length=MAX_REMARKS)] = ()
    """Shown first among the design's warnings."""
    question: Explanation | None = None
    """An open question about the piece. While it stands, the line is not designed."""

    def face(self) -> Face:
        size_mm = self.length_mm, self.width_mm
        if not self.openings:
            return Face(size_mm, self.outline())
        return cut(size_mm, self.outline(), tuple(opening.ring for opening in self.openings))

    def outline(self) -> Ring:
        """Before any opening is cut from it."""
        if not (outline := self.outline_mm):
            return corners((0, 0, self.length_mm, self.width_mm))
        return tuple(point for point, following in sides(outline) if point != following) or outline

    def solid_weight_kn(self, face: Face) -> float:
        """The weight if the piece is concrete through its whole thickness."""
        return face.area_mm2 * self.thickness_mm / 1e9 * (self.density_kn_m3 or DENSITY_KN_M3)

    def model_post_init(self, _context: object, /) -> None:
        """Not a validator, which would run again when the line is put into an order."""
        _refuse(self, list(_shape_faults(self)))
        _refuse(self, [*_load_faults(self, self.face()), *_zone_faults(self), *_anchor_faults(self)])


class Order(Model):
    id: Id
    revision: Annotated[Whole, Field(ge=1, le=1_000_000)] = 1
    project: Label = ""
    lines: Annotated[tuple[OrderLine, ...], Field(min_length=1, max_length=MAX_LINES)]

    @model_validator(mode="after")
    def _marks_are_unique(self) -> Self:
        first: dict[str, int] = {}
        faults: list[_Fault] = [
            (("lines", index, "mark"), f"{line.mark} is already the mark of lines[{first[line.mark]}]")
            for index, line in enumerate(self.lines)
            if first.setdefault(line.mark, index) != index
        ]
        if (pieces := sum(line.quantity for line in self.lines)) > MAX_PIECES:
            faults.append((("lines",), f"hold {pieces} pieces, and an order may have {MAX_PIECES}"))
        _refuse(self, faults)
        return self


def _refuse(model: Model, faults: list[_Fault]) -> None:
    """Raise faults that involve several fields, each at the field to mend."""
    if faults:
        details = [
            InitErrorDetails(type=PydanticCustomError("order", "{why}", {"why": why}), loc=where, input=None)
            for where, why in faults
        ]
        raise ValidationError.from_exception_data(type(model).__name__, details)


def _shape_faults(line: OrderLine) -> Iterator[_Fault]:
    size_mm, outline = (line.length_mm, line.width_mm), line.outline()
    if line.outline_mm:
        xs, ys = zip(*line.outline_mm, strict=True)
        if max(min(xs), min(ys), abs(max(xs) - line.length_mm), abs(max(ys) - line.width_mm)) > 0.01:
            yield ("outline_mm",), "must reach from 0 to length_mm in x, and from 0 to width_mm in y"
            return
        if not is_simple(outline) or Face(size_mm, outline).area_mm2 < 0.01 * line.length_mm * line.width_mm:
            yield ("outline_mm",), "must go once round the piece, without crossing or touching itself"
            return
    for index, recess in enumerate(line.recesses):
        if recess.x_mm >= line.length_mm or recess.y_mm >= line.width_mm:
            yield ("recesses", index), "lies outside the piece"
    if line.openings:
        for at, why in opening_faults(size_mm, outline, [opening.ring for opening in line.openings]):
            yield ("openings",) if at is None else ("openings", at), why


def _load_faults(line: OrderLine, face: Face) -> Iterator[_Fault]:
    solid_kn = line.solid_weight_kn(face)
    density_is_known = line.density_kn_m3 or not is_light(line.concrete)
    least = 0.6 if line.type in SOLID_TYPES and density_is_known else 0.15
    if line.weight_kn and not line.question and not least <= line.weight_kn / solid_kn <= 1.3:
        yield (
            ("weight_kn",),
            f"{line.weight_kn:g} kN is outside {least:g} to 1.3 times the {solid_kn:.1f} kN of the piece's "
            "volume: check the unit (1 t is 10 kN) and the dimensions",
        )
    if line.concrete_kind == "light" and line.density_kn_m3 is None:
        yield ("density_kn_m3",), "is required for light concrete"
    if line.contact_area_m2 is not None:
        surface_m2 = 2 * (face.area_mm2 + (line.length_mm + line.width_mm) * line.thickness_mm) / 1e6
        if line.contact_area_m2 > 5 * surface_m2:
            yield ("contact_area_m2",), f"is far more than the piece's {surface_m2:.1f} m²: check the unit"
        if line.adhesion_multiple is not None:
            yield ("adhesion_multiple",), "cannot be given together with contact_area_m2"
    if (centre := line.centre_of_gravity_mm) and not line.question:
        sizes = (line.length_mm, line.width_mm)
        if not all(0.1 * size <= at <= 0.9 * size for at, size in zip(centre, sizes, strict=True)):
            yield ("centre_of_gravity_mm",), "lies outside the piece or at its very edge: check the unit"


def _zone_faults(line: OrderLine) -> Iterator[_Fault]:
    if (zone := line.anchor_zone) is None:
        return
    upright = line.type in UPRIGHT_TYPES
    across, deep = ("thickness_mm", "width_mm") if upright else ("width_mm", "thickness_mm")
    if zone.width_mm > getattr(line, across):
        yield ("anchor_zone", "width_mm"), f"is more than the piece's {across}"
    if zone.depth_mm > getattr(line, deep):
        yield ("anchor_zone", "depth_mm"), f"is more than the piece's {deep}"
    if upright:
        return
    for index, y in enumerate(zone.y_mm):
        if not zone.width_mm / 2 <= y <= line.width_mm - zone.width_mm / 2:
            yield ("anchor_zone", "y_mm", index), "puts the rib outside the piece: give its centre line"
    if any(abs(a - b) < zone.width_mm for a, b in combinations(zone.y_mm, 2)):
        yield ("anchor_zone", "y_mm"), "has ribs that overlap"


def _anchor_faults(line: OrderLine) -> Iterator[_Fault]:
    counts = ", ".join(map(str, ANCHOR_COUNTS))
    if line.anchor_count is not None and line.anchor_count not in ANCHOR_COUNTS:
        yield ("anchor_count",), f"must be one of {counts}"
    if line.given_design and line.given_design.cube_mpa == {}:
        yield ("given_design", "cube_mpa"), "must give the strength for at least one stage"
    if line.given_design and line.pinned_anchor:
        yield ("given_design",), "cannot be given together with pinned_anchor"
    if len(set(line.piece_ids)) < len(line.piece_ids) or len(line.piece_ids) > line.quantity:
        yield ("piece_ids",), f"must all differ, with at most one for each piece ({line.quantity})"
    if line.given_design and line.anchor_count not in (None, line.given_design.points):
        yield ("anchor_count",), f"differs from the {line.given_design.points} points of the given design"
    if line.pinned_anchor and (positions := line.pinned_anchor.positions_mm):
        where = ("pinned_anchor", "positions_mm")
        if len(positions) not in ANCHOR_COUNTS or line.anchor_count not in (None, len(positions)):
            yield where, f"must hold one position for each anchor ({line.anchor_count or counts})"
        for index, (x, y) in enumerate(positions):
            if x > line.length_mm or y > line.width_mm:
                yield (*where, index), "lies outside the piece"
