"""A logger's local times as UTC, through the changes for daylight saving."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import groupby, pairwise

from services.formats.table.dates import instants

_HOUR = timedelta(hours=1)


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
