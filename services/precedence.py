"""Which thread goes first. The threads of a process share one core, so long work waits while short work runs.

This only makes a lift quicker. Nothing relies on it to be right.
"""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

Item = TypeVar("Item")

SHORT_S = 0.2
"""Work that has lasted longer is not waited for."""
LEAST_TURN_S = 0.003
"""Long work then runs at least this long before it waits again, so it always gets on."""

_ahead: dict[Event, float] = {}
_first_until = ContextVar("first_until", default=0.0)


@contextmanager
def going_first(*, holding_a_lock: bool = False) -> Iterator[None]:
    """Work that holds a lock never gives way, however long it lasts."""
    done, until = Event(), time.monotonic() + SHORT_S
    _ahead[done] = until
    before = _first_until.get()
    _first_until.set(math.inf if holding_a_lock else until)
    try:
        yield
    finally:
        _first_until.set(before)
        del _ahead[done]
        done.set()


def give_way() -> None:
    """Waits for the short work that is under way, and not for any that begins meanwhile."""
    if _ahead and time.monotonic() >= _first_until.get():
        for done, until in _ahead.copy().items():
            if (left_s := until - time.monotonic()) > 0:
                done.wait(left_s)


def giving_way(items: Iterable[Item]) -> Iterator[Item]:
    """For a loop of long work."""
    turn_ends = 0.0
    for item in items:
        if _ahead and time.monotonic() >= turn_ends:
            give_way()
            turn_ends = time.monotonic() + LEAST_TURN_S
        yield item
