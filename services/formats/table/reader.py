"""Reads a CSV or xlsx file against its known columns, and gathers every fault with its row and column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from domain.counting import MAX_FAULTS
from domain.errors import BadInput, Fault, TooLarge, plain_message, validation_fault
from services.formats.faults import refuse
from services.formats.limits import MAX_ROWS
from services.formats.options import FileOptions
from services.formats.table.cells import Cell, Row, as_text, column_letter
from services.formats.table.columns import Column, Headings, Match
from services.formats.table.sheet import Sheet, find_sheet
from services.formats.table.units import squash
from services.formats.table.values import ColumnReader, MissingUnit
from services.precedence import giving_way

M = TypeVar("M", bound=BaseModel)
_TOTALS = {
    "total",
    "totals",
    "grandtotal",
    "sum",
    "average",
    "mean",
    "yhteensä",
    "keskiarvo",
    "итого",
    "всего",
}


class Record(NamedTuple):
    row: int
    values: dict[str, Any]
    """By key. Empty cells and cells with a fault are left out."""


class Table:
    """Add faults of your own with `fault` and `build`, then call `check` before you use anything."""

    def __init__(
        self, sheet: Sheet, columns: Sequence[Column], options: FileOptions, advice: str = ""
    ) -> None:
        """`advice` is one more thing that a person can do about an unknown column."""
        self.sheet, self._advice = sheet, advice
        self._faults: dict[tuple[int, str], Fault] = {}
        self._faulty_rows: set[int] = set()
        self._unreadable: set[str] = set()
        matches = dict(self._match_headings(columns, options))
        numeric = [
            index
            for index, match in matches.items()
            if match.column.kind in ("number", "whole") or match.column.units
        ]
        self.readers = {m.column.key: ColumnReader(sheet, i, m, options, numeric) for i, m in matches.items()}
        for column in columns:
            if column.required and column.key not in self.readers:
                self._unreadable.add(column.key)
                self.fault(sheet.header_row, column.key, "is required, but the header has no such column")
        overruns = dict(islice(sheet.overruns(), MAX_FAULTS + 1))
        self._faults |= {(row, ""): fault for row, fault in overruns.items()}
        if sheet.is_cut_short():
            self.fault(
                sheet.rows[-1].number, "", "has fewer cells than every other row: is the file cut short?"
            )
        self.records = [self._record(row) for row in giving_way(sheet.rows) if row.number not in overruns]

    def place(self, row: int, key: str = "") -> str:
        if key in self.readers:
            return self.sheet.place(row, self.readers[key].index)
        return f"row {row}, column '{key}'" if key else f"row {row}"

    def fault(self, row: int, key: str, cause: str) -> None:
        """The first fault of a cell is kept. With the key '', the fault is the whole row's."""
        self._faulty_rows.add(row)
        self._faults.setdefault((row, key or cause), Fault(self.place(row, key), cause))
        if len(self._faults) > MAX_FAULTS:
            self.check()

    def number(self, row: int, key: str, cell: Cell) -> float | None:
        """For a column of the kind `any`. None with the fault noted."""
        try:
            return self.readers[key].number(cell)
        except MissingUnit as error:
            self._unreadable.add(key)
            self.fault(self.sheet.header_row, key, str(error))
        except ValueError as error:
            self.fault(row, key, str(error))
        return None

    def is_sound(self, row: int) -> bool:
        return row not in self._faulty_rows and not self._unreadable

    def build(
        self, model: type[M], row: int, values: Mapping[str, Any], keys: Mapping[str, str] | None = None
    ) -> M | None:
        """The row as a model, or None with its faults noted.

        `keys` gives the column for a path in the model (`anchor_zone.width_mm`) where the two differ.
        """
        sound = self.is_sound(row)
        try:
            built = model.model_validate(values)
        except ValidationError as error:
            for found in error.errors():
                path, cause = validation_fault(found["loc"], plain_message(found))
                field = str(found["loc"][0]) if found["loc"] else ""
                key = (keys or {}).get(path.partition("[")[0], field)
                # A rule about the whole row would only stumble over the cell that could not be read.
                if key not in self._unreadable and (key or sound):
                    self.fault(row, key, f"{path}: {cause}" if key == field != path else cause)
            return None
        return built if sound else None

    def check(self) -> None:
        refuse(self._faults[place] for place in sorted(self._faults, key=lambda place: place[0]))

    def _match_headings(self, columns: Sequence[Column], options: FileOptions) -> Iterator[tuple[int, Match]]:
        sheet, headings = self.sheet, Headings(columns)
        ignored = {squash(name) or name for name in options.ignore}
        taken: dict[str, int] = {}
        for index, heading in enumerate(sheet.headings):
            place = sheet.place(sheet.header_row, index)
            if (squash(heading or column_letter(index)) or heading) in ignored:
                continue
            if not (match := headings.match(heading)):
                if not heading and all(row.cell(index) == "" for row in sheet.rows):
                    continue
                cause = f"unknown column{headings.suggestion(heading)}" if heading else "has no heading"
                cause += f"; rename it, or leave it out with the option 'ignore'{self._advice}"
            elif taken.setdefault(match.column.key, index) != index:
                cause = f"gives {match.column.key} a second time; remove one of the two columns"
            else:
                yield index, match
                continue
            self._faults[sheet.header_row, f"#{index}"] = Fault(place, cause)

    def _record(self, row: Row) -> Record:
        if len(self._faults) > MAX_FAULTS:
            self.check()
        values = {}
        for key, reader in self.readers.items():
            try:
                if (cell := row.cell(reader.index)) != "":
                    values[key] = reader.value(cell)
                elif reader.column.required:
                    self.fault(row.number, key, "is required")
            except MissingUnit as error:
                self._unreadable.add(key)
                self.fault(self.sheet.header_row, key, str(error))
            except ValueError as error:
                self.fault(row.number, key, str(error))
        return Record(row.number, values)


def read_table(
    data: bytes,
    columns: Sequence[Column],
    options: FileOptions | None = None,
    *,
    max_rows: int = MAX_ROWS,
    advice: str = "",
) -> Table:
    options = options or FileOptions()
    named = [column.key for column in columns if column.required] or [column.key for column in columns[:5]]
    sheet = find_sheet(data, options, Headings(columns).score, f"the columns {', '.join(named)}")
    if len(sheet.rows) > 1 and _is_total(sheet.rows[-1]):
        sheet = replace(sheet, rows=sheet.rows[:-1])
    if len(sheet.rows) > max_rows:
        raise TooLarge(f"the table has {len(sheet.rows):,} rows, and the limit is {max_rows:,}")
    if not sheet.rows:
        raise BadInput("the table has a header but no rows")
    return Table(sheet, columns, options, advice)


def _is_total(row: Row) -> bool:
    """Such a word and figures alone. In a laboratory's table, it would otherwise pass for a specimen."""
    label, *figures = (as_text(cell) for cell in row.cells if cell != "")
    return squash(label) in _TOTALS and not any(map(str.isalpha, "".join(figures)))
