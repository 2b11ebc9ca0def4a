"""The register in a few rows, read from one index however many devices there are."""

from datetime import timedelta
from typing import NamedTuple, cast

from sqlalchemy import bindparam, func, select
from sqlmodel import col

from domain.devices.status import Status
from domain.handling import Thread
from services.plant.core.settings import PLANT, today
from services.plant.core.tx import Tx, once_a_snapshot
from services.store.tables.devices import Device


class Marks(NamedTuple):
    """All that matching looks at."""

    article: str
    thread: Thread | None
    capacity_kn: float | None
    pin_mm: float | None


MARKS = tuple(col(getattr(Device, name)) for name in Marks._fields)
_STANDING, _DUE = col(Device.standing), col(Device.next_inspection)
_STOCK = select(
    *MARKS,
    _STANDING,
    func.count(),
    func.count().filter(bindparam("today") <= _DUE),
    func.count().filter(bindparam("horizon") < _DUE),
).group_by(*MARKS, _STANDING)


@once_a_snapshot
def device_stock(tx: Tx) -> list[tuple[Marks, Status, int]]:
    """How many devices with the same marks have each status."""
    days = {"today": today(tx), "horizon": today(tx) + timedelta(days=PLANT.read(tx).due_soon_days)}
    stock: list[tuple[Marks, Status, int]] = []
    for *marks, standing, count, usable, staying in tx.db.connection().execute(_STOCK, days):
        by_status: dict[Status, int] = (
            {"overdue": count - usable, "due_soon": usable - staying, "in_service": staying}
            if standing == "passed"
            else {cast(Status, standing): count}
        )
        stock += [(Marks(*marks), status, count) for status, count in by_status.items() if count]
    return stock
