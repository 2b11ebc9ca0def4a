"""Whether a log's 05/06 is in May or June, where its rows or its pour show that."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import pairwise

from services.formats.options import DateOrder
from services.formats.table.cells import Cell
from services.formats.table.dates import date_orders, day_of, distinct_days

Period = tuple[datetime, datetime]
_DAY = timedelta(days=1)
_LONGEST_PAUSE, _MONTH = 7 * _DAY, 27 * _DAY


def likely_orders(
    cells: Iterable[Cell], zone: tzinfo | None, *, stands_alone: bool, period: Period | None
) -> tuple[tuple[DateOrder, ...], str | None]:
    """The orders that remain, and a note on how one was chosen. If several remain, a person must say."""
    written = distinct_days(cells)
    orders = date_orders(written)
    days: dict[DateOrder, list[date]] = {}
    for order in orders:
        with suppress(ValueError):
            days[order] = [day_of(cell, order) for cell in written]
    if len({tuple(found) for found in days.values()}) < 2:
        return orders, None
    pauses = {order: _longest_pause(found) for order, found in days.items()}
    why = "any other order jumps by a month or more"
    if min(pauses.values()) <= _LONGEST_PAUSE:
        days = {order: found for order, found in days.items() if pauses[order] < _MONTH}
    if period and not _agree(days):
        first, last = period[0].date() - _DAY, period[1].date() + _DAY
        during = {order: found for order, found in days.items() if any(first <= d <= last for d in found)}
        days, why = during or days, "only then do they lie in the pour's time"
    if _agree(days):
        order = next(iter(days))
        return (order,), f"The dates were read as {order}, from {min(days[order])}: {why}."
    steps = {tuple(day - found[0] for day in found) for found in days.values()}
    if stands_alone and len(steps) == 1 and not any(_clocks_change(found, zone) for found in days.values()):
        return (next(iter(days)),), None
    return tuple(days), None


def _agree(days: dict[DateOrder, list[date]]) -> bool:
    return len({tuple(found) for found in days.values()}) == 1


def _longest_pause(days: list[date]) -> timedelta:
    return max((b - a for a, b in pairwise(sorted(days))), default=timedelta())


def _clocks_change(days: list[date], zone: tzinfo | None) -> bool:
    ends = (datetime.combine(min(days), time.min, zone), datetime.combine(max(days), time.max, zone))
    return ends[0].utcoffset() != ends[1].utcoffset()
