"""Storing readings and counting them into strength, in a few statements however large the batch."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from sqlalchemy import bindparam, select

from domain.curing.reading import Reading, Sample, SetAside, screen, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from services.plant.core.bulk import Values, insert_new, rows_among, update_rows
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import alarm_faulty_readings, follow_counts
from services.plant.curing.clock_faults import (
    alarm_clocks,
    clear_if_never_ahead,
    come_due,
    once_ahead,
    take_back,
    whose_clock,
)
from services.plant.curing.counting import COUNTED_COLUMNS, Count, save_counts
from services.plant.sensors.known import PROBES, READINGS, SENSORS, SET_ASIDE, KnownSensor, known_sensors

_HEARD_EVERY_MS = 60_000
_PROBES_SINCE = select(*COUNTED_COLUMNS).where(PROBES.c.end_ms > bindparam("ms"))
_NO_FAULT_OF_THE_PROBE = (SetAside.FUTURE, SetAside.SERVER_CLOCK, SetAside.NO_TIME)


class Stored(BaseModel):
    """Of the readings that were new. `stored` includes spikes, which are judged as they are counted."""

    stored: int
    set_aside: int


def store_readings(tx: Tx, readings: Sequence[Reading]) -> Stored:
    """Readings may come in any order, and more than once."""
    new, set_aside = store_new(tx, readings)
    return Stored(stored=len(new), set_aside=set_aside)


def store_new(tx: Tx, readings: Sequence[Reading]) -> tuple[Sequence[Any], int]:
    """The rows that are new among the readings, and how many were newly set aside."""
    tx.db.flush()
    sensors = known_sensors(tx, {reading.sensor for reading in readings})
    sound, faulty, on_time_again = _screened(tx, readings, sensors)
    for sensor_id in on_time_again:
        clear_if_never_ahead(tx, sensor_id, sensors[sensor_id])
    if on_time_again:
        bring_back(tx, [sensors[sensor_id].number for sensor_id in on_time_again])
    new, set_aside = insert_new(tx, READINGS, sound), insert_new(tx, SET_ASIDE, faulty)
    _note_heard(tx, sensors.values())
    alarm_clocks(tx, set_aside, sensors)
    _count(tx, new, set_aside)
    return new, len(set_aside)


def bring_back(tx: Tx, sensors: Collection[int] | None = None) -> None:
    """Counts readings that were set aside only because the server's clock was slow."""
    if due := come_due(tx, sensors):
        _count(tx, insert_new(tx, READINGS, {(number, *sample) for number, sample in take_back(tx, due)}), ())


def _screened(
    tx: Tx, readings: Sequence[Reading], sensors: Mapping[str, KnownSensor]
) -> tuple[set[Values], set[Values], set[str]]:
    sound: set[Values] = set()
    faulty: set[Values] = set()
    doubtful, on_time_again, blamed = [], set(), {}
    for reading in readings:
        sensor, result = sensors[reading.sensor], screen(reading, now=tx.now)
        if isinstance(result, SetAside):
            if result is SetAside.FUTURE:
                if sensor not in blamed:
                    blamed[sensor] = whose_clock(tx, sensor)
                result = blamed[sensor]
            faulty.add((sensor.number, to_ms(reading.time), result.value, _value_text(reading.celsius)))
        else:
            sound.add((sensor.number, *result))
            if result[0] <= sensor.ahead_until_ms:
                doubtful.append((sensor.number, result[0]))
            elif result[0] <= sensor.ahead_until_ms + LONGEST_INTERVAL_MS:
                on_time_again.add(reading.sensor)
    if doubtful:
        sound -= once_ahead(tx, doubtful)
        went_back = {number for number, _ in doubtful}
        on_time_again = {id for id in on_time_again if sensors[id].number not in went_back}
    return sound, faulty, on_time_again


def _value_text(celsius: float | None) -> str:
    return "" if celsius is None else repr(float(celsius))


def _note_heard(tx: Tx, sensors: Iterable[KnownSensor]) -> None:
    now_ms = to_ms(tx.now)
    due = [(one.number, now_ms) for one in sensors if abs(now_ms - (one.heard_ms or 0)) >= _HEARD_EVERY_MS]
    update_rows(tx, SENSORS, ("number", "heard_ms"), due)


def _count(tx: Tx, new: Sequence[Sequence[Any]], set_aside: Sequence[Sequence[Any]]) -> None:
    samples: dict[int, list[Sample]] = defaultdict(list)
    for sensor, ms, celsius in new:
        samples[sensor].append((ms, celsius))
    errors: dict[int, list[int]] = defaultdict(list)
    for number, ms, reason, _ in set_aside:
        if reason not in _NO_FAULT_OF_THE_PROBE:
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
