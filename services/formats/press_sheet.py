"""The press's sheet of results for pours, in CSV or xlsx: a row for each set, or for each specimen."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, tzinfo
from typing import Any

from pydantic import Field

from domain.curing.mix import SpecimenBasis
from services.formats.faults import quoted
from services.formats.limits import MB, check_size
from services.formats.options import FileOptions
from services.formats.table.cells import Cell
from services.formats.table.columns import Column
from services.formats.table.dates import at_time, instants
from services.formats.table.reader import Table, read_table
from services.formats.table.units import squash

MAX_PRESS_BYTES = 2 * MB
MAX_PRESS_ROWS = 600
MOST_IN_A_ROW = 6
ONE_SET_WITHIN = timedelta(minutes=15)

_CLOCKS = ("time", "test time", "time of test")
_STRENGTH = ("strength", "compressive strength", "result", "fc", "break", "lujuus", "прочность")
_NUMBERED = (*_STRENGTH, "specimen", "sample")
_RESULTS = ("strength_mpa", *(f"strength_{n}_mpa" for n in range(1, MOST_IN_A_ROW + 1)))
_COLUMNS = (
    Column("pour", aliases=("pour id", "pour no", "casting", "valu"), required=True),
    Column("tested_at", "date", ("tested", "test date", "date", "date and time", "broken at"), required=True),
    Column("strength_mpa", "number", ("", *_STRENGTH)),
    *(
        Column(key, "number", tuple(f"{name} {n}" for name in _NUMBERED))
        for n, key in enumerate(_RESULTS[1:], 1)
    ),
    Column("basis", aliases=("shape", "specimen type", "type"), choices=("cube", "cylinder")),
    Column("sensor", aliases=("probe",)),
    Column("also_for", aliases=("shared with", "other pours")),
    Column("specimen", aliases=("sample", "id", "no", "set", "koekappale", "образец")),
    Column("remarks", aliases=("remark", "note", "notes", "comment", "comments")),
)


class PressOptions(FileOptions):
    basis: SpecimenBasis | None = Field(None, description="Unless the sheet has a column for it.")


@dataclass
class PressSet:
    """Specimens of one pour that were crushed together. `test` has the fields of a test."""

    row: int
    pour: str
    test: dict[str, Any]
    results_mpa: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class PressSheet:
    """The plant adds its own faults to the table, and then calls `check`."""

    table: Table
    sets: list[PressSet]

    @property
    def result_key(self) -> str:
        return next(key for key in _RESULTS if key in self.table.readers)


def read_press_sheet(data: bytes, options: PressOptions, zone: tzinfo) -> PressSheet:
    """A row with no result is of specimens that are not crushed yet, and is left out."""
    check_size(len(data), MAX_PRESS_BYTES, "the press's sheet")
    without_clocks = options.model_copy(update={"ignore": (*options.ignore, *_CLOCKS)})
    table = read_table(data, _COLUMNS, without_clocks, max_rows=MAX_PRESS_ROWS)
    header, clocks = table.sheet.header_row, _clocks(table)
    if not table.readers.keys() & _RESULTS:
        table.fault(header, "", "needs a column of strengths with their unit, such as Strength (MPa)")
    if options.basis is None and "basis" not in table.readers:
        table.fault(
            header, "", "does not say cube or cylinder: add a column 'basis', or set the option 'basis'"
        )
    if not table.is_sound(header):
        table.check()
    sets: list[PressSet] = []
    latest: dict[str, PressSet] = {}
    for row, values in table.records:
        results = [values[key] for key in _RESULTS if key in values]
        if not results or not table.is_sound(row):
            continue
        try:
            test = _test(table, row, values, options)
            test["tested_at"] = _instant(values["tested_at"], clocks.get(row, ""), zone)
        except ValueError as error:
            table.fault(row, "tested_at", str(error))
            continue
        found = latest.get(values["pour"])
        if found is None or "strength_mpa" not in values or not _goes_with(found.test, test):
            found = latest[values["pour"]] = PressSet(row, values["pour"], test)
            sets.append(found)
        found.results_mpa += results
    table.check()
    if not sets:
        table.fault(header, "", "no row below it has a result")
        table.check()
    return PressSheet(table, sets)


def _goes_with(first: dict[str, Any], other: dict[str, Any]) -> bool:
    """A press stamps each specimen with its own time."""
    close = abs(other["tested_at"] - first["tested_at"]) <= ONE_SET_WITHIN
    return close and first == other | {"tested_at": first["tested_at"]}


def _test(table: Table, row: int, values: dict[str, Any], options: PressOptions) -> dict[str, Any]:
    basis = values.get("basis", options.basis)
    if basis not in ("cube", "cylinder"):
        table.fault(row, "basis", "must be cube or cylinder")
    elif options.basis not in (None, basis):
        table.fault(row, "basis", f"is {quoted(basis)}, but the option 'basis' says {options.basis}")
    others = [name.strip() for name in re.split(r"[;,\n]", values.get("also_for", "")) if name.strip()]
    return {"basis": basis, "sensor": values.get("sensor"), "also_for": others}


def _clocks(table: Table) -> dict[int, Cell]:
    """By row, where the time of day has a column of its own."""
    for index, heading in enumerate(table.sheet.headings):
        if squash(heading) in map(squash, _CLOCKS):
            return {row.number: row.cell(index) for row in table.sheet.rows}
    return {}


def _instant(moment: date, clock: Cell, zone: tzinfo) -> datetime:
    if clock != "":
        moment = at_time(moment, clock)
    # A workbook gives a date alone as midnight.
    elif not isinstance(moment, datetime) or moment.time() == datetime.min.time():
        raise ValueError("has no time of day: write it after the date, or add a column 'time'")
    if len(found := instants(moment, zone)) != 1:
        raise ValueError("lies in the hour when the clocks change: add its offset, such as +03:00")
    return found[0]
