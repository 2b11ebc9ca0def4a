"""Taking stored readings out of the count, and what follows any change to what a pour's sensors show."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, delete

from domain.curing.reading import SetAside
from services.plant.attention.corrections import WrongLift
from services.plant.core.bulk import insert_new
from services.plant.core.tx import Tx
from services.plant.curing.corrected import follow_correction
from services.plant.curing.handover import count_again, forget_what_was_kept, probes_since
from services.plant.curing.specimens import compare_tests_with_sensors
from services.plant.sensors.known import READINGS, SET_ASIDE, known_sensors
from services.store.tables.curing import Pour


def finish_correction(
    tx: Tx,
    pour_id: str,
    change: str,
    reason: str,
    *,
    others: Iterable[str] = (),
    event: str = "pour.corrected",
) -> list[WrongLift]:
    """For a change to a pour or its sensors. `others` are pours that lost readings by it."""
    pours = list(dict.fromkeys([pour_id, *others]))
    for id in pours:
        tx.emit(event if id == pour_id else "pour.corrected", id, pour=id, change=change, reason=reason)
        compare_tests_with_sensors(tx, tx.require(Pour, id, "pour"))
    return follow_correction(tx, pours, change, reason)


def withdraw_readings(
    tx: Tx, sensor_id: str, start_ms: int, end_ms: int, change: str, reason: str
) -> tuple[int, list[WrongLift]]:
    """The end is not included. Gives their number, and the lifts that rested on them."""
    number = known_sensors(tx, [sensor_id])[sensor_id].number
    withdrawn, pours = set_aside_stored(tx, number, READINGS.c.ms >= start_ms, READINGS.c.ms < end_ms)
    return withdrawn, follow_correction(tx, pours, change, reason)


def set_aside_stored(
    tx: Tx, sensor: int, *which: ColumnElement[bool], why: SetAside = SetAside.WITHDRAWN
) -> tuple[int, list[str]]:
    """Gives their number, and the pours that had counted them."""
    taken = delete(READINGS).where(READINGS.c.sensor == sensor, *which)
    rows = tx.db.connection().execute(taken.returning(READINGS.c.ms, READINGS.c.celsius)).all()
    if not rows:
        return 0, []
    insert_new(tx, SET_ASIDE, [(sensor, ms, why.value, repr(celsius)) for ms, celsius in rows])
    first_ms, last_ms = min(ms for ms, _ in rows), max(ms for ms, _ in rows)
    probes = [probe for probe in probes_since(tx, sensor, first_ms + 1) if probe.start_ms <= last_ms]
    forget_what_was_kept(tx, probes)
    count_again(tx, probes, first_ms, {probe.id: last_ms for probe in probes})
    pours = [probe.pour_id for probe in probes]
    for pour_id in pours:
        compare_tests_with_sensors(tx, tx.require(Pour, pour_id, "pour"))
    return len(rows), pours
