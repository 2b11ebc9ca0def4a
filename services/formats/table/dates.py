"""Dates and times of day. The order of day and month is settled for a whole column, or not at all."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from domain.times import YEARS
from services.formats.faults import quoted
from services.formats.options import DateOrder
from services.formats.table.cells import Cell, as_text

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:end]: n for n, name in enumerate(_MONTH_NAMES.split(), 1) for end in (3, 4, len(name))}
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-./ ]) ?(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-./, ] ?(\d{1,4})\.?"
    r"(?:(?:t|,? (?:at |klo )?|_)(.+))?",
    re.ASCII,
)
_CLOCK = re.compile(
    r"(\d{1,2})[:.]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?(.*)", re.ASCII
)
_OFFSET = re.compile(r"z|utc|gmt|(?:utc|gmt)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", re.ASCII)
_CLOCK_FIRST = re.compile(r"(\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?),? (.+)", re.ASCII)
_YEAR_LAST = re.compile(r"((?:[a-z]{3} )?[a-z]{3} \d{1,2}) (\d\d:\d\d:\d\d(?: utc| gmt)?) (\d{4})", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)[t _](\d\d):?(\d\d)(?::?(\d\d))?(z?)", re.ASCII)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


def date_orders(cells: Iterable[Cell]) -> tuple[DateOrder, ...]:
    """The orders in which every date of a column exists."""
    days = {found.group(1, 2, 3, 4) for cell in cells if isinstance(cell, str) and (found := _match(cell))}
    readings = [reading for day in days if (reading := _readings(*day))]
    return tuple(order for order in _ORDERS if all(order in reading for reading in readings))


def distinct_days(cells: Iterable[Cell]) -> list[str]:
    """One of the cells for each day that is written as text."""
    found = ((cell, _match(cell)) for cell in cells if isinstance(cell, str))
    days = {parts.group(1, 2, 3, 4): cell for cell, parts in found if parts}
    return [cell for parts, cell in days.items() if _readings(*parts)]


def day_of(cell: Cell, order: DateOrder) -> date:
    moment = parse_moment(cell, (order,))
    return moment.date() if isinstance(moment, datetime) else moment


def is_date(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    found = _match(cell)
    return bool(found and _readings(*found.group(1, 2, 3, 4)) and (not found[5] or is_clock(found[5])))


def is_clock(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, time | timedelta)
    found = _CLOCK.fullmatch(_plain(cell))
    return bool(found and re.fullmatch(r"[a-z]* ?([+-][\d:]+)?", found[6]))


def parse_moment(cell: Cell, orders: tuple[DateOrder, ...]) -> date | datetime:
    """A date, or a datetime where a time of day is given. It has a zone only if the cell names one."""
    if isinstance(cell, date):
        return cell
    if not isinstance(cell, str) or not (found := _match(cell)):
        raise ValueError(f"{quoted(as_text(cell))} is not a date, such as 2026-05-14 or 2026-05-14 14:40")
    readings = _readings(*found.group(1, 2, 3, 4))
    days = {readings[order] for order in orders or _ORDERS if order in readings}
    if not days:
        raise ValueError(f"{quoted(cell)} is not a date that exists{f' as {orders[0]}' if readings else ''}")
    if len(days) > 1:
        choices = " or ".join(f"{order} ({day})" for order, day in readings.items() if day in days)
        raise ValueError(
            f"{quoted(cell)} can be read in more than one way; set the option 'dates' to {choices}"
        )
    return at_time(days.pop(), found[5]) if found[5] else days.pop()


def at_time(day: date, clock: Cell) -> datetime:
    """The day at a time such as 14:40, 14.40.00, 2:40 PM or 14:40:00+03:00."""
    if isinstance(clock, datetime | time):
        return datetime.combine(day, clock.time() if isinstance(clock, datetime) else clock)
    midnight = datetime.combine(day, time())
    if isinstance(clock, timedelta) and timedelta() <= clock <= timedelta(days=1):
        return midnight + clock
    found = _CLOCK.fullmatch(_plain(clock)) if isinstance(clock, str) else None
    if found:
        hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3))
        fraction, half, zone = found.group(4, 5, 6)
        if 1 <= hour <= 12 if half else (hour, minute, second) <= (24, 0, 0):
            hour = hour % 12 + 12 * (half == "p") if half else hour
            since = timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{fraction or 0}"))
            if zone and not parse_offset(zone):
                raise ValueError(f"{quoted(zone.upper())} is not an offset from UTC, such as +03:00")
            return (midnight + since).replace(tzinfo=parse_offset(zone))
    raise ValueError(f"{quoted(as_text(clock))} is not a time of day, such as 14:40 or 2:40 PM")


def parse_offset(text: str) -> tzinfo | None:
    if not (found := _OFFSET.fullmatch(_plain(text))):
        return None
    offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(-offset if found[1] == "-" else offset)


def instants(local: datetime, zone: tzinfo) -> list[datetime]:
    """When the zone's clocks show this time: once as a rule, twice as they go back, never as they skip it."""
    if local.tzinfo:
        return [local.astimezone(UTC)]
    folds = {local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return sorted(instant for instant in folds if instant.astimezone(zone).replace(tzinfo=None) == local)


def _plain(text: str) -> str:
    return " ".join(text[:80].lower().replace("−", "-").split())


def _match(text: str) -> re.Match[str] | None:
    text = _plain(text)
    if turned := _YEAR_LAST.fullmatch(text):
        return _DATE.fullmatch(f"{turned[1]} {turned[3]} {turned[2]}")
    if found := _DATE.fullmatch(text):
        return found
    if turned := _CLOCK_FIRST.fullmatch(text):
        return _DATE.fullmatch(f"{turned[2]} {turned[1]}")
    parts = _COMPACT.fullmatch(text)
    return parts and _DATE.fullmatch("{}-{}-{} {}:{}:{}{}".format(*parts.groups("00")))


@lru_cache(maxsize=4096)
def _readings(first: str, separator: str, second: str, third: str) -> dict[DateOrder, date]:
    """What the date is in each order. One whose form tells the order is the same in all of them."""
    parts = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    told = None
    if first.isalpha():
        told = "mdy"
    elif len(first) == 4:
        told = "ymd"
    elif second.isalpha() or (separator == "." and len(third) == 4 and int(second) <= 12):
        told = "dmy"
    found = {}
    for order in _ORDERS:
        year, month, day = parts[told or order]
        with suppress(ValueError):
            full_year = int(year) + (2000 if len(year) == 2 else 0)
            if full_year in YEARS:
                found[order] = date(full_year, _MONTHS.get(month) or int(month), int(day))
    return found
