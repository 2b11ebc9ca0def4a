"""The parts of an order line, and figures whose range shuts out a wrong unit."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from domain.elements.cutting import is_simple
from domain.elements.face import Box, Point, Ring, corners
from domain.handling import STAGES, Stage
from domain.model import Flag, Id, Label, Model, Number, Whole, within
from domain.system_ids import SystemId

MAX_ANCHORS = 8
MAX_OUTLINE_POINTS = 100
MAX_GIVEN_DEVICES = 20


def _listed(value: object) -> object:
    return [value] if isinstance(value, int | float) else value


def one_or_per_stage(what: str) -> WrapValidator:
    """One plain fault, in place of one for each member of the union."""

    def check(value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f"must be {what}, or one for each stage ({', '.join(STAGES)})") from None

    return WrapValidator(check)


Coordinate = Annotated[Number, within(0, 60_000, "mm")]
Position = tuple[Coordinate, Coordinate]
Positions = Annotated[tuple[Position, ...], Field(min_length=1, max_length=MAX_ANCHORS)]
Size = Annotated[Number, within(10, 60_000, "mm")]
Embedment = Annotated[Number, within(100, 5000, "mm")]
LegAngle = Annotated[Number, within(20, 160, "degrees")]
Outline = Annotated[tuple[Position, ...], Field(min_length=3, max_length=MAX_OUTLINE_POINTS)]
Cube = Annotated[Number, Field(ge=1, le=115)]
Strengths = Annotated[Cube | dict[Stage, Cube], one_or_per_stage("a cube strength of 1 to 115 MPa")]
_OUTLINE: TypeAdapter[Ring] = TypeAdapter(Outline)
_BOX_KEYS = ("x_mm", "y_mm", "length_mm", "width_mm")


def _box_round(ring: Ring) -> dict[str, float]:
    xs, ys = zip(*ring, strict=True)
    return dict(zip(_BOX_KEYS, (min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)), strict=True))


class Opening(Model):
    """A hole or notch through the piece: a rectangle placed by its corner nearest the origin, or any shape
    by `outline_mm` alone. It may touch or cross the piece's outline."""

    x_mm: Coordinate
    y_mm: Coordinate
    length_mm: Size
    width_mm: Size
    outline_mm: Outline | None = None
    """Its corners, in the piece's x and y. The four figures above are then the box round them."""

    @classmethod
    def shaped(cls, outline_mm: Sequence[Point]) -> Self:
        return cls.model_validate({"outline_mm": outline_mm})

    @model_validator(mode="before")
    @classmethod
    def _boxed(cls, given: object) -> object:
        if not isinstance(given, dict) or given.get("outline_mm") is None:
            return given
        try:
            ring = _OUTLINE.validate_python(given["outline_mm"], strict=False)
        except ValidationError:
            # The field's own check names the fault.
            return dict.fromkeys(_BOX_KEYS, 10) | given
        return _box_round(ring) | given | {"outline_mm": ring}

    @model_validator(mode="after")
    def _is_one_shape(self) -> Self:
        if self.outline_mm and not is_simple(self.outline_mm):
            raise ValueError("outline_mm must go once round the opening, without crossing or touching itself")
        if self.outline_mm and any(
            abs(getattr(self, key) - mm) > 0.01 for key, mm in _box_round(self.outline_mm).items()
        ):
            raise ValueError("give outline_mm alone, or the corner and size of a rectangle")
        return self

    @property
    def box(self) -> Box:
        return self.x_mm, self.y_mm, self.x_mm + self.length_mm, self.y_mm + self.width_mm

    @property
    def ring(self) -> Ring:
        return self.outline_mm or corners(self.box)


class AnchorZone(Model):
    """The rib, leaf or solid part that takes the anchors. It runs the whole length of the piece."""

    width_mm: Size
    depth_mm: Size
    y_mm: Annotated[tuple[Coordinate, ...], BeforeValidator(_listed), Field(max_length=30)] = ()
    """The centre line of each rib. A wall's or sandwich panel's leaf needs none."""


class LoopOptions(Model):
    """How the plant makes and lifts its own loops."""

    steel: Literal["S235", "S355", "1.4301"] = "S235"
    leg_angles_deg: tuple[LegAngle, LegAngle] | None = None
    """Each leg's angle to the surface; under 90 its top leans towards the hook."""
    pin_mm: Annotated[Number, within(25, 300, "mm")] | None = None
    sleeved: Flag = False
    bond: Literal["poor", "good"] = "poor"
    hooks_behind_bars: Flag = False
    cascade_casting: Flag = False


class PinnedAnchor(Model):
    """An engineer's own choice, which is checked and never replaced."""

    article: Id
    system: SystemId | None = None
    positions_mm: Positions | None = None
    embedment_mm: Embedment | None = None


class GivenDesign(Model):
    """Lifting that someone else designed. Liftgate checks the devices and the strength, not the anchors."""

    reference: Annotated[Label, Field(min_length=1)]
    """Whose design it is, such as a drawing and its revision."""
    points: Annotated[Whole, Field(ge=1, le=MAX_ANCHORS)]
    turning_points: Annotated[Whole, Field(ge=1, le=MAX_ANCHORS)] | None = None
    """For the stage `turn`, if it takes another number: a column is pitched by one."""
    devices: Annotated[tuple[Id, ...], Field(min_length=1, max_length=MAX_GIVEN_DEVICES)]
    """The articles that may take a point."""
    cube_mpa: Strengths
    """One for all stages, or one for each. A stage that is left out cannot be lifted."""
