"""A laboratory's break sheet: a row for each specimen, or for each set with a column for each break."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta
from statistics import fmean
from typing import Any, NamedTuple, get_args

from services.formats.faults import quoted
from services.formats.options import DateOrder, FileOptions
from services.formats.table.cells import Cell, Row, as_text
from services.formats.table.columns import Column
from services.formats.table.compounds import hours_of
from services.formats.table.dates import parse_moment
from services.formats.table.numbers import parse_number, split_unit
from services.formats.table.reader import Record, Table
from services.formats.table.units import HOURS, MPA, squash

MOST_BREAKS = 6
MEANS_AGREE = 0.02
"""Laboratories round an average, to 10 psi or 0.5 MPa."""
_LEAST_DAYS_BY_DATE = 3
"""Two dates with no hour leave a day open, which is too much for a younger specimen."""
_DAY = timedelta(days=1)
_NOT_YET = re.compile(r"[-–—/?]+|n/?a|pending|tbd|tba|due|not (yet )?(broken|tested)", re.IGNORECASE)
_BREAK = ("break", "break no", "strength", "result", "test", "specimen", "sample", "cyl", "cylinder", "cube")
BREAKS = tuple(f"break_{n}" for n in range(1, MOST_BREAKS + 1))
_ONE_FOR_ALL = {
    "mix": ("mix id", "mix no", "mix design", "recipe"),
    "curing": ("cure", "cure type", "curing method", "cure method"),
}
_FOR_THE_RECORD = {
    "remarks": ("remark", "note", "notes", "comment", "comments"),
    "specimen": ("sample", "id", "no", "specimen id", "sample id", "specimen no", "koekappale", "образец"),
    "set": ("set no", "set id", "series"),
    "batch": ("batch no", "ticket", "ticket no"),
    "project": ("job", "job no"),
    "technician": ("tech", "tested by", "operator", "initials"),
    "fracture": ("fracture type", "type of fracture", "break type", "failure type", "failure mode"),
    "slump": ("slump mm", "slump in"),
    "air": ("air %", "air content", "air content %"),
    "load": tuple(f"{what}load {unit}" for what in ("", "max ") for unit in ("", "kN", "lb", "lbs", "lbf")),
    "density": ("density kg/m3", "unit weight", "unit weight pcf"),
    "mass": ("mass kg", "mass g", "weight kg", "weight g", "weight lb"),
}
SHEET_COLUMNS = (
    Column("age", "any", ("ikä", "возраст", "time", "age of test", "age at test", "test age"), units=HOURS),
    Column(
        "cast", "any", ("cast date", "date cast", "cast at", "made", "date made", "date molded", "valettu")
    ),
    Column(
        "tested", "any", ("test date", "date tested", "tested at", "break date", "date of test", "broken")
    ),
    *(
        Column(key, "any", tuple(f"{word} {at}" for word in _BREAK for at in (n, "abcdef"[n - 1])), units=MPA)
        for n, key in enumerate(BREAKS, 1)
    ),
    *(Column(key, "any", aliases) for key, aliases in (_ONE_FOR_ALL | _FOR_THE_RECORD).items()),
)


class Broke(NamedTuple):
    """One specimen's result."""

    record: Record
    key: str
    """Of its strength's column."""
    mpa: float
    age_hours: float | None


def specimens(table: Table, strength: str, options: FileOptions, notes: list[str]) -> Iterator[Broke]:
    """`strength` is the column of a row's one result, or of the mean of its breaks."""
    _one_kind_of_concrete(table)
    rows = {row.number: row for row in table.sheet.rows}
    waiting = []
    for record in table.records:
        if results := _strengths(table, record, strength):
            age = _age(table, rows[record.row], options)
            yield from (Broke(record, key, mpa, age) for key, mpa in results.items())
        elif table.is_sound(record.row):
            waiting.append(str(record.row))
    if waiting:
        notes.append(f"Passed over as not yet broken: row{'s' * (len(waiting) > 1)} {', '.join(waiting)}.")


