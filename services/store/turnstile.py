"""One step of office work at a time, across all processes. It only keeps the write lock's queue short."""

import fcntl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from services.store.database import Database

LONGEST_WAIT_S = 1.0
"""Then the step goes ahead without a turn, so that a frozen process stops no other."""
_TRY_A_TURN = "SELECT pg_try_advisory_xact_lock(1398031696)"


@contextmanager
def office_turn(database: Database) -> Iterator[None]:
    if database.file is None:
        with database.reader.connect() as connection:
            _wait_for(lambda: bool(connection.exec_driver_sql(_TRY_A_TURN).scalar()))
            yield
    else:
        (path := Path(f"{database.file}-steps")).touch(mode=0o600)
        with path.open("a") as file:
            _wait_for(lambda: _locks(file))
            yield


def _wait_for(turn: Callable[[], bool]) -> None:
    deadline = time.monotonic() + LONGEST_WAIT_S
    while not turn() and time.monotonic() < deadline:
        time.sleep(0.003)


def _locks(file: IO[str]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
