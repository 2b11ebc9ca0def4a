"""Alarms: what a person should look at. An alarm stops no lift; a hold does."""

import json
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field
from sqlalchemy import or_
from sqlmodel import col, select

from domain.model import Label
from services.plant.core.batches import batches
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.store.tables.curing import Alarm

AlarmKind = Literal[
    "faulty_readings", "clock_ahead", "mute", "silent", "dead", "reused_early", "outside_calibration",
    "mix_flagged", "stuck", "renumbered", "late", "not_understood",
]  # fmt: skip
SILENCES: tuple[AlarmKind, ...] = ("mute", "silent", "dead")
QUIET_AFTER_ACKNOWLEDGING = timedelta(hours=12)


class Cause(NamedTuple):
    kind: AlarmKind
    sensor: str | None = None
    pour: str | None = None
    mix: str | None = None

    @property
    def key(self) -> str:
        return json.dumps(self, ensure_ascii=False)


class AlarmView(BaseModel, from_attributes=True):
    id: int
    kind: AlarmKind
    message: str
    sensor: str | None = Field(validation_alias="sensor_id")
    pour: str | None = Field(validation_alias="pour_id")
    mix: str | None = Field(validation_alias="mix_id")
    open: bool
    raised_at: datetime
    cleared_at: datetime | None
    acknowledged_at: datetime | None
    acknowledged_by: str | None


class AlarmQuery(Paging):
    open: bool | None = None
    pour: Label = ""
    sensor: Label = ""
    q: Label = ""


def not_yet_raised(tx: Tx, messages: dict[Cause, str]) -> dict[Cause, str]:
    """Leaves out each cause whose alarm is open, or was acknowledged within the last twelve hours."""
    known: set[str] = set()
    for causes in batches(messages):
        standing = or_(col(Alarm.open), col(Alarm.acknowledged_at) > tx.now - QUIET_AFTER_ACKNOWLEDGING)
        query = select(Alarm.key).where(col(Alarm.key).in_([cause.key for cause in causes]))
        known.update(tx.db.exec(query.where(col(Alarm.cleared_at).is_(None), standing)))
    return {cause: message for cause, message in messages.items() if cause.key not in known}


def raise_alarms(tx: Tx, messages: dict[Cause, str]) -> None:
    alarms = [
        Alarm(
            key=cause.key,
            kind=cause.kind,
            sensor_id=cause.sensor,
            pour_id=cause.pour,
            mix_id=cause.mix,
            message=message,
            raised_at=tx.now,
        )
        for cause, message in not_yet_raised(tx, messages).items()
    ]
    if alarms:
        tx.db.add_all(alarms)
        tx.db.flush()
    for alarm in alarms:
        _announce(tx, "sensor.alarm", alarm)


def clear_alarms(tx: Tx, causes: Iterable[Cause]) -> None:
    for keys in batches(cause.key for cause in causes):
        for alarm in tx.db.exec(
            select(Alarm).where(col(Alarm.key).in_(keys), col(Alarm.cleared_at).is_(None))
        ):
            alarm.open, alarm.cleared_at = False, tx.now
            _announce(tx, "sensor.alarm_cleared", alarm)


def silences_of(sensor_id: str, pour_id: str) -> list[Cause]:
    return [Cause(kind, sensor_id, pour_id) for kind in SILENCES]


def acknowledge_alarm(tx: Tx, alarm_id: int) -> AlarmView:
    """Acknowledging twice is harmless: the first person stays on record."""
    alarm = tx.require(Alarm, alarm_id, "alarm")
    if alarm.acknowledged_at is None:
        alarm.open, alarm.acknowledged_at, alarm.acknowledged_by = False, tx.now, tx.by
        _announce(tx, "sensor.alarm_acknowledged", alarm)
    return AlarmView.model_validate(alarm)


def list_alarms(tx: Tx, wanted: AlarmQuery) -> Page[AlarmView]:
    query = select(Alarm)
    if wanted.open is not None:
        query = query.where(Alarm.open == wanted.open)
    if wanted.pour:
        query = query.where(Alarm.pour_id == wanted.pour)
    if wanted.sensor:
        query = query.where(Alarm.sensor_id == wanted.sensor)
    if wanted.q:
        query = query.where(containing(wanted.q, col(Alarm.key), col(Alarm.message)))
    return paged(tx, query, col(Alarm.id), wanted, AlarmView.model_validate, descending=True)


def _announce(tx: Tx, event: str, alarm: Alarm) -> None:
    tx.emit(
        event,
        alarm.sensor_id or alarm.mix_id or alarm.pour_id or "",
        alarm=alarm.id,
        kind=alarm.kind,
        message=alarm.message,
        sensor=alarm.sensor_id,
        pour=alarm.pour_id,
        mix=alarm.mix_id,
    )
