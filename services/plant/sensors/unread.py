"""Noting what devices send that is not understood, or understood only because it was taught."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import delete
from sqlmodel import col, select

from domain.curing.reading import to_ms
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.sensors.lessons import MOST_FIELDS, Lesson, Meaning, Question, lessons_revision
from services.plant.sensors.messages import KEPT_CHARACTERS, shown
from services.store.tables.heard import HeardDevice
from services.store.tables.sensors import Probe, Sensor

KEPT_DEVICES = 5000
"""Of those that nobody has taught."""


class SeenField(NamedTuple):
    value: str
    preset: Meaning | None
    """What its preset takes it for."""
    as_probe: str
    as_air: str
    """The sensor's id, were it one or the other."""


class Sighting(NamedTuple):
    """One message from one device."""

    device: str
    topic: str
    payload: bytes
    heard_at: datetime
    fields: Mapping[str, SeenField]
    questions: Mapping[str, Question]
    withheld: set[str]
    taught_readings: list[tuple[str, int]]
    """The sensor and time of each reading that counts only because of what was taught."""


def note_sightings(tx: Tx, sightings: Sequence[Sighting]) -> None:
    if not sightings:
        return
    revision = lessons_revision(tx) + 1
    rows: dict[str, HeardDevice] = {}
    for devices in batches({sighting.device for sighting in sightings}):
        known = tx.db.exec(select(HeardDevice).where(col(HeardDevice.device).in_(devices)))
        rows |= {row.device: row for row in known}
    count = len(rows)
    for sighting in sightings:
        if (row := rows.get(sighting.device)) is None:
            row = rows[sighting.device] = _first_row(sighting, revision)
        _note(tx, row, sighting, revision)
    tx.db.add_all(rows.values())
    _alarm_pours(tx, {sensor: one.device for one in sightings for sensor in one.withheld})
    if len(rows) > count:
        untaught = select(HeardDevice.id).where(col(HeardDevice.taught_at).is_(None))
        oldest = untaught.order_by(col(HeardDevice.revision).desc()).offset(KEPT_DEVICES)
        tx.db.exec(delete(HeardDevice).where(col(HeardDevice.id).in_(oldest)))


def lesson_of(row: HeardDevice) -> Lesson:
    return Lesson.of(row.taught, row.questions)


def reason_of(questions: Mapping[str, Question]) -> str:
    first = [f"{path} {why.wording}" for path, why in list(questions.items())[:5]]
    return "; ".join(first + [f"and {len(questions) - 5} more"] * (len(questions) > 5))


def clear_withheld(tx: Tx, row: HeardDevice) -> None:
    placed = select(Probe.sensor_id, Probe.pour_id).where(col(Probe.sensor_id).in_(row.withheld))
    clear_alarms(tx, [Cause("not_understood", *place) for place in tx.db.exec(placed)])
    row.withheld = []


def _first_row(sighting: Sighting, revision: int) -> HeardDevice:
    return HeardDevice(
        device=sighting.device,
        topic="",
        payload="",
        heard_at=sighting.heard_at,
        fields={},
        questions={},
        withheld=[],
        taught=[],
        spans={},
        revision=revision,
    )


def _note(tx: Tx, row: HeardDevice, sighting: Sighting, revision: int) -> None:
    row.topic, row.heard_at = shown(sighting.topic), sighting.heard_at
    row.payload = shown(sighting.payload[:KEPT_CHARACTERS].decode(errors="backslashreplace"))
    row.withheld = sorted({*row.withheld, *sighting.withheld})[:MOST_FIELDS]
    before = lesson_of(row).unanswered
    questions = dict(list((row.questions | dict(sighting.questions)).items())[:MOST_FIELDS])
    if questions != row.questions:
        row.questions, row.revision = questions, revision
    fields = row.fields | {path: list(seen) for path, seen in sighting.fields.items()}
    if len(fields) > MOST_FIELDS:
        fields = dict(sorted(fields.items(), key=lambda field: field[0] not in questions)[:MOST_FIELDS])
    row.fields = fields
    unanswered = lesson_of(row).unanswered
    row.open = bool(unanswered)
    if new := {path: why for path, why in unanswered.items() if path not in before}:
        tx.emit(
            "sensor.not_understood", row.device, device=row.device, fields=list(new), reason=reason_of(new)
        )
    spans = dict(row.spans)
    for sensor, ms in sighting.taught_readings:
        first, last = spans.get(sensor, (ms, ms))
        spans[sensor] = [min(first, ms), max(last, ms)]
    row.spans = spans


def _alarm_pours(tx: Tx, devices: Mapping[str, str]) -> None:
    """Only a sensor that a pour waits for is worth an alarm. Any other is just listed."""
    for sensors in batches(devices):
        placed = select(Probe.sensor_id, Probe.pour_id).where(
            col(Probe.sensor).in_(select(Sensor.number).where(col(Sensor.id).in_(sensors))),
            Probe.end_ms > to_ms(tx.now),
        )
        messages = {
            Cause(
                "not_understood", sensor, pour
            ): f"Readings of sensor {sensor} in pour {pour} do not count: "
            f"device {devices[sensor]} sends a field that Liftgate does not understand. An engineer must say "
            "what it is, under Sensors, Not understood."
            for sensor, pour in tx.db.exec(placed)
        }
        raise_alarms(tx, messages)
