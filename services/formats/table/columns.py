"""The columns that a table may have, and which heading means which."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal, NamedTuple

from services.formats.table.cells import Row, as_text
from services.formats.table.units import Units, squash, units_of

Kind = Literal["text", "number", "whole", "flag", "date", "any"]
"""With `any` the cell is passed on as it is."""


@dataclass(frozen=True)
class Column:
    """A key that ends in a unit (`length_mm`) also answers to `Length (m)`, and is converted."""

    key: str
    kind: Kind = "text"
    aliases: tuple[str, ...] = ()
    """Other names, without a unit. With '' among them, a unit alone will do."""
    required: bool = False
    units: Units | None = None
    """For a key whose ending does not tell them."""
    choices: tuple[str, ...] = ()
    """Text is matched to these in any letter case and spacing; other text is left for the model to refuse."""
    small: bool = False
    """The values never reach a thousand, so 23,994 has a decimal comma."""

    @property
    def known_units(self) -> Units | None:
        return self.units or units_of(self.key)[1]


class Match(NamedTuple):
    column: Column
    factor: float | None
    """Of the unit that the heading names, if it names one."""


class Headings:
    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        self._required = {column.key for column in columns if column.required}
        self._known = {name: match for column in columns for name, match in _spellings(column)}
        self._known |= {
            squash(column.key): dict(_spellings(column))[squash(column.key)] for column in columns
        }

    def match(self, heading: str) -> Match | None:
        return self._known.get(squash(heading[:200]))

    def score(self, rows: Sequence[Row], index: int) -> float:
        keys = {found.column.key for cell in rows[index].cells if (found := self.match(as_text(cell)))}
        return len(keys) / (len(self._columns) + 1) + bool(keys and keys >= self._required)

    def suggestion(self, heading: str) -> str:
        close = get_close_matches(squash(heading[:200]), self._known, n=1, cutoff=0.75)
        if not close:
            return ""
        column = self._known[close[0]].column
        units = column.known_units
        return f" (is it {column.key}{f', in {units}' if units and not units.implied else ''}?)"


def _spellings(column: Column) -> Iterator[tuple[str, Match]]:
    stem, own_units = units_of(column.key)
    units = column.known_units
    for name in map(squash, (stem, *column.aliases)):
        if name:
            yield name, Match(column, None)
        for unit, factor in units.squashed.items() if units else ():
            yield name + unit, Match(column, factor)
            yield f"{name}in{unit}", Match(column, factor)
    if own_units:
        for unit in ("", squash(own_units.base)):
            yield squash(column.key) + unit, Match(column, 1)
