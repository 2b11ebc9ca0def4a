"""The sensors that have been heard or named, and the readings of theirs that were set aside."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.curing.reading import SetAside, from_ms, to_ms
from domain.errors import NotFound
from domain.model import Label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.sensors.known import NO_END
from services.store.tables.sensors import Probe, Sensor, SetAsideReading, StoredReading

MOST_SET_ASIDE = 200


class SetAsideView(BaseModel):
    time: datetime
    value: str = Field(description="As it came, which may be no number; empty for none.")
    reason: SetAside
    meaning: str

    @classmethod
    def of(cls, ms: int, value: str, reason: SetAside) -> "SetAsideView":
        return cls(time=from_ms(ms), value=value, reason=reason, meaning=reason.meaning)


class SensorSummary(BaseModel):
    id: str
    pour: str | None = Field(description="The pour that it is cast into now.")
    in_yard_air: bool
    heard_at: datetime | None
    celsius: float | None
    last_reading_at: datetime | None


class SensorView(SensorSummary):
    set_aside: list[SetAsideView] = Field(description="The latest 200. Spikes are in each pour's plot.")


class SensorQuery(Paging):
    assigned: bool | None = Field(default=None, description="False lists those that are ready to assign.")
    q: Label = ""


def set_aside_between(tx: Tx, sensor: int, start_ms: int, end_ms: int) -> list[SetAsideView]:
    """The latest, newest first."""
    ms = col(SetAsideReading.ms)
    query = select(SetAsideReading).where(SetAsideReading.sensor == sensor, ms >= start_ms, ms < end_ms)
    rows = tx.db.exec(query.order_by(ms.desc()).limit(MOST_SET_ASIDE))
    return [SetAsideView.of(row.ms, row.value, SetAside(row.reason)) for row in rows]


def sensor_view(tx: Tx, sensor_id: str) -> SensorView:
    if (sensor := tx.db.exec(select(Sensor).where(Sensor.id == sensor_id)).first()) is None:
        raise NotFound(f"there is no sensor '{sensor_id}'")
    [summary] = _summaries(tx, [sensor])
    return SensorView(**dict(summary), set_aside=set_aside_between(tx, sensor.number, 0, NO_END))


def list_sensors(tx: Tx, wanted: SensorQuery) -> Page[SensorSummary]:
    query = select(Sensor)
    if wanted.assigned is not None:
        placed = select(Probe).where(Probe.sensor == Sensor.number, Probe.end_ms > to_ms(tx.now)).exists()
        query = query.where(placed if wanted.assigned else ~placed)
    if wanted.q:
        query = query.where(containing(wanted.q, col(Sensor.id)))
    page = paged(tx, query, col(Sensor.id), wanted, lambda sensor: sensor)
    return Page(items=_summaries(tx, page.items), next=page.next)


def _summaries(tx: Tx, sensors: Sequence[Sensor]) -> list[SensorSummary]:
    numbers = [sensor.number for sensor in sensors]
    placed = select(Probe.sensor, Probe.pour_id, Probe.in_yard_air).where(
        col(Probe.sensor).in_(numbers), Probe.end_ms > to_ms(tx.now)
    )
    places = {number: (None if in_air else pour_id, in_air) for number, pour_id, in_air in tx.db.exec(placed)}
    own = StoredReading.sensor == Sensor.number
    newest = (
        select(column).where(own).order_by(col(StoredReading.ms).desc()).limit(1).scalar_subquery()
        for column in (col(StoredReading.ms), col(StoredReading.celsius))
    )
    query = select(Sensor.number, next(newest), next(newest)).where(col(Sensor.number).in_(numbers))
    latest = {number: (ms, celsius) for number, ms, celsius in tx.db.exec(query)}
    summaries = []
    for sensor in sensors:
        (pour_id, in_air), (ms, celsius) = places.get(sensor.number, (None, False)), latest[sensor.number]
        summaries.append(
            SensorSummary(
                id=sensor.id,
                pour=pour_id,
                in_yard_air=in_air,
                heard_at=from_ms(sensor.heard_ms) if sensor.heard_ms else None,
                celsius=celsius,
                last_reading_at=from_ms(ms) if ms else None,
            )
        )
    return summaries
