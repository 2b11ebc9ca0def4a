"""Turns a column's cells into values of its kind."""

import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from functools import cached_property

from domain.strength import MPA_PER_PSI
from services.formats.faults import quoted
from services.formats.options import DateOrder, DecimalMark, FileOptions
from services.formats.table.cells import Broken, Cell, as_text
from services.formats.table.columns import Match
from services.formats.table.compounds import hours_of, inches_of
from services.formats.table.dates import date_orders, parse_moment
from services.formats.table.numbers import marks_shown, parse_number, split_unit
from services.formats.table.sheet import Sheet
from services.formats.table.units import FOOT, HOURS, INCH, MM, TWO_UNITS, Units, squash

_THOUSANDS = re.compile(r"[1-9]\d?[.,]\d{3}")
_YES = ("true", "yes", "y", "1", "x", "kyllä", "tosi", "да", "истина", "ja", "wahr")
_NO = ("false", "no", "n", "0", "ei", "epätosi", "нет", "ложь", "nein", "falsch")
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)


class ColumnReader:
    """`value` raises ValueError with the cause."""

    def __init__(
        self, sheet: Sheet, index: int, match: Match, options: FileOptions, numeric: Iterable[int] = ()
    ) -> None:
        """The `numeric` columns show the file's decimal mark where this one does not."""
        self.index = index
        self.column, self._factor = match
        self._sheet, self._options, self._numeric = sheet, options, tuple(numeric)
        self._choices = {squash(choice): choice for choice in self.column.choices}

    def value(self, cell: Cell) -> object:
        if isinstance(cell, Broken):
            raise ValueError(cell.cause)
        if self.column.kind == "any":
            return cell
        if self.column.kind == "number" and (compound := self._compound(cell)) is not None:
            return compound
        if self.column.kind == "date":
            return parse_moment(cell, self._date_orders)
        if isinstance(cell, date | time | timedelta):
            raise ValueError(f"the spreadsheet has made a date or time of it ({cell}); type it again as text")
        if self.column.kind == "text":
            text = as_text(cell)
            return self._choices.get(squash(text), text) if self._choices else text
        if self.column.kind == "flag":
            if (flag := _FLAGS.get(as_text(cell).casefold())) is None:
                raise ValueError(f"{quoted(as_text(cell))} is neither yes nor no")
            return flag
        number = self.number(cell)
        if self.column.kind == "whole" and not number.is_integer():
            raise ValueError(f"{quoted(as_text(cell))} is not a whole number")
        return int(number) if self.column.kind == "whole" else number

    def number(self, cell: Cell) -> float:
        """In the column's own unit."""
        if (compound := self._compound(cell)) is not None:
            return compound
        unit = ""
        if isinstance(cell, float):
            number = cell
        else:
            text, unit = split_unit(as_text(cell))
            if unit and not self.column.known_units:
                raise ValueError(f"{quoted(cell)} is not a number")
            if self._factor == MPA_PER_PSI and not self._options.decimal and _THOUSANDS.fullmatch(text):
                text = re.sub("[.,]", "", text)  # No concrete has under 100 psi.
            number = parse_number(
                text, self._decimal_mark, insist=bool(self._options.decimal), small=self.column.small
            )
        return self.converted(number, unit)

    def converted(self, number: float, unit: str = "") -> float:
        units = self.column.known_units
        return units.convert(number, self._unit_factor(units, unit)) if units else number

    @property
    def names_unit(self) -> bool:
        return self._factor is not None

    def borrow_unit(self, other: "ColumnReader") -> None:
        """For a heading that leaves its unit to another: `Break 1` beside `Average (psi)`."""
        self._factor = self._factor or other._factor

    def _compound(self, cell: Cell) -> float | None:
        units, fitting = self.column.known_units, (None, TWO_UNITS)
        if units is HOURS and (hours := hours_of(cell)) is not None:
            number, agrees = hours, self._factor in (*fitting, 1, 24)
        elif units is MM and (inches := inches_of(as_text(cell), under_inches=self._factor == INCH)):
            number, agrees = MM.convert(inches, INCH), self._factor in (*fitting, INCH, FOOT)
        else:
            return None
        if not agrees:
            raise ValueError(f"is written as {quoted(as_text(cell))}, but the heading names another unit")
        return number

    def _unit_factor(self, units: Units, unit: str) -> float:
        if TWO_UNITS in (self._factor, units.squashed.get(squash(unit))):
            example = "11:30" if units is HOURS else "16' - 6\""
            raise ValueError(f"must show both of the heading's units, as in {example}")
        if not unit:
            if self._factor is None and not units.implied:
                raise MissingUnit(f"names no unit; add one of {units} to the heading, in brackets")
            return self._factor or 1
        if (factor := units.squashed.get(squash(unit))) is None:
            raise ValueError(f"{quoted(unit)} is not a unit of this column ({units})")
        if self._factor not in (None, factor):
            raise ValueError(f"is in {quoted(unit)}, but the heading names another unit")
        return factor

    @cached_property
    def _decimal_mark(self) -> DecimalMark | None:
        if self._options.decimal or self.column.small:
            return self._options.decimal
        rows = self._sheet.rows
        shown = marks_shown(row.cell(self.index) for row in rows) or marks_shown(
            row.cell(index) for row in rows for index in self._numeric
        )
        if not shown and self._sheet.delimiter == ",":
            # Where commas part the cells and no number holds one, a point is a decimal point.
            commas = any("," in str(row.cell(i)) for row in rows for i in (self.index, *self._numeric))
            return None if commas else "point"
        return shown.pop() if len(shown) == 1 else None

    @cached_property
    def _date_orders(self) -> tuple[DateOrder, ...]:
        if self._options.dates:
            return (self._options.dates,)
        return date_orders(row.cell(self.index) for row in self._sheet.rows)


class MissingUnit(ValueError):
    """A fault of the heading, which shows when a cell names no unit either."""
