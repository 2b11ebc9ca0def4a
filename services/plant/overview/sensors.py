"""What one sensor has sent lately, and where it has been."""

from datetime import datetime
from typing import NamedTuple

from sqlmodel import col, select

from domain.curing.reading import from_ms, to_ms
from services.plant.core.tx import Tx
from services.plant.sensors.known import sensor_number
from services.store.tables.sensors import Probe, StoredReading

_MOST = 12


class Stay(NamedTuple):
    pour: str
    since: datetime
    until: datetime | None
    in_yard_air: bool


def latest_readings(tx: Tx, sensor_id: str) -> list[tuple[datetime, float]]:
    """Newest first, as they came: a pour may yet set one aside as a spike."""
    query = select(StoredReading.ms, StoredReading.celsius).where(
        StoredReading.sensor == sensor_number(tx, sensor_id)
    )
    rows = tx.db.exec(query.order_by(col(StoredReading.ms).desc()).limit(_MOST))
    return [(from_ms(ms), celsius) for ms, celsius in rows]


def pours_of_sensor(tx: Tx, sensor_id: str) -> list[Stay]:
    query = select(Probe).where(Probe.sensor == sensor_number(tx, sensor_id))
    return [
        Stay(
            probe.pour_id,
            from_ms(probe.start_ms),
            from_ms(probe.end_ms) if probe.end_ms <= to_ms(tx.now) else None,
            probe.in_yard_air,
        )
        for probe in tx.db.exec(query.order_by(col(Probe.end_ms).desc()).limit(_MOST))
    ]
