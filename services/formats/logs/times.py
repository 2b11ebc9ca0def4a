"""When each row of a log was read."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, time, timedelta, tzinfo

from domain.errors import BadInput
from domain.times import YEARS
from services.formats.faults import quoted
from services.formats.logs.day_order import Period, likely_orders
from services.formats.logs.layout import STOPWATCH, UNIX_TIME, is_stamp, is_stopwatch
from services.formats.logs.names import TIME, hours_per_unit, words_of
from services.formats.logs.options import LogOptions, parse_zone
from services.formats.logs.zones import UnclearTime
from services.formats.options import DateOrder
from services.formats.table.cells import Cell, Row, as_text
from services.formats.table.columns import Column, Match
from services.formats.table.dates import at_time, is_clock, is_date, parse_moment, parse_offset
from services.formats.table.sheet import Sheet
from services.formats.table.values import ColumnReader

UNDATED_START = datetime(2000, 1, 3, tzinfo=UTC)
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[+−-] ?\d{1,2}(?::?\d\d)?)?(?![a-z])|[+−-]\d\d:\d\d", re.I)
_ZONE_NAME = re.compile(r"(?<=[(/\[])(?:[A-Z]{2,3}T|MSK)(?=[)/\]])")
_HOUR = timedelta(hours=1)


class Clock:
    """The columns that tell the time: a date with or without a column for the hour, or the time elapsed."""

    def __init__(
        self, sheet: Sheet, options: LogOptions, plant_zone: tzinfo | None, period: Period | None
    ) -> None:
        self._sheet = sheet
        sample = sheet.rows[:50]
        columns = range(len(sheet.headings))
        named = [c for c in columns if TIME.search(words_of(sheet.headings[c]))]
        stamps = _stamp_columns(sheet, named)
        elapsed = [c for c in columns if hours_per_unit(sheet.headings[c])]
        clocks = [c for c in columns if c not in stamps + elapsed and _tells_hours(sample, c, c in named)]
        stopwatches = [c for c in clocks if c in named and is_stopwatch(sample[0].cell(c))]
        if not stamps + elapsed + stopwatches:
            raise BadInput("no column holds a date and time, or the time elapsed with its unit")
        self.dated = bool(stamps)
        # An export's own start and stop are dates too, but the same on every row.
        self.column = min(
            stamps or elapsed or stopwatches,
            key=lambda c: (_stands_still(sheet, c), c not in named, not _ZONE.search(sheet.headings[c])),
        )
        lacks_hours = any(is_date(row.cell(self.column)) for row in sample) and not self._shows_hours()
        if lacks_hours and not clocks:
            raise BadInput(
                "holds dates with no time of day", field=sheet.place(sheet.header_row, self.column)
            )
        self._hour_column = min(clocks, key=lambda c: c not in named) if lacks_hours else None
        self.columns = {self.column, *stamps, *clocks}
        self._numbers = ColumnReader(sheet, self.column, Match(Column("elapsed"), None), options, columns)
        self._stopwatch = {} if stamps or elapsed else _stopwatch_hours(sheet.rows, self.column)
        known_zone = self._stated_zone() or (parse_zone(options.zone) if options.zone else None)
        self.zone = known_zone or plant_zone
        self._zone_names = [] if known_zone else _ZONE_NAME.findall(sheet.headings[self.column])
        self._orders: tuple[DateOrder, ...] = (options.dates,) if options.dates else ()
        self.note = None
        if not options.dates:
            cells = (row.cell(self.column) for row in sheet.rows)
            self._orders, self.note = likely_orders(
                cells, self.zone, stands_alone=plant_zone is None, period=period
            )

    def local_time(self, row: Row) -> datetime:
        """Without a zone unless the cell has one. Raises ValueError with the cause."""
        cell = row.cell(self.column)
        if cell == "":
            raise ValueError("is empty, though the row has a reading")
        if not self.dated:
            return UNDATED_START + timedelta(seconds=round(self._hours(row) * 3600))
        if unix := UNIX_TIME.fullmatch(as_text(cell)):
            return datetime.fromtimestamp(int(unix[1]) + int(unix[2] or 0) / 1000, UTC)
        moment = parse_moment(cell, self._orders)
        if moment.year not in YEARS:
            raise ValueError(f"{moment} is not between the years 1971 and 2199")
        if self._hour_column is not None:
            return at_time(moment, row.cell(self._hour_column))
        # Spreadsheets leave out the hour at midnight.
        return moment if isinstance(moment, datetime) else at_time(moment, "0:00")

    def check_zone_name(self, times: Iterable[datetime]) -> None:
        """A name such as CST has several meanings, so it is only compared with the plant's at that time."""
        for one in times if self.zone and self._zone_names else ():
            if not one.tzinfo and (name := one.replace(tzinfo=self.zone).tzname()) not in self._zone_names:
                raise UnclearTime(
                    one,
                    f"is headed {'/'.join(self._zone_names)}, and the plant's time is then {name}; "
                    "set the option 'zone' to the logger's own offset, such as +03:00",
                )

    def _hours(self, row: Row) -> float:
        cell, unit = row.cell(self.column), hours_per_unit(self._sheet.headings[self.column])
        hours = self._numbers.number(cell) * unit if unit else self._stopwatch.get(row.number, -1)
        if not 0 <= hours <= 100_000:
            raise ValueError(f"{quoted(as_text(cell))} is not a time since casting")
        return hours

    def _shows_hours(self) -> bool:
        texts = (as_text(row.cell(self.column)) for row in self._sheet.rows[:2000])
        return any(
            re.search(r"[ T_]\d{1,2}[:.]\d\d(?!\d)|^\d{8}[ T_]\d{4}|^\d{1,2}:\d\d", text)
            and "00:00:00" not in text
            for text in texts
        )

    def _stated_zone(self) -> tzinfo | None:
        own = [self._sheet.headings[c] for c in (self.column, self._hour_column) if c is not None]
        titles = [" ".join(map(as_text, row.cells)) for row in self._sheet.titles]
        for text in [*own, *(title for title in titles if "zone" in title.casefold())]:
            if found := _ZONE.search(text):
                return parse_offset(re.sub(r"\s", "", found[0]))
        return None


