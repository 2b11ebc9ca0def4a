"""The outbox. A job is a row; Redis only carries its id, so a lost message is simply sent again."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from threading import Event, Thread

import structlog
from sqlalchemy import update
from sqlalchemy.exc import SQLAlchemyError
from sqlmodel import col, select

from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.store.tables.record import Job

Handler = Callable[[Plant, str], datetime | None]
"""Takes the job's subject. It may run twice, so it returns early if done. A time asks to run again then."""

LEASE = timedelta(seconds=10)
LONGEST_WAIT = timedelta(minutes=5)

_handlers: dict[str, Handler] = {}
log = structlog.get_logger()


def job(kind: str) -> Callable[[Handler], Handler]:
    """Names a function as the handler of `tx.enqueue(kind, subject)`."""

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


def due_jobs(tx: Tx, limit: int = 200) -> list[str]:
    return list(tx.db.exec(select(Job.id).where(Job.due_at <= tx.now).order_by(col(Job.due_at)).limit(limit)))


def send_due_jobs(plant: Plant, send: Callable[[str], None]) -> None:
    """Hands due jobs to the queue, outside any transaction. Each falls due again unless a worker takes it."""
    with plant.reading() as tx:
        job_ids, asked_at = due_jobs(tx), tx.now
    if not job_ids:
        return
    for job_id in job_ids:
        send(job_id)
    with plant.transaction() as tx:
        for waiting in tx.db.exec(select(Job).where(col(Job.id).in_(job_ids), Job.due_at <= asked_at)):
            waiting.sends += 1
            waiting.due_at = tx.now + LEASE * min(waiting.sends, 3)


def hasten_jobs(tx: Tx) -> None:
    """Makes every job that was sent, but not taken, due again: the queue may have lost it."""
    tx.db.exec(update(Job).where(col(Job.sends) > 0).values(due_at=tx.now, sends=0))


def run_job(plant: Plant, job_id: str) -> None:
    """Does the job unless it is done or another worker has it. A failure is tried again, ever more slowly."""
    with plant.transaction() as tx:
        claimed = tx.db.get(Job, job_id)
        if claimed is None or _is_taken_or_early(claimed, tx.now):
            return
        claimed.due_at = claimed.claimed_until = tx.now + LEASE
    failures = 0
    try:
        with _lease_kept(plant, job_id):
            again_at = _handlers[claimed.kind](plant, claimed.subject)
    except Exception:
        log.exception("job failed", kind=claimed.kind, subject=claimed.subject)
        failures = claimed.failures + 1
        again_at = plant.clock() + min(timedelta(seconds=2 ** min(failures, 10)), LONGEST_WAIT)
    with plant.transaction() as tx:
        if (done := tx.db.get(Job, job_id)) is None:
            return
        if again_at is None:
            tx.db.delete(done)
        else:
            done.due_at, done.claimed_until, done.sends, done.failures = again_at, None, 0, failures


def _is_taken_or_early(waiting: Job, now: datetime) -> bool:
    if waiting.claimed_until is not None:
        return waiting.claimed_until > now
    # A spare copy of an earlier message must not cut a back-off short.
    return waiting.sends == 0 and waiting.due_at > now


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
