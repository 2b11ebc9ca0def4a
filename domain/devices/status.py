"""A device's status, derived from its history and the date."""

import calendar
from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from typing import Literal

from domain.model import Model
from domain.times import CLOCK_MAY_LAG

Standing = Literal["uninspected", "passed", "quarantined", "missing", "discarded"]
Status = Literal["uninspected", "in_service", "due_soon", "overdue", "quarantined", "missing", "discarded"]

USABLE: tuple[Status, ...] = ("in_service", "due_soon")


class Happening(Model):
    """A line of history, as far as status is concerned."""

    what: Literal["passed", "discarded", "quarantined", "missing", "corrected", "clock_corrected"]
    at: datetime
    number: int = 0
    """Rises in the order of entry."""
    entered_at: datetime | None = None
    saw_up_to: int | None = None
    """The newest line that the inspector could know of. None is all that were entered before."""
    good_until: date | None = None
    """Where the inspector saw a defect that will become a danger."""


def believed(history: Sequence[Happening], now: datetime | None = None) -> list[Happening]:
    """The history without the passes from the future, and with no bad news dated there.

    The future is whatever lies ahead of now, or of a later line that says that the clock was put right.
    """
    lines: list[Happening] = []
    put_right_at = []
    for line in reversed(history):
        if line.what == "clock_corrected":
            now = min(line.at, now or line.at)
            put_right_at.append(line.at)
        elif now is None or line.at <= now + CLOCK_MAY_LAG:
            lines.append(line)
        elif line.what != "passed":
            # Only a line on record dates it anew: `now` alone moves on, and no pass would ever follow it.
            lines.append(line.model_copy(update={"at": min([line.at, *put_right_at])}))
    return lines[::-1]


def standing(history: Sequence[Happening]) -> Standing:
    """What a believed history, in the order it was entered, says whatever the date.

    Discarded is for ever. Quarantined and missing end only with a pass both dated and entered after them.
    """
    if any(line.what == "discarded" for line in history):
        return "discarded"
    for index, line in reversed(list(enumerate(history))):
        if line.what in ("quarantined", "missing") and not any(
            _answers(later, line) and later.at != line.at for later in history[index + 1 :]
        ):
            return line.what
    return "passed" if counting_passes(history) else "uninspected"


def counting_passes(history: Sequence[Happening]) -> list[Happening]:
    """A pass from before a correction was judged as another device's."""
    passes: list[Happening] = []
    correction = None
    for line in history:
        if line.what == "corrected":
            passes, correction = [], line
        elif line.what == "passed" and (correction is None or _answers(line, correction)):
            passes.append(line)
    return passes


def _answers(later: Happening, line: Happening) -> bool:
    """Whether a line that was entered later is a pass, made after the line by one who could know of it."""
    if later.what != "passed" or (later.saw_up_to is not None and later.saw_up_to < line.number):
        return False
    # A pass that is entered as it is made follows all that is on record, whatever the clock said then.
    return later.at >= line.at or (later.at == later.entered_at and line.at > later.at + CLOCK_MAY_LAG)


def next_inspection(history: Sequence[Happening], interval_months: int, zone: tzinfo) -> date | None:
    """The last day that the latest passed inspection covers."""
    passes = counting_passes(history)
    if not passes or standing(history) == "discarded":
        return None
    latest = max(reversed(passes), key=lambda line: line.at)
    last = latest.at.astimezone(zone).date()
    year, month_index = divmod(last.year * 12 + last.month - 1 + interval_months, 12)
    due = date(year, month_index + 1, min(last.day, calendar.monthrange(year, month_index + 1)[1]))
    return min(due, latest.good_until or due)


def is_usable(today: date, standing: Standing, next_inspection: date | None) -> bool:
    return standing == "passed" and next_inspection is not None and today <= next_inspection


def status_on(today: date, standing: Standing, next_inspection: date | None, due_soon_days: int) -> Status:
    if standing != "passed":
        return standing
    if next_inspection is None or not is_usable(today, standing, next_inspection):
        return "overdue"
    return "due_soon" if next_inspection - today <= timedelta(days=due_soon_days) else "in_service"
