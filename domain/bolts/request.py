"""What a bolted connection must carry, and the concrete that its bolts are cast in. Loads are factored."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from domain.bolts.catalogue import Code, Family, Length, bolts
from domain.concrete import ConcreteClass
from domain.model import Flag, Label, Model, Number, Whole, within

Force = Annotated[Number, within(0, 20_000, "kN")]


def _known_bolt(text: str) -> str:
    parts = re.fullmatch(r"([A-Z]+)(\d+)([LP])", re.sub(r"[\s/]", "", text).upper())
    if parts is None or (article := " ".join(parts.groups())) not in bolts():
        raise ValueError(f"must be one of {', '.join(sorted(bolts()))}")
    return article


class Erection(Model):
    """A column that stands on its bolts, in two equal rows, before the joint is grouted."""

    weight_kn: Annotated[Number, within(0.1, 20_000, "kN")]
    moment_knm: Annotated[Number, within(0, 20_000, "kNm")]
    shear_kn: Force
    column_mm: Annotated[Number, within(150, 5000, "mm")]
    """The column's side in the direction of the moment."""
    bolt_edge_mm: Annotated[Number, within(20, 1000, "mm")]
    """From the column's face to the bolts."""
    plate_mm: Annotated[Number, within(5, 200, "mm")]
    joint_mm: Annotated[Number, within(10, 500, "mm")] | None = None

    @model_validator(mode="after")
    def _rows_are_apart(self) -> Self:
        if self.column_mm - 2 * self.bolt_edge_mm < 20:
            raise ValueError("bolt_edge_mm leaves no distance between the two rows of bolts")
        return self


class BoltRequest(Model):
    code: Code
    count: Annotated[Whole, Field(ge=1, le=100)] = 4
    tension_kn: Force = 0.0
    """On the most loaded bolt, as are compression and shear."""
    compression_kn: Force = 0.0
    shear_kn: Force = 0.0
    erection: Erection | None = None

    concrete: ConcreteClass
    """Of the base, which for a column is not the column's own."""
    edge_mm: Annotated[Number, within(20, 60_000, "mm")]
    thickness_mm: Annotated[Number, within(50, 60_000, "mm")]
    edge_reinforced: Flag = False
    """The edge has bars that take the bolts' shear."""
    cone_reinforced: Flag = False
    """Bars anchor the concrete cone of a short bolt."""

    family: Family | None = None
    length: Length | None = None
    article: Annotated[Label, AfterValidator(_known_bolt)] | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not (self.tension_kn or self.compression_kn or self.shear_kn or self.erection):
            raise ValueError("needs a load: tension_kn, compression_kn, shear_kn or erection")
        if self.erection and (self.count < 4 or self.count % 2):
            raise ValueError("count must be even and at least 4 for the erection check")
        if self.article and (self.family or self.length):
            raise ValueError("article already says the family and the length: leave those out")
        return self
