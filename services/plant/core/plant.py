"""The plant: a database, a clock, and the two ways to open a transaction."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from threading import Event

from sqlmodel import Session

from services.plant.core.events import append_events
from services.plant.core.tx import Tx
from services.store.database import Database

SYSTEM = "liftgate"
"""The actor of whatever no person asked for."""


@dataclass(frozen=True)
class Plant:
    database: Database
    clock: Callable[[], datetime]
    before_commit: Callable[[Tx], None]
    jobs_waiting: Event = field(default_factory=Event)

    @contextmanager
    def transaction(self, by: str = SYSTEM) -> Iterator[Tx]:
        """Holds the one write lock until the block ends, so keep slow work outside it. Does not nest."""
        with Session(self.database.writer, expire_on_commit=False) as session:
            session.connection()
            # The time is read once the lock is held, so it is never stale from waiting.
            tx = Tx(session, self.clock(), by)
            yield tx
            self.before_commit(tx)
            append_events(tx)
            session.commit()
        if tx.has_jobs:
            self.jobs_waiting.set()

    @contextmanager
    def reading(self) -> Iterator[Tx]:
        """One consistent snapshot. The database refuses any write."""
        with Session(self.database.reader, autoflush=False) as session:
            yield Tx(session, self.clock(), SYSTEM, is_snapshot=True)
