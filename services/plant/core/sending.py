"""What all sending to the outside shares, to programs and to people: turns, and waiting after a failure."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import wraps
from threading import BoundedSemaphore

from sqlalchemy import update
from sqlmodel import col

from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.store.tables.record import Job

Sender = Callable[[Plant, str], datetime | None]

LONGEST_BACK_OFF = timedelta(minutes=10)
NEXT_TURN = timedelta(seconds=0.5)

_senders = BoundedSemaphore(2)
"""Of a worker's threads, only these may wait on receivers. The rest stay free for designs."""


def in_turn(sender: Sender) -> Sender:
    @wraps(sender)
    def when_free(plant: Plant, subject: str) -> datetime | None:
        if not _senders.acquire(blocking=False):
            return plant.clock() + NEXT_TURN
        try:
            return sender(plant, subject)
        finally:
            _senders.release()

    return when_free


def next_try(tx: Tx, failures: int) -> datetime:
    return tx.now + min(timedelta(seconds=2 ** min(failures - 1, 12)), LONGEST_BACK_OFF)


def try_now(tx: Tx, kind: str, subject: str) -> None:
    """Ends a back-off, so that a mended receiver need not wait."""
    backing_off = (col(Job.kind) == kind, col(Job.subject) == subject, col(Job.claimed_until).is_(None))
    tx.db.exec(update(Job).where(*backing_off).values(due_at=tx.now))
