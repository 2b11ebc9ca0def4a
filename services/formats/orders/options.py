"""What a user can say about an order that its file does not say."""

from typing import Annotated

from pydantic import Field

from domain.concrete import ConcreteClass
from domain.curing.mix import SpecimenBasis
from domain.elements.plan import MAX_NOTES
from domain.model import Id
from services.formats.options import FileOptions


class OrderOptions(FileOptions):
    id: Id | None = Field(
        None, description="The order's id; by default the one in the file, or the file's name."
    )
    revision: Annotated[int, Field(ge=1, le=1_000_000)] | None = Field(
        None, description="By default the one in the file, or 1."
    )
    concrete: ConcreteClass | None = Field(
        None, description="The class of each piece that the file gives none."
    )
    note: tuple[Id, ...] = Field(
        (), max_length=MAX_NOTES, description="Columns to keep as notes, which are shown and never checked."
    )
    basis: SpecimenBasis | None = Field(
        None,
        description="Of the strengths that an IFC model demands; by default cylinder, the stricter reading.",
    )
