"""What a user can say about an order that its file does not say."""

from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from domain.concrete import ConcreteClass
from domain.curing.mix import SpecimenBasis
from domain.elements.plan import MAX_NOTES
from domain.model import Id
from services.formats.options import FileOptions

MAX_LOOP_NAMES = 200


def loop_key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _name_and_article(text: str) -> str:
    name, _, article = text.rpartition("=")
    if not (name.strip() and 0 < len(article.strip()) <= 100 and text.isprintable()):
        raise ValueError("must be the loop's name in the file and an article, as in LOOP-12=RB12-S235")
    return text


LoopMapping = Annotated[str, StringConstraints(max_length=301), AfterValidator(_name_and_article)]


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
    tilting: bool = Field(
        False, description="The walls are cast on a tilting table, which IFC, PXML and Unitechnik do not say."
    )
    loop: tuple[LoopMapping, ...] = Field(
        (),
        max_length=2 * MAX_LOOP_NAMES,
        description="NAME=ARTICLE: the parts of that name in PXML or Unitechnik are checked as that anchor. "
        "It adds to the plant's own list, and outranks it.",
    )

    @property
    def loop_articles(self) -> dict[str, str]:
        pairs = (text.rpartition("=") for text in self.loop)
        return {loop_key(name): article.strip() for name, _, article in pairs}
