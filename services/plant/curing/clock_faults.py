"""Readings stamped later than the server's time: whose clock is wrong, and how they come back."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import delete, func, select

from domain.curing.reading import Reading, Sample, SetAside, from_ms, screen, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.times import CLOCK_TOLERANCE, is_behind
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms
from services.plant.core.batches import batches
from services.plant.core.bulk import Values, update_rows
from services.plant.core.clock import clock_is_behind
from services.plant.core.tx import Tx
from services.plant.sensors.known import READINGS, SENSORS, SET_ASIDE, KnownSensor

MOST_BROUGHT_BACK = 2000

_FUTURE, _WAITING = (SET_ASIDE.c.reason == why.value for why in (SetAside.FUTURE, SetAside.SERVER_CLOCK))


def whose_clock(tx: Tx, sensor: KnownSensor) -> SetAside:
    """Why its readings lie in the future. The server is to blame if its clock has gone back."""
    if sensor.ahead_until_ms > to_ms(tx.now):
        return SetAside.FUTURE
    recent = SET_ASIDE.c.ms > to_ms(tx.now) - LONGEST_INTERVAL_MS
    waiting = select(SET_ASIDE.c.ms).where(SET_ASIDE.c.sensor == sensor.number, recent, _WAITING).limit(1)
    went_back = clock_is_behind(tx) or is_behind(tx.now, from_ms(sensor.heard_ms or 0))
    return (
        SetAside.SERVER_CLOCK if went_back or tx.db.connection().execute(waiting).first() else SetAside.FUTURE
    )


def once_ahead(tx: Tx, stamps: Collection[tuple[int, int]]) -> set[Values]:
    """A reading that once came before its own time was not taken then, however late it is sent again."""
    found: set[Values] = set()
    for batch in batches(stamps):
        numbers, times = map(set, zip(*batch, strict=True))
        early = select(SET_ASIDE.c.sensor, SET_ASIDE.c.ms, SET_ASIDE.c.value).where(
            SET_ASIDE.c.sensor.in_(numbers), SET_ASIDE.c.ms.between(min(times), max(times)), _FUTURE
        )
        found |= {
            (n, ms, round(float(value), 3)) for n, ms, value in tx.db.connection().execute(early) if value
        }
    return found


def alarm_clocks(tx: Tx, set_aside: Sequence[Sequence[Any]], sensors: Mapping[str, KnownSensor]) -> None:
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
                "aside. Set its time and its time zone, or the server's if that is slow."
            )
    update_rows(tx, SENSORS, ("number", "ahead_until_ms"), rows)
    raise_alarms(tx, messages)


def clear_if_never_ahead(tx: Tx, sensor_id: str, sensor: KnownSensor) -> None:
    """For a sensor that is on time again, and whose stamps go straight on from those that were set aside.

    Had its own clock been put back, they would have gone back too. So it was the server's that moved.
    """
    connection, own = tx.db.connection(), READINGS.c.sensor == sensor.number
    on_time_ms = connection.execute(select(func.max(READINGS.c.ms)).where(own)).scalar() or 0
    if on_time_ms > sensor.ahead_until_ms:
        return
    ahead = (SET_ASIDE.c.sensor == sensor.number, _FUTURE)
    if connection.execute(
        select(SET_ASIDE.c.ms)
        .where(*ahead, SET_ASIDE.c.ms.between(on_time_ms - LONGEST_INTERVAL_MS, on_time_ms))
        .limit(1)
    ).first():
        return
    later = SET_ASIDE.c.ms > on_time_ms
    connection.execute(delete(SET_ASIDE).where(SET_ASIDE.c.sensor == sensor.number, _WAITING, later))
    connection.execute(SET_ASIDE.update().where(*ahead, later).values(reason=SetAside.SERVER_CLOCK.value))
    update_rows(tx, SENSORS, ("number", "ahead_until_ms"), [(sensor.number, on_time_ms)])
    clear_alarms(tx, [Cause("clock_ahead", sensor_id)])


def come_due(tx: Tx, sensors: Collection[int] | None = None) -> Sequence[Any]:
    """Rows that were set aside for the server's clock, and whose time has now come."""
    due = select(SET_ASIDE).where(_WAITING, SET_ASIDE.c.ms <= to_ms(tx.now + CLOCK_TOLERANCE))
    if sensors is not None:
        due = due.where(SET_ASIDE.c.sensor.in_(sensors))
    return tx.db.connection().execute(due.order_by(*SET_ASIDE.primary_key).limit(MOST_BROUGHT_BACK)).all()


def take_back(tx: Tx, due: Sequence[Any]) -> list[tuple[int, Sample]]:
    """Takes the rows out of those set aside, and gives the sound ones with their sensors' numbers."""
    for number, last_ms in {number: ms for number, ms, *_ in due}.items():
        taken = (SET_ASIDE.c.sensor == number, SET_ASIDE.c.ms <= last_ms, _WAITING)
        tx.db.connection().execute(delete(SET_ASIDE).where(*taken))
    screened = (
        (n, screen(Reading("", from_ms(ms), float(text) if text else None), now=None))
        for n, ms, _, text in due
    )
    return [(number, sample) for number, sample in screened if not isinstance(sample, SetAside)]
