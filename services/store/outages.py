"""Telling a database that is down, busy or full from input that it will never take."""

from sqlalchemy.exc import DataError, DBAPIError, IntegrityError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout

STORE_FAILURES = (OperationalError, InterfaceError, PoolTimeout)
"""The database did not answer, and a caller may try again."""


def is_outage(error: Exception) -> bool:
    """Wider, for work that is dropped otherwise: whatever the input is not known to have caused."""
    return isinstance(error, DBAPIError | PoolTimeout) and not isinstance(error, DataError | IntegrityError)


def cause_of(error: Exception) -> str:
    """The driver's own words, on one line and without the statement."""
    return str(getattr(error, "orig", error)).partition("\n")[0]
