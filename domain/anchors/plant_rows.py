"""A row of the plant's own catalogue."""

from typing import Annotated, Literal

from pydantic import Field

from domain.anchors.own_systems import LoadRuleName
from domain.anchors.ratings import Figures
from domain.devices.articles import DeviceKind
from domain.model import Flag, Id, Label, Model, Number, Positive, Whole, within
from domain.system_ids import SystemId

MAX_ROWS = 10_000
DEVICE_COLUMNS = (
    "device_kind", "fits", "threaded", "pin_mm", "limit_name", "limit_label", "limit_at_least",
    "limit_at_most",
)  # fmt: skip


class _Naming(Model):
    kind: Literal["anchor", "device"] | None = None
    """Needed only where neither the article nor `device_kind` tells."""
    system: SystemId | None = None
    article: Id
    load_rule: LoadRuleName | None = None
    """Of a system of the plant's own: the rule that the maker's ratings were published with."""


class CatalogueRow(Figures, _Naming):
    """One anchor in one use at one strength, or a device, or only a price, a stock or a missing figure.

    An empty cell leaves what is already known.
    """

    price: Annotated[Number, Field(ge=0, le=1e9)] | None = None
    stock: Annotated[Whole, Field(ge=0, le=10**9)] | None = None
    device_kind: DeviceKind | None = None
    fits: Label | None = None
    """The couplings that a device takes, separated by spaces."""
    threaded: Flag | None = None
    pin_mm: Annotated[Number, within(5, 300, "mm")] | None = None
    limit_name: Id | None = None
    limit_label: Label | None = None
    limit_at_least: Positive | None = None
    limit_at_most: Positive | None = None
    source: Label | None = None

    def figures(self) -> dict[str, float | str]:
        """The figures given, without the use and the strength that they are given for."""
        named = (name for name in Figures.model_fields if name not in ("use", "cube_mpa"))
        return {name: given for name in named if (given := getattr(self, name)) is not None}


class RowFault(Exception):
    """What is wrong with one cell of the row in hand."""

    def __init__(self, column: str, message: str) -> None:
        self.column = column
        self.message = message


def same_unit(column: str, given: object, known: object) -> None:
    """A newer data sheet changes a figure a little. A change by more than three times is another unit."""
    if isinstance(given, float) and isinstance(known, float) and not known / 3 <= given <= known * 3:
        raise RowFault(column, f"{given:g} is far from the catalogue's {known:g}: check the unit")
