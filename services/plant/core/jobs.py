"""The outbox. A job is a row; Redis only carries its id, so a lost message is simply sent again."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from threading import Event, Thread
from typing import NamedTuple

import structlog
from sqlalchemy import ColumnElement, update
from sqlalchemy.exc import SQLAlchemyError
from sqlmodel import col, select

from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.store.outages import is_outage
from services.store.tables.record import Job

Handler = Callable[[Plant, str], datetime | None]
"""Takes the job's subject. It may run twice, so it returns early if done. A time asks to run again then."""

LEASE = timedelta(seconds=10)
MOST_FAILURES = 5
FURTHEST_AHEAD = timedelta(hours=1)
"""No job is put off for longer, so one that is was timed by a clock that has since been set back."""

log = structlog.get_logger()


class JobKind(NamedTuple):
    run: Handler
    give_up: Callable[[Tx, str], None] | None = None
    """Tells the job's subject that it has failed for good."""


def due_jobs(tx: Tx, limit: int = 200) -> list[tuple[str, str]]:
    """The id and kind of each."""
    query = select(Job.id, Job.kind).where(_is_due(tx.now))
    return list(tx.db.exec(query.order_by(col(Job.due_at)).limit(limit)))


def send_due_jobs(plant: Plant, send: Callable[[str, str], None]) -> None:
    """Hands due jobs to the queue, outside any transaction. Each falls due again unless a worker takes it."""
    with plant.reading() as tx:
        due, asked_at = dict(due_jobs(tx)), tx.now
    if not due:
        return
    for job_id, kind in due.items():
        send(job_id, kind)
    with plant.transaction() as tx:
        for waiting in tx.db.exec(select(Job).where(col(Job.id).in_(due), _is_due(asked_at))):
            waiting.sends += 1
            waiting.due_at = tx.now + LEASE * min(waiting.sends, 3)


def _is_due(now: datetime) -> ColumnElement[bool]:
    return (col(Job.due_at) <= now) | (col(Job.due_at) > now + FURTHEST_AHEAD)


def hasten_jobs(tx: Tx) -> None:
    """Makes every job that was sent, but not taken, due again: the queue may have lost it."""
    tx.db.exec(update(Job).where(col(Job.sends) > 0).values(due_at=tx.now, sends=0))


def run_job(plant: Plant, job_id: str, kinds: Mapping[str, JobKind]) -> None:
    """Does the job unless it is done or another worker has it. A failure is tried again, a few times."""
    with plant.transaction() as tx:
        claimed = tx.db.get(Job, job_id)
        if claimed is None or _is_taken_or_early(claimed, tx.now):
            return
        # A claim that ran out is a worker that died, perhaps of this job.
        claimed.failures += claimed.claimed_until is not None
        if claimed.failures >= MOST_FAILURES:
            _give_up(tx, claimed, kinds.get(claimed.kind))
            return
        claimed.due_at = claimed.claimed_until = tx.now + LEASE
    failures = 0
    try:
        with _lease_kept(plant, job_id):
            again_at = kinds[claimed.kind].run(plant, claimed.subject)
    except Exception as error:
        log.exception("job failed", kind=claimed.kind, subject=claimed.subject[:200])
        failures = claimed.failures + (not is_outage(error))
        again_at = plant.clock() + timedelta(seconds=2 ** max(failures, 1) if failures < MOST_FAILURES else 0)
    with plant.transaction() as tx:
        if (done := tx.db.get(Job, job_id)) is None:
            return
        if again_at is None:
            tx.db.delete(done)
        else:
            done.due_at, done.claimed_until, done.sends, done.failures = again_at, None, 0, failures


def _give_up(tx: Tx, failed: Job, kind: JobKind | None) -> None:
    tx.db.delete(failed)
    tx.emit("job.failed", failed.subject[:200], kind=failed.kind, tries=failed.failures)
    if kind is not None and kind.give_up is not None:
        kind.give_up(tx, failed.subject)


def _is_taken_or_early(waiting: Job, now: datetime) -> bool:
    if waiting.claimed_until is not None:
        return now < waiting.claimed_until <= now + FURTHEST_AHEAD
    # A spare copy of an earlier message must not cut a back-off short.
    return waiting.sends == 0 and now < waiting.due_at <= now + FURTHEST_AHEAD


@contextmanager
def _lease_kept(plant: Plant, job_id: str) -> Iterator[None]:
    """Renews the claim while a long job runs. A killed worker stops renewing, and the job is sent again."""
    finished = Event()

    def renew() -> None:
        while not finished.wait(LEASE.total_seconds() / 3):
            try:
                with plant.transaction() as tx:
                    until = tx.now + LEASE
                    tx.db.exec(
                        update(Job).where(col(Job.id) == job_id).values(due_at=until, claimed_until=until)
                    )
            except SQLAlchemyError as error:
                log.warning("could not renew a job's lease", error=type(error).__name__)

    keeper = Thread(target=renew, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        finished.set()
        keeper.join()
