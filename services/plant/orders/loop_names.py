"""The plant's own names for the loops in its drawings, each mapped once to an article."""

from typing import Annotated

from pydantic import Field

from domain.errors import Fault
from domain.model import Id, Label, Model
from services.formats.faults import quoted, refuse
from services.formats.orders.options import MAX_LOOP_NAMES, OrderOptions, loop_key
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.settings import Section
from services.plant.core.tx import Tx


class LoopName(Model):
    name: Annotated[Label, Field(min_length=1)] = Field(
        description="The mounting part's name or article in PXML or Unitechnik, in any letter case."
    )
    article: Id = Field(description="The anchor of the catalogue that is cast in for it.")


class LoopNames(Model):
    loops: tuple[LoopName, ...] = Field((), max_length=MAX_LOOP_NAMES)


LOOP_NAMES = Section("loops", LoopNames)


def change_loop_names(tx: Tx, names: LoopNames) -> LoopNames:
    catalogue, first = current_catalogue(tx), dict[str, int]()
    faults = []
    for index, loop in enumerate(names.loops):
        if first.setdefault(loop_key(loop.name), index) != index:
            faults.append(Fault(f"loops[{index}].name", f"{quoted(loop.name)} is in the list twice"))
        if catalogue.find(loop.article) is None or "=" in loop.article:
            faults.append(
                Fault(f"loops[{index}].article", f"the catalogue has no anchor {quoted(loop.article)}")
            )
    refuse(faults)
    return LOOP_NAMES.write(tx, names)


def with_plants_loops(tx: Tx, options: OrderOptions) -> OrderOptions:
    """The upload's own come last, and so outrank the plant's."""
    known = tuple(f"{loop_key(loop.name)}={loop.article}" for loop in LOOP_NAMES.read(tx).loops)
    return options.model_copy(update={"loop": (*known, *options.loop)}) if known else options
