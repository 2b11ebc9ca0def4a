"""Reads a logger's file into readings in °C and UTC."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from statistics import median
from typing import NamedTuple

from domain.counting import MAX_FAULTS
from domain.curing.reading import ERROR_VALUES, Reading
from domain.errors import BadInput, Fault
from services.formats.faults import quoted, refuse
from services.formats.logs.channels import NO_TEMPERATURES, Channel, find_channels, stated_factor
from services.formats.logs.choosing import by_default, choose
from services.formats.logs.contents import temperature
from services.formats.logs.day_order import Period
from services.formats.logs.labels import Point, second_start
from services.formats.logs.layout import find_log
from services.formats.logs.names import is_scaled
from services.formats.logs.options import LogOptions
from services.formats.logs.times import Clock
from services.formats.logs.zones import UnclearTime, in_utc
from services.formats.table.cells import Row, as_text
from services.formats.table.units import CELSIUS
from services.precedence import giving_way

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


class Offered(NamedTuple):
    """A channel for a person to take or leave."""

    name: str
    readings: list[Reading]
    taken: bool
    """Whether it would be read if no channel were named."""
    remark: str
    """Why it would not be, or cannot be."""


def read_log(
    data: bytes,
    options: LogOptions | None = None,
    *,
    plant_zone: tzinfo | None = None,
    period: Period | None = None,
    sensors: Collection[str] = (),
) -> Log:
    """Without `plant_zone` the log stands alone and starts at casting, so only the time between rows matters.

    With it, the readings are to join a pour's: they need dates, and that zone is theirs unless one is given.
    The pour's `period` may settle the order of day and month, and its `sensors` are known as probes.
    """
    return _Reader(data, options or LogOptions(), plant_zone, period).read(sensors)


def offer_channels(
    data: bytes, options: LogOptions, *, plant_zone: tzinfo, period: Period, sensors: Collection[str]
) -> tuple[list[Offered], list[str]]:
    """Every channel, with readings if it could be a temperature, and notes on how the file was read."""
    return _Reader(data, options, plant_zone, period).offer(sensors)


class _Reader:
    def __init__(
        self, data: bytes, options: LogOptions, plant_zone: tzinfo | None, period: Period | None
    ) -> None:
        sheet, describing = find_log(data, options)
        if not sheet.rows:
            raise BadInput("the log has no readings")
        self._sheet, self._options, self._stands_alone = sheet, options, plant_zone is None
        self._clock = Clock(sheet, options, plant_zone, period)
        if not (self._clock.dated or self._stands_alone):
            raise BadInput("the log has only elapsed times; back-fill needs the date and time of each row")
        self._faults: dict[str, str] = {}
        refuse(fault for _, fault in sheet.overruns())
        self._notes: list[str] = [self._clock.note] if self._clock.note else []
        self._instants: dict[int, dict[int, datetime]] = {}
        self._columns: set[int] = set()
        self._channels = find_channels(sheet, describing, self._clock)

    def read(self, sensors: Collection[str]) -> Log:
        channels, left_out = choose(self._channels, self._options, None if self._stands_alone else sensors)
        self._columns = {channel.column for channel in channels}
        readings: dict[str, list[Reading]] = defaultdict(list)
        for channel in channels:
            readings[channel.name] += self._readings(channel)
        self._check()
        if not any(readings.values()):
            raise BadInput("the log has no readings")
        start = min(time for times in self._instants.values() for time in times.values())
        # A label that only a row of totals has is no probe.
        totals = {c.name for c in channels if not self._instants[id(c.rows)]}
        probes = {name: found for name, found in readings.items() if found or name not in totals}
        return Log(probes, start, left_out, list(dict.fromkeys(self._notes)))

    def offer(self, sensors: Collection[str]) -> tuple[list[Offered], list[str]]:
        """A fault in a channel that would be read refuses the file. In another, it is that one's remark."""
        taken = {id(channel) for channel in by_default(self._channels, self._options, sensors)}
        possible = [
            channel
            for channel in self._channels
            if id(channel) in taken
            or (channel.contents.could_be_temperature and channel.left_out not in NO_TEMPERATURES)
        ]
        self._columns = {channel.column for channel in possible}
        offered: dict[str, Offered] = {}
        for channel in sorted(possible, key=lambda channel: id(channel) not in taken):
            readings, is_taken = self._readings(channel), id(channel) in taken
            if is_taken or not taken:
                self._check()
            remark = "" if is_taken else next(iter(self._faults.values()), channel.left_out or "")
            one = offered.setdefault(channel.name, Offered(channel.name, [], is_taken, remark))
            one.readings.extend(() if self._faults else readings)
            self._faults.clear()
        for channel in self._channels:
            offered.setdefault(channel.name, Offered(channel.name, [], False, channel.left_out or "empty"))
        return list(offered.values()), list(dict.fromkeys(self._notes))

    def _readings(self, channel: Channel) -> list[Reading]:
        if id(channel.rows) not in self._instants:
            self._instants[id(channel.rows)] = self._times(channel)
        times, values = self._instants[id(channel.rows)], []
        for row in giving_way(channel.rows):
            if row.number in times and (cell := row.cell(channel.column)) != "":
                try:
                    number, factor = temperature(cell)
                except ValueError as error:
                    self._fault(row.number, channel.column, str(error))
                    continue
                if any(flag.is_raised(row) for flag in channel.flags):
                    self._notes.append(f"Readings of {channel.name} that are marked as faulty do not count.")
                    number = None
                values.append((times[row.number], number, factor, row))
        if again := second_start(
            [Point(t, number, row) for t, number, _, row in values if number is not None]
        ):
            cause = "goes through the same hours again with other temperatures; give each probe its own name"
            self._fault(again.number, channel.column, cause)
        bare = sorted((t, number) for t, number, factor, _ in values if number is not None and not factor)
        own = self._factor(channel, [number for _, number in bare]) if bare else 1
        return [Reading(channel.name, t, _celsius(number, factor or own)) for t, number, factor, _ in values]

    def _times(self, channel: Channel) -> dict[int, datetime]:
        local = {}
        for row in giving_way(channel.rows):
            try:
                local[row.number] = self._clock.local_time(row)
            except ValueError as error:
                if self._is_reading(row):
                    self._fault(row.number, self._clock.column, str(error))
        try:
            self._clock.check_zone_name(local.values())
            return dict(zip(local, in_utc(list(local.values()), self._clock.zone), strict=True))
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
        if is_scaled(self._sheet.headings[channel.column]) and all(n.is_integer() for n in numbers):
            cause = "is headed as parts of a degree; convert it to °C or °F, and head it so"
            self._fault(self._sheet.header_row, channel.column, cause)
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


def _celsius(number: float | None, factor: float) -> float | None:
    return number if number is None or number in ERROR_VALUES else CELSIUS.convert(number, factor)
