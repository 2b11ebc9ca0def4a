"""Telling a database that is down, busy or full from input that it will never take."""

from sqlalchemy.exc import DataError, DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolTimeout


def is_outage(error: Exception) -> bool:
    return isinstance(error, DBAPIError | PoolTimeout) and not isinstance(error, DataError | IntegrityError)


def cause_of(error: Exception) -> str:
    """The driver's own words, on one line and without the statement."""
    return str(getattr(error, "orig", error)).partition("\n")[0]
