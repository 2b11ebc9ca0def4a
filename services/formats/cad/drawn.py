"""A piece as CAD has drawn it, in the same terms whichever format it came in. Lengths are in mm."""

import math
from dataclasses import dataclass, field

from domain.elements.face import Point, Ring
from domain.errors import TooLarge

MAX_DRAWN_POINTS = 20_000
MAX_DRAWN_SHAPES = 2_000
"""Of one piece."""
LARGEST_FIGURE = 1e9
_CIRCLE_CORNERS = 16


@dataclass(frozen=True)
class Layer:
    thickness_mm: float
    concrete: str
    density_kg_m3: float
    """0 if it is not given."""


@dataclass(frozen=True)
class MountingPart:
    name: str
    article: str
    at: Point
    """Its own X and Y, which are sometimes its middle and sometimes a corner."""
    shapes: list[Ring]

    @property
    def centre(self) -> Point:
        xs, ys = zip(*([point for shape in self.shapes for point in shape] or [self.at]), strict=True)
        return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


@dataclass
class DrawnPiece:
    """A figure that the file leaves out is 0."""

    order: str
    mark: str
    product_type: str
    count: float = 1
    project: str = ""
    drawing: str = ""
    stated_kg: float = 0
    stated_size_mm: Point = (0, 0)
    stated_thickness_mm: float = 0
    layers: list[Layer] = field(default_factory=list)
    contours: list[Ring] = field(default_factory=list)
    cutouts: list[Ring] = field(default_factory=list)
    parts: list[MountingPart] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)
    """What it has whose meaning is not known for certain, such as 'an arc'."""

    def check_size(self) -> None:
        shapes = [*self.contours, *self.cutouts, *(shape for part in self.parts for shape in part.shapes)]
        if len(shapes) + len(self.parts) > MAX_DRAWN_SHAPES or sum(map(len, shapes)) > MAX_DRAWN_POINTS:
            raise TooLarge(
                f"is over the limit of {MAX_DRAWN_SHAPES:,} shapes or {MAX_DRAWN_POINTS:,} corners",
                field=f"piece '{self.mark[:60]}'",
            )


def circle(x: float, y: float, radius: float) -> Ring:
    """The polygon around it."""
    step = 2 * math.pi / _CIRCLE_CORNERS
    reach = radius / math.cos(step / 2)
    turns = ((corner + 0.5) * step for corner in range(_CIRCLE_CORNERS))
    return tuple((round(x + reach * math.cos(t), 1), round(y + reach * math.sin(t), 1)) for t in turns)