def _one_kind_of_concrete(table: Table) -> None:
    for key in _ONE_FOR_ALL:
        said = [(row, as_text(values[key])) for row, values in table.records if key in values]
        if other := next((row for row, text in said if squash(text) != squash(said[0][1])), None):
            table.fault(other, key, f"differs from {quoted(said[0][1])} above; keep the rows of one {key}")


def _strengths(table: Table, record: Record, strength: str) -> dict[str, float]:
    found = {}
    for key in (strength, *BREAKS):
        cell = record.values.get(key, "")
        if cell != "" and not _NOT_YET.fullmatch(as_text(cell)):
            reader = table.readers[key]
            if strength in table.readers:
                reader.borrow_unit(table.readers[strength])
            if (mpa := table.number(record.row, key, cell)) is not None:
                found[key] = mpa
    if len(found) > 1 and strength in found:
        stated = found.pop(strength)
        if abs(stated - fmean(found.values())) > max(MEANS_AGREE * stated, 0.25):
            table.fault(
                record.row, strength, "is not the mean of the row's breaks: check them, and their unit"
            )
    return found


def _age(table: Table, row: Row, options: FileOptions) -> float | None:
    """In hours. The dates of casting and testing give it, bear it out, or show its unit."""
    cells = {key: row.cell(reader.index) for key, reader in table.readers.items()}
    spans = _spans(cells, options)
    if (cell := cells.get("age", "")) == "":
        enough = {h for h, exact in spans if h > 0 and (exact or h >= 24 * _LEAST_DAYS_BY_DATE)}
        return enough.pop() if len(enough) == len({hours for hours, _ in spans}) == 1 else None
    reader = table.readers["age"]
    if not reader.names_unit and (bare := _bare_number(cell)) is not None:
        # Of the two, days make the mix look the slower.
        fits = [bare * unit for unit in (24, 1) if _borne_out(bare * unit, spans)]
        if fits:
            return fits[0]
    if squash(table.sheet.headings[reader.index]) == "time" and hours_of(cell) is not None:
        table.fault(row.number, "age", "could be a time of day; call the column Age if it is one")
        return None
    hours = table.number(row.number, "age", cell)
    if hours is not None and spans and not _borne_out(hours, spans):
        table.fault(row.number, "age", "does not agree with the dates of casting and testing")
    return hours


def _bare_number(cell: Cell) -> float | None:
    with suppress(ValueError):
        text, unit = split_unit(as_text(cell))
        return None if unit else parse_number(text, None, small=True)
    return None


def _borne_out(hours: float, spans: set[tuple[float, bool]]) -> bool:
    """A test at 28 days may be some hours off, and dates with no hour leave a day open."""
    return any(abs(hours - span) <= (max(1, span / 20) if exact else 24) for span, exact in spans)


def _spans(cells: Mapping[str, Any], options: FileOptions) -> set[tuple[float, bool]]:
    """Hours from casting to testing in each order of day and month, and whether both have their hour."""
    spans = set()
    for order in (options.dates,) if options.dates else get_args(DateOrder):
        with suppress(ValueError, TypeError):
            cast = parse_moment(cells.get("cast", ""), (order,))
            tested = _with_year(cells.get("tested", ""), cast, order)
            if isinstance(cast, datetime) and isinstance(tested, datetime) and _has_hours(cast, tested):
                spans.add((24 * ((tested - cast) / _DAY), True))
            else:
                spans.add((24.0 * (tested.toordinal() - cast.toordinal()), False))
    return spans


def _has_hours(*moments: datetime) -> bool:
    """A spreadsheet's bare date is a time of midnight."""
    return all(moment.hour or moment.minute for moment in moments)


def _with_year(cell: Cell, cast: date, order: DateOrder) -> date:
    """`5/21` is the first such day from the casting on."""
    if not (found := re.fullmatch(r"(\d\d?([./-])\d\d?)\.?( .+)?", as_text(cell))):
        return parse_moment(cell, (order,))
    days = [parse_moment(f"{found[1]}{found[2]}{cast.year + n}{found[3] or ''}", (order,)) for n in (0, 1)]
    return days[days[0].toordinal() < cast.toordinal()]
