"""Saying what a device's fields are. Correcting that takes back the readings that rested on it."""

from collections.abc import Iterator, Mapping

from pydantic import Field

from domain.curing.reading import ERROR_VALUES
from domain.curing.spikes import FRESH_CELSIUS
from domain.errors import BadInput, Conflict, Fault
from domain.model import Flag, Model, Text, Whole
from services.formats.faults import refuse
from services.plant.core.tx import Tx
from services.plant.curing.withdrawal import withdraw_readings
from services.plant.sensors.lessons import MOST_FIELDS, TOPIC, TaughtField, in_celsius, lessons_revision
from services.plant.sensors.unread import SeenField, clear_withheld, lesson_of
from services.plant.sensors.unread_views import MOST_ALIKE, UnreadMessage, devices_alike, sensor_of
from services.store.tables.heard import HeardDevice

_LONGEST_ID = 100


class Teaching(Model):
    fields: tuple[TaughtField, ...] = Field(
        max_length=MOST_FIELDS, description="Replaces all that was taught of this device."
    )
    also_for: tuple[Whole, ...] = Field(
        default=(),
        max_length=MOST_ALIKE,
        description="The ids of other unread messages with the same fields.",
        examples=[[]],
    )
    value_is_right: Flag = Field(default=False, description="Confirms a last value that is not likely.")
    reason: Text = Field(default="", description="Required for a change to what readings have counted by.")
    keep_readings: Flag = Field(
        default=False, description="The device has changed, and its readings so far were right."
    )


def teach(tx: Tx, id: int, teaching: Teaching) -> UnreadMessage:
    """It holds for messages from now on."""
    row = tx.require(HeardDevice, id, "unread message")
    alike = devices_alike(tx, id) if teaching.also_for else {}
    if unlike := [other for other in teaching.also_for if other not in alike]:
        raise Conflict(f"message {unlike[0]} has other fields, or has been taught already", field="also_for")
    for one in [row, *(tx.require(HeardDevice, other, "unread message") for other in set(teaching.also_for))]:
        _teach(tx, one, teaching)
    return UnreadMessage.of(row)


def dismiss(tx: Tx, id: int) -> UnreadMessage:
    """Forgets the open questions, as for a device that is gone. Its next message may bring them back."""
    row = tx.require(HeardDevice, id, "unread message")
    if unanswered := lesson_of(row).unanswered:
        row.questions = {path: why for path, why in row.questions.items() if path not in unanswered}
        row.open, row.revision = False, lessons_revision(tx) + 1
        clear_withheld(tx, row)
        tx.emit("sensor.questions_dismissed", row.device, device=row.device, fields=list(unanswered))
    return UnreadMessage.of(row)


def _teach(tx: Tx, row: HeardDevice, teaching: Teaching) -> None:
    refuse(_faults(row, teaching))
    old, new = lesson_of(row).taught, {field.path: field for field in teaching.fields}
    if old == new:
        return
    misread = _misread_sensors(row, old, new)
    if misread and not teaching.reason:
        raise BadInput(
            f"say why: readings of {', '.join(misread)} have counted by what was taught before",
            field="reason",
        )
    withdrawn = [] if teaching.keep_readings else misread
    for sensor in withdrawn:
        first_ms, last_ms = row.spans[sensor]
        change = f"the fields of device {row.device} were corrected"
        withdraw_readings(tx, sensor, first_ms, last_ms + 1, change, teaching.reason)
    row.spans = {sensor: span for sensor, span in row.spans.items() if sensor not in misread}
    row.taught = [field.model_dump() for field in teaching.fields]
    row.taught_at, row.taught_by, row.revision = tx.now, tx.by, lessons_revision(tx) + 1
    row.open = bool(lesson_of(row).unanswered)
    if not row.open:
        clear_withheld(tx, row)
    tx.emit(
        "sensor.taught",
        row.device,
        device=row.device,
        fields=row.taught,
        reason=teaching.reason,
        sensors_withdrawn=withdrawn,
    )


def _faults(row: HeardDevice, teaching: Teaching) -> Iterator[Fault]:
    paths = [field.path for field in teaching.fields]
    for index, field in enumerate(teaching.fields):
        place = f"fields[{index}]"
        if field.path not in row.fields:
            yield Fault(place, f"device {row.device} has sent no field '{field.path}'")
            continue
        seen = SeenField(*row.fields[field.path])
        if field.path in paths[:index]:
            yield Fault(place, f"'{field.path}' is listed twice")
        elif field.path == TOPIC and field.meaning != "other":
            yield Fault(place, "the topic is no temperature and no flag")
        elif len(sensor_of(field, seen) or "") > _LONGEST_ID:
            yield Fault(
                place, f"the sensor's id would be over {_LONGEST_ID} characters: shorten the device's"
            )
        elif not teaching.value_is_right and field.model_dump() not in row.taught:
            yield from _unlikely(place, row.device, field, seen.value)


def _unlikely(place: str, device: str, field: TaughtField, value: str) -> Iterator[Fault]:
    """°F taken for °C, or a battery's per cent for a probe, would earn strength at twice the true rate."""
    if field.unit is None:
        return
    try:
        sent = float(value)
    except ValueError:
        doubt = f"was '{value}', which is no temperature"
    else:
        celsius = in_celsius(sent, field.unit)
        if sent in ERROR_VALUES or -40 <= celsius <= FRESH_CELSIUS[1]:
            return
        doubt = f"would be {celsius:.1f} °C, which is not likely. Check the field and its unit"
    yield Fault(place, f"the last value of {field.path} from {device} {doubt}. If it is right, confirm it")


def _misread_sensors(
    row: HeardDevice, old: Mapping[str, TaughtField], new: Mapping[str, TaughtField]
) -> list[str]:
    """A changed temperature touches its own sensor and those of the preset; a changed flag touches all."""
    changed = [(was, new.get(path)) for path, was in old.items() if was != new.get(path)]
    # A flag that turns out to mean nothing has let no wrong reading through.
    changed = [
        (was, now)
        for was, now in changed
        if not (was.meaning == "fault_flag" and now and now.meaning == "other")
    ]
    if not changed:
        return []
    if any(field and field.meaning == "fault_flag" for pair in changed for field in pair):
        return sorted(row.spans)
    same = [was for path, was in old.items() if was == new.get(path)]
    return sorted(row.spans.keys() - {sensor_of(was, SeenField(*row.fields[was.path])) for was in same})
