"""Which times are believed."""

from datetime import datetime, timedelta

from domain.errors import BadInput

CLOCK_TOLERANCE = timedelta(minutes=2)
CLOCK_MAY_LAG = timedelta(minutes=10)
YEARS = range(1971, 2200)
"""A clock that was never set shows 1970."""


def refuse_future(time: datetime, now: datetime, field: str) -> None:
    if time > now + CLOCK_TOLERANCE:
        raise BadInput(f"lies in the future: it is now {now.isoformat(timespec='seconds')}", field=field)


def is_behind(now: datetime, recorded: datetime | None) -> bool:
    """Whether the clock shows a time that the record has long passed, so that one of the two is wrong."""
    return recorded is not None and recorded - now > CLOCK_MAY_LAG
