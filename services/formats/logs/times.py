"""When each row of a log was read."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import groupby, pairwise

from domain.errors import BadInput
from domain.times import YEARS
from services.formats.faults import quoted
from services.formats.logs.names import TIME, hours_per_unit, words_of
from services.formats.logs.options import LogOptions
from services.formats.table.cells import Cell, Row, as_text
from services.formats.table.columns import Column, Match
from services.formats.table.dates import (
    at_time,
    date_orders,
    instants,
    is_clock,
    is_date,
    parse_moment,
    parse_offset,
)
from services.formats.table.sheet import Sheet
from services.formats.table.values import ColumnReader

UNDATED_START = datetime(2000, 1, 3, tzinfo=UTC)
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[+−-] ?\d{1,2}(?::?\d\d)?)?(?![a-z])|[+−-]\d\d:\d\d", re.I)
_UNIX_TIME = re.compile(r"([1-3]\d{9})(?:\.?(\d{3})|\.\d+)?")
_HOUR = timedelta(hours=1)


def header_score(rows: Sequence[Row], index: int) -> float:
    """A header holds no date, and has a column of times beneath it."""
    header, below = rows[index], rows[index + 1 : index + 7]
    if not below or len(header.cells) < 2 or any(map(is_date, header.cells)):
        return 0
    best = 0.0
    for column, cell in enumerate(header.cells):
        named = TIME.search(words_of(as_text(cell))) is not None
        stamps = [_is_stamp(row.cell(column)) for row in below]
        if is_date(below[0].cell(column)) or (named and any(stamps)):
            best = max(best, 1 + named + sum(stamps) / len(stamps) / 2)
        elif hours_per_unit(as_text(cell)):
            best = max(best, 0.5)
    return best and best + sum(cell != "" for cell in header.cells) / 1000


class Clock:
    """The columns that tell the time: a date with or without a column for the hour, or the time elapsed."""

    def __init__(self, sheet: Sheet, options: LogOptions) -> None:
        self._sheet = sheet
        sample = sheet.rows[:50]
        columns = range(len(sheet.headings))
        named = [c for c in columns if TIME.search(words_of(sheet.headings[c]))]
        dates = [c for c in columns if any(is_date(row.cell(c)) for row in sample)]
        # 15.10.00 is a date and a time of day alike. Of two such columns, the date changes the less.
        plain_dates = [
            c for c in dates if any(is_date(r.cell(c)) and not is_clock(r.cell(c)) for r in sample)
        ]
        dates = plain_dates or sorted(dates, key=lambda c: len({row.cell(c) for row in sample}))[:1]
        stamps = dates or [c for c in named if any(_is_stamp(row.cell(c)) for row in sample)]
        elapsed = [c for c in columns if hours_per_unit(sheet.headings[c])]
        if not stamps + elapsed:
            raise BadInput("no column holds a date and time, or the time elapsed with its unit")
        self.dated = bool(stamps)
        self.column = min(
            stamps or elapsed, key=lambda c: (c not in named, not _ZONE.search(sheet.headings[c]))
        )
        self._orders = (
            (options.dates,) if options.dates else date_orders(r.cell(self.column) for r in sheet.rows)
        )
        hours = [c for c in named if c not in stamps + elapsed and any(is_clock(r.cell(c)) for r in sample)]
        self._hour_column = hours[0] if hours and dates and not self._shows_hours() else None
        if dates and self._hour_column is None and not self._shows_hours():
            raise BadInput(
                "holds dates with no time of day", field=sheet.place(sheet.header_row, self.column)
            )
        self.columns = {self.column, *stamps, *hours}
        self._numbers = ColumnReader(sheet, self.column, Match(Column("elapsed"), None), options, columns)
        self.stated_zone = self._stated_zone()

    def local_time(self, row: Row) -> datetime:
        """Without a zone unless the cell has one. Raises ValueError with the cause."""
        cell = row.cell(self.column)
        if cell == "":
            raise ValueError("is empty, though the row has a reading")
        if not self.dated:
            hours = self._numbers.number(cell) * (hours_per_unit(self._sheet.headings[self.column]) or 1)
            if not 0 <= hours <= 100_000:
                raise ValueError(f"{quoted(as_text(cell))} is not a time since casting")
            return UNDATED_START + timedelta(seconds=round(hours * 3600))
        if unix := _UNIX_TIME.fullmatch(as_text(cell)):
            return datetime.fromtimestamp(int(unix[1]) + int(unix[2] or 0) / 1000, UTC)
        moment = parse_moment(cell, self._orders)
        if moment.year not in YEARS:
            raise ValueError(f"{moment} is not between the years 1971 and 2199")
        if self._hour_column is not None:
            return at_time(moment, row.cell(self._hour_column))
        # Spreadsheets leave out the hour at midnight.
        return moment if isinstance(moment, datetime) else at_time(moment, "0:00")

    def _shows_hours(self) -> bool:
        texts = (as_text(row.cell(self.column)) for row in self._sheet.rows[:2000])
        return any(
            re.search(r"[ T_]\d{1,2}[:.]\d\d(?!\d)", text) and "00:00:00" not in text for text in texts
        )

    def _stated_zone(self) -> tzinfo | None:
        own = [self._sheet.headings[c] for c in (self.column, self._hour_column) if c is not None]
        titles = [" ".join(map(as_text, row.cells)) for row in self._sheet.titles]
        for text in [*own, *(title for title in titles if "zone" in title.casefold())]:
            if found := _ZONE.search(text):
                return parse_offset(re.sub(r"\s", "", found[0]))
        return None


def in_utc(times: Sequence[datetime], zone: tzinfo | None) -> list[datetime]:
    """One probe's times, in the file's order. Raises UnclearTime where daylight saving leaves one open."""
    if len(times) > 1 and times[0].replace(tzinfo=None) > times[-1].replace(tzinfo=None) + _HOUR:
        return in_utc(times[::-1], zone)[::-1]
    if zone is None:
        _refuse_clock_change(times)
        return [time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC) for time in times]
    settled: list[datetime] = []
    for count, group in groupby(((t, instants(t, zone)) for t in times), key=lambda pair: len(pair[1])):
        run = list(group)
        # The hour that comes twice is settled by the order of the rows, if the log goes through it twice.
        steps_back = [i + 1 for i, (a, b) in enumerate(pairwise(run)) if count == 2 and b[0] <= a[0]]
        if count == 0 or (count == 2 and len(steps_back) != 1):
            what = "comes twice" if count else "does not exist"
            raise UnclearTime(
                run[0][0],
                f"{what} in {zone}, as the clocks change for daylight saving; "
                "set the option 'zone' to the logger's own offset, such as +03:00",
            )
        second_pass = steps_back[0] if steps_back else len(run)
        settled += [options[i >= second_pass] for i, (_, options) in enumerate(run)]
    return settled


class UnclearTime(ValueError):
    def __init__(self, time: datetime, cause: str) -> None:
        super().__init__(f"{time:%Y-%m-%d %H:%M} {cause}")
        self.time = time


def _refuse_clock_change(times: Sequence[datetime]) -> None:
    """Clocks go back by an hour, early on a Sunday."""
    local = [time for time in times if not time.tzinfo]
    steps_back = [(before, after) for before, after in pairwise(local) if after < before]
    for before, after in steps_back if len(steps_back) <= 2 else ():
        if before - after <= _HOUR and after.isoweekday() == 7 and after.hour < 4:
            raise UnclearTime(
                after,
                "comes after a later time, as when daylight saving ends; "
                "set the option 'zone' to the logger's zone, such as Europe/Helsinki",
            )


def _is_stamp(cell: Cell) -> bool:
    return is_date(cell) or _UNIX_TIME.fullmatch(as_text(cell)) is not None
