"""An anchor as a catalogue holds it. A figure that the source lacks is None, and is never assumed."""

import csv
from dataclasses import dataclass
from importlib.resources import files
from typing import Annotated

from domain.elements.room import Use
from domain.model import Id, Label, Model, Number, within

Kilonewtons = Annotated[Number, within(1, 500, "kN")]
Millimetres = Annotated[Number, within(20, 5000, "mm")]


class Figures(Model):
    """What a maker's table says of one anchor, in one use, at one strength."""

    use: Use | None = None
    cube_mpa: Annotated[Number, within(10, 115, "MPa")] | None = None
    axial_kn: Kilonewtons | None = None
    angled_kn: Kilonewtons | None = None
    """With the sling past 30°, where the maker reduces the load there."""
    lateral_kn: Kilonewtons | None = None
    max_angle_deg: Annotated[Number, within(0, 60, "degrees")] | None = None
    length_mm: Millimetres | None = None
    thickness_mm: Millimetres | None = None
    """The least thickness: along the anchor in a slab, across it in a wall or beam."""
    height_mm: Millimetres | None = None
    """The least height of a beam or lintel."""
    edge_mm: Millimetres | None = None
    """The least distance to any edge of a slab, or to the end of a wall or beam."""
    spacing_mm: Millimetres | None = None
    tilt_thickness_mm: Millimetres | None = None
    tilt_spacing_mm: Millimetres | None = None
    coupling: Id | None = None
    mesh: Label | None = None
    anchorage_bar: Label | None = None
    angled_bar: Label | None = None
    lateral_bar: Label | None = None


class Rating(Figures):
    details: dict[str, str] = {}
    """Columns that only the anchor's own system reads."""
    source: str

    def __hash__(self) -> int:
        return hash((self.source, self.use, self.cube_mpa, self.axial_kn, self.length_mm, self.coupling))

    def detail(self, column: str) -> float:
        """A number among the details; 0 where the cell is empty."""
        return float(self.details.get(column, 0))


@dataclass(frozen=True, slots=True)
class Anchor:
    system: str
    article: str
    ratings: tuple[Rating, ...]
    """By rising strength."""
    load_class_kn: float
    most_axial_kn: float
    most_lateral_kn: float
    least_sections: tuple[tuple[Use, float, float], ...] = (("slab", 0, 0), ("wall", 0, 0))
    """Depth and width by use. No check passes above the loads or below these, so hopeless candidates
    are not worked through."""
    price: float | None = None
    stock: int | None = None

    def might_fit(self, uses: tuple[Use, ...], depth_mm: float, across_mm: float) -> bool:
        for use, least_depth_mm, least_across_mm in self.least_sections:
            if use in uses and least_depth_mm <= depth_mm and least_across_mm <= across_mm:
                return True
        return False

    @property
    def preference(self) -> tuple[bool, float, bool, float]:
        """Priced before unpriced; then the cheaper, the one with no added bar, the shorter."""
        first = self.ratings[0]
        cost = self.load_class_kn if self.price is None else self.price
        return self.price is None, cost, first.anchorage_bar is not None, first.length_mm or 0


def read_table(name: str) -> list[dict[str, str]]:
    """The rows of a file in `data/`, without their empty cells."""
    text = files(__package__).joinpath("data", f"{name}.csv").read_text(encoding="utf-8")
    return [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(text.splitlines())]


def built_in_ratings(system: str) -> dict[str, list[Rating]]:
    ratings: dict[str, list[Rating]] = {}
    for row in read_table(system):
        article = row.pop("article")
        figures = {key: row.pop(key) for key in Rating.model_fields if key in row}
        ratings.setdefault(article, []).append(
            Rating.model_validate({**figures, "details": row}, strict=False)
        )
    return ratings
