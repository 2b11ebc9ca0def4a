"""Storing readings and counting them into strength, in a few statements however large the batch."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from sqlalchemy import bindparam, select

from domain.curing.reading import Reading, Sample, SetAside, from_ms, screen, to_ms
from domain.errors import BadInput, Fault
from domain.times import refuse_future
from services.plant.attention.alarms import Cause, raise_alarms
from services.plant.core.batches import batches
from services.plant.core.bulk import Values, insert_new, rows_among, update_rows
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import alarm_faulty_readings, follow_counts
from services.plant.curing.counting import COUNTED_COLUMNS, Count, save_counts
from services.plant.curing.tallies import probes_of
from services.plant.sensors.known import PROBES, READINGS, SENSORS, SET_ASIDE, KnownSensor, known_sensors
from services.store.tables.curing import Pour

_HEARD_EVERY_MS = 60_000
_PROBES_SINCE = select(*COUNTED_COLUMNS).where(PROBES.c.end_ms > bindparam("ms"))


class Stored(BaseModel):
    """Of the readings that were new. `stored` includes spikes, which are judged as they are counted."""

    stored: int
    set_aside: int


class BackFill(Stored):
    repeated: int
    outside_pour: int
    """From before the casting, or after the sensor was taken off. These are not stored."""


def store_readings(tx: Tx, readings: Sequence[Reading]) -> Stored:
    """Readings may come in any order, and more than once."""
    tx.db.flush()
    sensors = known_sensors(tx, {reading.sensor for reading in readings})
    sound, faulty = _screened(tx, readings, sensors)
    samples: dict[int, list[Sample]] = defaultdict(list)
    for sensor, ms, celsius in insert_new(tx, READINGS, sound):
        samples[sensor].append((ms, celsius))
    set_aside = insert_new(tx, SET_ASIDE, faulty)
    _note_heard(tx, sensors.values())
    _alarm_clocks(tx, set_aside, sensors)
    _count(tx, samples, set_aside)
    return Stored(stored=sum(map(len, samples.values())), set_aside=len(set_aside))


def back_fill(tx: Tx, pour_id: str, logs: Mapping[str, Sequence[Reading]]) -> BackFill:
    """Adds a logger's readings to sensors of the pour. They can change no other pour but through yard air."""
    tx.require(Pour, pour_id, "pour")
    probes = {probe.sensor_id: probe for probe in probes_of(tx, pour_id)}
    listed = ", ".join(probes) or "none"
    if unknown := [sensor for sensor in logs if sensor not in probes]:
        raise BadInput(
            faults=[
                Fault("sensor", f"'{s}' is not in pour '{pour_id}', whose sensors are: {listed}")
                for s in unknown
            ]
        )
    readings = [reading._replace(sensor=sensor) for sensor, log in logs.items() for reading in log]
    if readings:
        # One reading from the future means that all of them are in the wrong zone.
        refuse_future(max(reading.time for reading in readings), tx.now, "the log's last time")
    within = [r for r in readings if probes[r.sensor].start_ms <= to_ms(r.time) < probes[r.sensor].end_ms]
    if not within:
        raise BadInput(f"the log has no reading from the time that its sensors were in pour '{pour_id}'")
    new = store_readings(tx, within)
    repeated, outside = len(within) - new.stored - new.set_aside, len(readings) - len(within)
    done = BackFill(**dict(new), repeated=repeated, outside_pour=outside)
    tx.emit("pour.back_filled", pour_id, pour=pour_id, sensors=list(logs), **dict(done))
    return done


def _screened(
    tx: Tx, readings: Sequence[Reading], sensors: Mapping[str, KnownSensor]
) -> tuple[set[Values], set[Values]]:
    sound: set[Values] = set()
    faulty: set[Values] = set()
    doubtful = []
    for reading in readings:
        sensor, result = sensors[reading.sensor], screen(reading, now=tx.now)
        if isinstance(result, SetAside):
            faulty.add((sensor.number, to_ms(reading.time), result.value, _value_text(reading.celsius)))
        else:
            sound.add((sensor.number, *result))
            if result[0] <= sensor.ahead_until_ms:
                doubtful.append((sensor.number, result[0]))
    # A reading that once came before its own time was not taken then, however late it is sent again.
    for batch in batches(doubtful):
        numbers, times = map(set, zip(*batch, strict=True))
        early = select(SET_ASIDE.c.sensor, SET_ASIDE.c.ms, SET_ASIDE.c.value).where(
            SET_ASIDE.c.sensor.in_(numbers),
            SET_ASIDE.c.ms.between(min(times), max(times)),
            SET_ASIDE.c.reason == SetAside.FUTURE.value,
        )
        sound -= {
            (n, ms, round(float(value), 3)) for n, ms, value in tx.db.connection().execute(early) if value
        }
    return sound, faulty


def _value_text(celsius: float | None) -> str:
    return "" if celsius is None else repr(float(celsius))


def _note_heard(tx: Tx, sensors: Iterable[KnownSensor]) -> None:
    now_ms = to_ms(tx.now)
    due = [
        (sensor.number, now_ms) for sensor in sensors if now_ms - (sensor.heard_ms or 0) >= _HEARD_EVERY_MS
    ]
    update_rows(tx, SENSORS, ("number", "heard_ms"), due)


def _alarm_clocks(tx: Tx, set_aside: Sequence[Sequence[Any]], sensors: Mapping[str, KnownSensor]) -> None:
    ahead = dict(sorted((number, ms) for number, ms, reason, _ in set_aside if reason == SetAside.FUTURE))
    if not ahead:
        return
    rows, messages = [], {}
    for sensor_id, sensor in sensors.items():
        if ms := ahead.get(sensor.number):
            rows.append((sensor.number, max(ms, sensor.ahead_until_ms)))
            minutes = (from_ms(ms) - tx.now).total_seconds() / 60
            messages[Cause("clock_ahead", sensor_id)] = (
                f"The clock of sensor {sensor_id} is {minutes:.0f} minutes ahead, so its readings are set "
                "aside. Set its time and its time zone."
            )
    update_rows(tx, SENSORS, ("number", "ahead_until_ms"), rows)
    raise_alarms(tx, messages)


def _count(tx: Tx, samples: dict[int, list[Sample]], set_aside: Sequence[Sequence[Any]]) -> None:
    errors: dict[int, list[int]] = defaultdict(list)
    for number, ms, reason, _ in set_aside:
        if reason not in (SetAside.FUTURE, SetAside.NO_TIME):
            errors[number].append(ms)
    for log in samples.values():
        log.sort()
    since_ms = min([*(log[0][0] for log in samples.values()), *map(min, errors.values())], default=0)
    counts, faulty = [], []
    rows = rows_among(tx, _PROBES_SINCE, PROBES, "sensor", samples.keys() | errors.keys(), ms=since_ms)
    for count in Count.of(tx, rows):
        number, start_ms, end_ms = count.sensor, count.start_ms, count.end_ms
        if own := [sample for sample in samples.get(number, ()) if start_ms <= sample[0] < end_ms]:
            count.add_stored(tx, own)
            counts.append(count)
        if number in errors and any(start_ms <= ms < end_ms for ms in errors[number]):
            faulty.append((count.sensor_id, count.pour_id))
    save_counts(tx, counts)
    follow_counts(tx, counts)
    alarm_faulty_readings(tx, faulty)
