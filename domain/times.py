"""Which times are believed."""

from datetime import datetime, timedelta

CLOCK_TOLERANCE = timedelta(minutes=2)
CLOCK_MAY_LAG = timedelta(minutes=10)
YEARS = range(1971, 2200)
"""A clock that was never set shows 1970."""


def is_behind(now: datetime, recorded: datetime | None) -> bool:
    """Whether the clock shows a time that the record has long passed, so that one of the two is wrong."""
    return recorded is not None and recorded - now > CLOCK_MAY_LAG
