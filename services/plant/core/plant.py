"""The plant: a database, a clock, and the ways to open a transaction."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from threading import Event
from typing import Any, TypeVar

from sqlmodel import Session

from services.plant.core.events import append_events
from services.plant.core.tx import NotWorkedOut, Tx
from services.precedence import going_first
from services.store.database import Database

Result = TypeVar("Result")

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
            with going_first(holding_a_lock=True):
                # The time is read once the lock is held, so it is never stale from waiting.
                tx = Tx(session, self.clock(), by)
                yield tx
                self.before_commit(tx)
                append_events(tx)
                session.commit()
        if tx.has_jobs:
            self.jobs_waiting.set()
        for step in tx.afterwards:
            step(self)

    def write(self, action: Callable[[Tx], Result], by: str = SYSTEM) -> Result:
        """One transaction, for a use case that may need slow work done first: see `Tx.work_out`."""
        worked_out: dict[Hashable, Any] = {}
        while True:
            try:
                with self.transaction(by) as tx:
                    tx.worked_out, tx.may_start_again = worked_out, True
                    return action(tx)
            except NotWorkedOut as needed:
                with self.reading() as snapshot:
                    snapshot.worked_out = worked_out
                    snapshot.work_out(needed.work)

    @contextmanager
    def reading(self) -> Iterator[Tx]:
        """One consistent snapshot. The database refuses any write."""
        with Session(self.database.reader, autoflush=False) as session:
            yield Tx(session, self.clock(), SYSTEM, is_snapshot=True)
