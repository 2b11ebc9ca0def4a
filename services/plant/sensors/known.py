"""The sensors by number, and their tables for statements in bulk."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import insert, select
from sqlmodel import col

from services.plant.core.bulk import rows_among
from services.plant.core.tx import Tx
from services.store.columns import Table
from services.store.tables.sensors import Sensor

NO_END = 2**53
"""The end of a probe that has not been taken off."""

SENSORS, READINGS, SET_ASIDE, PROBES = (
    Table.metadata.tables[name] for name in ("sensors", "readings", "set_aside_readings", "probes")
)

_KNOWN = select(SENSORS.c.id, SENSORS.c.number, SENSORS.c.heard_ms, SENSORS.c.ahead_until_ms)


class KnownSensor(NamedTuple):
    number: int
    heard_ms: int | None = None
    ahead_until_ms: int = 0


def known_sensors(tx: Tx, sensor_ids: Collection[str]) -> dict[str, KnownSensor]:
    """A sensor is registered by being heard or named."""
    known = {row[0]: KnownSensor(*row[1:]) for row in rows_among(tx, _KNOWN, SENSORS, "id", sensor_ids)}
    if unknown := sorted(set(sensor_ids) - known.keys()):
        first = tx.next_number(col(Sensor.number))
        known |= {sensor_id: KnownSensor(number) for number, sensor_id in enumerate(unknown, first)}
        rows = [{"id": sensor_id, "number": known[sensor_id].number} for sensor_id in unknown]
        tx.db.connection().execute(insert(SENSORS), rows)
    return known


def sensor_number(tx: Tx, sensor_id: str) -> int | None:
    """None for one that was never heard or named."""
    return tx.db.connection().scalar(select(SENSORS.c.number).where(SENSORS.c.id == sensor_id))
