"""Dropping old readings that belong to no pour, if the plant has chosen to."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial
from itertools import islice
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import Table, delete, func, select

from domain.curing.reading import to_ms
from domain.model import Flag, Model
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.settings import Section
from services.plant.core.steps import step
from services.plant.core.tx import Tx
from services.plant.sensors.known import PROBES, READINGS, SENSORS, SET_ASIDE

KEPT_FOR = timedelta(days=90)
ROWS_A_STEP, STEPS_A_TURN = 1000, 40
EVERY_S, SHARES = 30, 20
"""Each turn looks at one share of the sensors, so that the other periodic work does not wait."""

_TABLES = (READINGS, SET_ASIDE, READINGS.metadata.tables["rom_ids"])


class Keeping(Model):
    drop_unused: Flag = Field(
        default=False, description="Drop readings that belong to no pour and are over 90 days old."
    )


KEEPING = Section("readings", Keeping)


class _Unused(NamedTuple):
    table: Table
    sensor: int
    from_ms: int


@duty(every_s=EVERY_S)
def drop_unused_readings(plant: Plant) -> None:
    with plant.reading() as tx:
        if not KEEPING.read(tx).drop_unused:
            return
        share = int(tx.now.timestamp()) // EVERY_S % SHARES
        sensors = tx.db.connection().scalars(
            select(SENSORS.c.number).where(SENSORS.c.number % SHARES == share)
        )
        waiting = list(islice(_unused(tx, sensors.all()), STEPS_A_TURN))
    for _ in range(STEPS_A_TURN):
        if waiting and not step(plant, partial(_drop_some, unused=waiting[-1])):
            waiting.pop()


def _before_ms(tx: Tx) -> int:
    return to_ms(tx.now - KEPT_FOR)


def _unused(tx: Tx, sensors: Sequence[int]) -> Iterator[_Unused]:
    """The first row of each stretch between pours. A pour's own rows are never read."""
    connection, before_ms = tx.db.connection(), _before_ms(tx)
    for sensor in sensors:
        stays = connection.execute(
            select(PROBES.c.start_ms, PROBES.c.end_ms).where(PROBES.c.sensor == sensor)
        ).all()
        for table in _TABLES:
            first = select(func.min(table.c.ms)).where(table.c.sensor == sensor)
            after_stays = select(first.where(table.c.ms >= PROBES.c.end_ms).scalar_subquery()).where(
                PROBES.c.sensor == sensor, PROBES.c.end_ms < before_ms
            )
            for ms in {connection.scalar(first), *connection.scalars(after_stays)}:
                if ms is not None and ms < before_ms and not any(start <= ms < end for start, end in stays):
                    yield _Unused(table, sensor, ms)


def _drop_some(tx: Tx, unused: _Unused) -> bool:
    """Whether more is left. All is checked again: a pour may have been registered or corrected meanwhile."""
    (table, sensor, from_ms), connection = unused, tx.db.connection()
    if not KEEPING.read(tx).drop_unused:
        return False
    next_stay = select(func.min(PROBES.c.start_ms)).where(
        PROBES.c.sensor == sensor, PROBES.c.end_ms > from_ms
    )
    until_ms = min(ms for ms in (connection.scalar(next_stay), _before_ms(tx)) if ms is not None)
    stretch = (table.c.sensor == sensor, table.c.ms >= from_ms, table.c.ms < until_ms)
    last_ms = connection.scalar(
        select(table.c.ms).where(*stretch).order_by(table.c.ms).offset(ROWS_A_STEP - 1).limit(1)
    )
    connection.execute(
        delete(table).where(*stretch, table.c.ms <= (until_ms if last_ms is None else last_ms))
    )
    return last_ms is not None
