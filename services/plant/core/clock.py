"""Whether the server's clock can be believed. The record knows the latest time that it has seen."""

from datetime import datetime

from domain.times import is_behind
from services.plant.core.tx import Tx, once_a_snapshot
from services.store.tables.record import Heartbeat

_RECORD = "record"


@once_a_snapshot
def recorded_time(tx: Tx) -> datetime | None:
    """The latest time of any event since an admin last confirmed the clock."""
    row = tx.find(Heartbeat, _RECORD)
    return row.at if row else None


def clock_is_behind(tx: Tx) -> bool:
    return is_behind(tx.now, recorded_time(tx))


def record_time(tx: Tx, *, confirmed: bool = False) -> None:
    """The recorded time goes back only when an admin has confirmed the clock."""
    if (row := tx.find(Heartbeat, _RECORD)) is None:
        tx.db.add(Heartbeat(part=_RECORD, at=tx.now))
    elif confirmed or tx.now > row.at:
        row.at = tx.now
