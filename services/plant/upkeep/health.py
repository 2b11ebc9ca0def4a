"""Health as progress: a part is well only while it keeps getting work done."""

from datetime import datetime, timedelta

from sqlalchemy import delete
from sqlmodel import col, select

from domain.times import CLOCK_MAY_LAG
from services.plant.core.clock import clock_is_behind
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.store.tables.record import Heartbeat, Job

PARTS = ("ingest", "worker", "streams")
BEAT_EVERY = timedelta(seconds=3)
STALE_AFTER = timedelta(seconds=15)


def beat(tx: Tx, part: str) -> None:
    tx.db.merge(Heartbeat(part=part, at=tx.now))


def forget_beats(tx: Tx, *parts: str) -> None:
    """Marks parts as not ready at once, without waiting for their last beat to go stale."""
    tx.db.exec(delete(Heartbeat).where(col(Heartbeat.part).in_(parts)))


def parts_well(tx: Tx) -> dict[str, bool]:
    lately = Heartbeat.at > tx.now - STALE_AFTER, Heartbeat.at <= tx.now + CLOCK_MAY_LAG
    fresh = set(tx.db.exec(select(Heartbeat.part).where(*lately)))
    # The clock is listed only while it is wrong.
    return {part: part in fresh for part in PARTS} | ({"clock": False} if clock_is_behind(tx) else {})


def worker_beat(plant: Plant, _subject: str) -> datetime:
    """Travels the same road as a design: outbox, Redis, worker, database."""
    with plant.transaction() as tx:
        beat(tx, "worker")
        return tx.now + BEAT_EVERY


@duty(every_s=60)
def _keep_the_worker_beating(plant: Plant) -> None:
    with plant.transaction() as tx:
        if tx.db.exec(select(Job.id).where(Job.kind == "heartbeat")).first() is None:
            tx.enqueue("heartbeat", "worker")
