"""A device's status, derived from its history and the date."""

import calendar
from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from typing import Literal

from domain.model import Model

Standing = Literal["uninspected", "passed", "quarantined", "missing", "discarded"]
Status = Literal["uninspected", "in_service", "due_soon", "overdue", "quarantined", "missing", "discarded"]

USABLE: tuple[Status, ...] = ("in_service", "due_soon")


class Happening(Model):
    """A line of history, as far as status is concerned."""

    what: Literal["passed", "discarded", "quarantined", "missing"]
    at: datetime


def standing(history: Sequence[Happening]) -> Standing:
    """What the history, in the order it was entered, says whatever the date.

    Discarded is for ever. Quarantined and missing end only with a pass both dated and entered after them.
    """
    if any(line.what == "discarded" for line in history):
        return "discarded"
    for index, line in reversed(list(enumerate(history))):
        cleared = any(later.what == "passed" and later.at > line.at for later in history[index + 1 :])
        if line.what in ("quarantined", "missing") and not cleared:
            return line.what
    return "passed" if history else "uninspected"


def next_inspection(history: Sequence[Happening], interval_months: int, zone: tzinfo) -> date | None:
    """The last day that the latest passed inspection covers."""
    passes = [line.at for line in history if line.what == "passed"]
    if not passes or standing(history) == "discarded":
        return None
    last = max(passes).astimezone(zone).date()
    year, month_index = divmod(last.year * 12 + last.month - 1 + interval_months, 12)
    return date(year, month_index + 1, min(last.day, calendar.monthrange(year, month_index + 1)[1]))


def is_usable(today: date, standing: Standing, next_inspection: date | None) -> bool:
    return standing == "passed" and next_inspection is not None and today <= next_inspection


def status_on(today: date, standing: Standing, next_inspection: date | None, due_soon_days: int) -> Status:
    if standing != "passed":
        return standing
    if next_inspection is None or not is_usable(today, standing, next_inspection):
        return "overdue"
    return "due_soon" if next_inspection - today <= timedelta(days=due_soon_days) else "in_service"