def _stamp_columns(sheet: Sheet, named: Sequence[int]) -> list[int]:
    sample, columns = sheet.rows[:50], range(len(sheet.headings))
    dates = [c for c in columns if any(is_date(row.cell(c)) for row in sample)]
    # 15.10.00 is a date and a time of day alike. Of two such columns, the date changes the less.
    plain = [c for c in dates if any(is_date(r.cell(c)) and not is_clock(r.cell(c)) for r in sample)]
    dates = plain or sorted(dates, key=lambda c: len({row.cell(c) for row in sample}))[:1]
    unix = [c for c in columns if any(is_stamp(row.cell(c)) for row in sample)]
    # Ten digits with no name are a time only if they move on: a serial number does not.
    return dates or [c for c in unix if c in named] or [c for c in unix if not _stands_still(sheet, c)][:1]


def _stands_still(sheet: Sheet, column: int) -> bool:
    """A date with no hour may well be the same all day."""
    first = sheet.rows[0].cell(column)
    is_day = is_date(first) and ":" not in as_text(first).replace("00:00:00", "", isinstance(first, datetime))
    return not is_day and len(sheet.rows) > 1 and all(row.cell(column) == first for row in sheet.rows)


def _tells_hours(sample: Sequence[Row], column: int, named: bool) -> bool:
    """20.50 is a time of day only under a heading that says so."""
    cells = [row.cell(column) for row in sample]
    return any((is_clock(c) or is_stopwatch(c)) and (named or ":" in as_text(c)) for c in cells)


def _stopwatch_hours(rows: Sequence[Row], column: int) -> dict[int, float]:
    """By row, from times with no date. They may pass midnight, but never go back otherwise."""
    found: dict[int, float] = {}
    days, last = 0, 0.0
    for row in rows:
        if (hours := _as_hours(row.cell(column))) is not None:
            days += hours < last - 12
            if not last - 12 <= hours < last:
                found[row.number], last = 24 * days + hours, hours
    return found


def _as_hours(cell: Cell) -> float | None:
    if isinstance(cell, timedelta):
        return cell / _HOUR
    found = STOPWATCH.fullmatch(as_text(cell)) if isinstance(cell, str | time) else None
    return int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600 if found else None
