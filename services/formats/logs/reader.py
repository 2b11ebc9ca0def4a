"""Reads a logger's file into readings in °C and UTC."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from statistics import median

from domain.curing.reading import ERROR_VALUES, Reading
from domain.errors import BadInput, Fault
from services.formats.faults import quoted, refuse
from services.formats.limits import MAX_FAULTS
from services.formats.logs.channels import Channel, choose, find_channels, stated_factor
from services.formats.logs.options import LogOptions, parse_zone
from services.formats.logs.times import Clock, UnclearTime, header_score, in_utc
from services.formats.table.cells import Broken, Cell, Row, as_text
from services.formats.table.numbers import parse_number, split_unit
from services.formats.table.sheet import Sheet, find_sheet
from services.formats.table.units import CELSIUS, squash

_HEADER = "the time and the probes, above rows with times such as 2026-05-14 14:40 (not day numbers)"
COLDEST_FRESH_FAHRENHEIT = 35
"""No concrete is cast at 2 °C, so a log that starts below this number is in °C."""


@dataclass(frozen=True)
class Log:
    readings: dict[str, list[Reading]]
    start: datetime
    """The first row's time."""
    left_out: dict[str, str]
    """Why, for each column that was not read."""
    notes: list[str]

    def until(self, hours: float) -> dict[str, list[Reading]]:
        end = self.start + timedelta(hours=hours)
        return {name: [r for r in readings if r.time <= end] for name, readings in self.readings.items()}


def read_log(data: bytes, options: LogOptions | None = None, *, plant_zone: tzinfo | None = None) -> Log:
    """Without `plant_zone` the log stands alone and starts at casting, so only the time between rows matters.

    With it, the readings are to join a pour's: they need dates, and that zone is theirs unless one is given.
    """
    options = options or LogOptions()
    sheet = find_sheet(data, options, header_score, _HEADER)
    return _Reader(sheet, options, plant_zone).read()


class _Reader:
    def __init__(self, sheet: Sheet, options: LogOptions, plant_zone: tzinfo | None) -> None:
        self._sheet, self._options, self._stands_alone = sheet, options, plant_zone is None
        self._clock = Clock(sheet, options)
        if not (self._clock.dated or self._stands_alone):
            raise BadInput("the log has only elapsed times; back-fill needs the date and time of each row")
        self._zone = self._clock.stated_zone or (parse_zone(options.zone) if options.zone else plant_zone)
        self._faults: dict[str, str] = {fault.field: fault.message for _, fault in sheet.overruns()}
        self._notes: list[str] = []
        self._instants: dict[int, dict[int, datetime]] = {}
        self._columns: set[int] = set()

    def read(self) -> Log:
        self._check()
        channels, left_out = choose(find_channels(self._sheet, self._clock.columns), self._options)
        self._columns = {channel.column for channel in channels}
        readings: dict[str, list[Reading]] = defaultdict(list)
        for channel in channels:
            readings[channel.name] += self._readings(channel)
        self._check()
        if not any(readings.values()):
            raise BadInput("the log has no readings")
        start = min(time for times in self._instants.values() for time in times.values())
        return Log(dict(readings), start, left_out, list(dict.fromkeys(self._notes)))

    def _readings(self, channel: Channel) -> list[Reading]:
        if id(channel.rows) not in self._instants:
            self._instants[id(channel.rows)] = self._times(channel)
        times, values = self._instants[id(channel.rows)], []
        for row in channel.rows:
            if row.number in times and (cell := row.cell(channel.column)) != "":
                try:
                    values.append((times[row.number], *_temperature(cell)))
                except ValueError as error:
                    self._fault(row.number, channel.column, str(error))
        bare = sorted((time, number) for time, number, factor in values if number is not None and not factor)
        own = self._factor(channel, [number for _, number in bare]) if bare else 1
        return [
            Reading(channel.name, time, _celsius(number, factor or own)) for time, number, factor in values
        ]

    def _times(self, channel: Channel) -> dict[int, datetime]:
        local = {}
        for row in channel.rows:
            try:
                local[row.number] = self._clock.local_time(row)
            except ValueError as error:
                if self._is_reading(row):
                    self._fault(row.number, self._clock.column, str(error))
        try:
            return dict(zip(local, in_utc(list(local.values()), self._zone), strict=True))
        except UnclearTime as error:
            number = next(number for number, time in local.items() if time == error.time)
            self._fault(number, self._clock.column, str(error))
            return {}

    def _is_reading(self, row: Row) -> bool:
        """As against an event, or a summary such as 'Average' at the foot."""
        if not any(any(map(str.isdigit, as_text(row.cell(column)))) for column in self._columns):
            return False
        label = as_text(row.cell(self._clock.column))
        if label.rstrip(":.").replace(" ", "").isalpha() and row.number >= self._sheet.rows[-10:][0].number:
            self._notes.append(f"Row {row.number} ({quoted(label)}) has no time and was left out.")
            return False
        return True

    def _factor(self, channel: Channel, numbers: list[float]) -> float:
        asked = CELSIUS.squashed[self._options.unit.casefold()] if self._options.unit else None
        if channel.factor and asked not in (None, channel.factor):
            self._fault(
                self._sheet.header_row, channel.column, "is not in the unit that the option 'unit' names"
            )
        if factor := channel.factor or asked or stated_factor(self._sheet):
            return factor
        first = [number for number in numbers if number not in ERROR_VALUES and number != 0][:9]
        if self._stands_alone and (not first or median(first) < COLDEST_FRESH_FAHRENHEIT):
            self._notes.append(
                "The log names no unit. It was read as °C: in °F the concrete was cast frozen."
            )
        else:
            cause = "could be in °C or °F; name the unit in the heading, or set the option 'unit' to C or F"
            self._fault(self._sheet.header_row, channel.column, cause)
        return 1

    def _fault(self, row: int, column: int, cause: str) -> None:
        if "option 'dates'" in cause and any("option 'dates'" in known for known in self._faults.values()):
            return
        self._faults.setdefault(self._sheet.place(row, column), cause)
        if len(self._faults) > MAX_FAULTS:
            self._check()

    def _check(self) -> None:
        refuse(Fault(*fault) for fault in self._faults.items())


def _temperature(cell: Cell) -> tuple[float | None, float | None]:
    """The number, and the factor of a unit after it. ERR, OPEN or --- is a reading with no number."""
    if isinstance(cell, float):
        return cell, None
    text = as_text(cell)
    if isinstance(cell, Broken) or text.startswith(("#", "E", "e")) or not any(map(str.isdigit, text)):
        return None, None
    number, unit = split_unit(text)
    if not unit or squash(unit) in CELSIUS.squashed:
        with suppress(ValueError):
            return parse_number(number, None, small=True), CELSIUS.squashed[squash(unit)] if unit else None
    raise ValueError(f"{quoted(text)} is not a temperature")


def _celsius(number: float | None, factor: float) -> float | None:
    return number if number is None or number in ERROR_VALUES else CELSIUS.convert(number, factor)
