"""Putting right what was said of a pour's sensors: a take-off, a discount, a yard sensor, a logger file."""

import json
from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import delete, select
from sqlmodel import col
from sqlmodel import select as select_rows

from domain.curing.reading import to_ms
from domain.doubts.readings import NEAR_MS, doubt_log_file
from domain.errors import Conflict, NotFound
from domain.model import Instant
from services.plant.attention.alarms import Cause, clear_alarms
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.attention.doubts import bearing_on, doubts_on, settle, settle_as_corrected
from services.plant.core.times import plant_time
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import hold_for_missed_temperatures
from services.plant.curing.back_fill import LOG_READINGS, STANDING_FILE, from_files
from services.plant.curing.entries import require_pour
from services.plant.curing.evidence import yard_probe
from services.plant.curing.handover import hand_over, probes_since
from services.plant.curing.probes import check_take_off, require_probe
from services.plant.curing.tallies import CHECKPOINTS, probes_of, samples_between
from services.plant.curing.withdrawal import finish_correction, set_aside_stored
from services.plant.sensors.known import READINGS, known_sensors
from services.store.tables.curing import Alarm
from services.store.tables.doubts import DoubtRow, LogFile
from services.store.tables.sensors import Probe


class TakeOffCorrection(Reasoned):
    at: Instant | None = Field(description="The right time; null if it was not taken off.", examples=[None])


def correct_take_off(tx: Tx, pour_id: str, sensor_id: str, right: TakeOffCorrection) -> list[WrongLift]:
    probe = require_probe(tx, pour_id, sensor_id)
    was_ms, at_ms = probe.taken_off_ms, None if right.at is None else to_ms(right.at)
    if was_ms is None:
        raise Conflict(f"nobody has taken '{sensor_id}' off this pour")
    if at_ms == was_ms:
        raise Conflict("is the time that is recorded already", field="at")
    if right.at is not None:
        check_take_off(tx, probe, right.at)
    for other in probes_since(tx, probe.sensor, was_ms):
        in_the_way = other.start_ms >= was_ms and (at_ms is None or other.start_ms < at_ms)
        if in_the_way and not (other.in_yard_air and probe.in_yard_air):
            raise Conflict(
                f"'{sensor_id}' has been in pour '{other.pour_id}' since {plant_time(tx, other.start_ms)}: "
                "give a time up to then, or correct that pour first"
            )
    probe.taken_off_ms, probe.silent = at_ms, False
    hand_over(tx, [probe.sensor], min(was_ms, probe.end_ms))
    if at_ms is None and probe.taken_off_ms is not None:
        raise Conflict(f"the name '{sensor_id}' passed to another probe then, which is not in this pour")
    change = f"Sensor {sensor_id} was not taken off pour {pour_id} at {plant_time(tx, was_ms)}"
    change += "." if at_ms is None else f", but at {plant_time(tx, at_ms)}."
    return finish_correction(tx, pour_id, change, right.reason)


def undo_discount(tx: Tx, pour_id: str, sensor_id: str, undoing: Reasoned) -> list[WrongLift]:
    probe = require_probe(tx, pour_id, sensor_id)
    if probe.discounted_at is None:
        raise Conflict(f"'{sensor_id}' is not excluded")
    since_ms = to_ms(probe.discounted_at)
    probe.discounted_at = probe.discounted_by = probe.discounted_for = None
    hold_for_missed_temperatures(tx, probe, since_ms)
    return finish_correction(
        tx, pour_id, f"Sensor {sensor_id} counts for pour {pour_id} again.", undoing.reason
    )


def void_yard_sensor(tx: Tx, pour_id: str, voiding: Reasoned) -> list[WrongLift]:
    """The right one can then be named, from the right time."""
    require_pour(tx, pour_id)
    if (air := yard_probe(probes_of(tx, pour_id))) is None:
        raise Conflict("the pour has no yard air sensor")
    change = f"Sensor {air.sensor_id} did not measure the air around pour {pour_id}."
    remove_probes(tx, [air], voiding.reason)
    return finish_correction(tx, pour_id, change, voiding.reason)


def void_log(tx: Tx, pour_id: str, number: int, voiding: Reasoned) -> list[WrongLift]:
    """Its readings are set aside, but for those that the sensor or another file gave too. Holds stay."""
    require_pour(tx, pour_id)
    log = next((log for log in logs_of(tx, pour_id) if log.number == number), None)
    if log is None:
        raise NotFound(f"pour '{pour_id}' has no logger file {number}")
    if log.voided_at is not None:
        raise Conflict(f"logger file {number} was already voided by {log.voided_by}")
    others = _void(tx, log, voiding.reason)
    change = f"Logger file {number} of pour {pour_id} is void."
    return finish_correction(tx, pour_id, change, voiding.reason, others=others)


def logs_of(tx: Tx, pour_id: str) -> Sequence[LogFile]:
    return tx.db.exec(select_rows(LogFile).where(LogFile.pour_id == pour_id).order_by(col(LogFile.id))).all()


def remove_probes(tx: Tx, probes: Sequence[Probe], reason: str) -> list[str]:
    """As if they had never been in their pour, but that holds stay. Names other pours that lost readings."""
    others = []
    for probe in probes:
        pour_id, sensor_id = probe.pour_id, probe.sensor_id
        for doubt in doubts_on(tx, pour_id=pour_id):
            # Its doubt would go with the probe, and its readings would count for the next pour to have them.
            log = tx.db.get(LogFile, doubt.log_id) if doubt.log_id else None
            if log and not log.voided_at and sensor_id in log.sensors:
                others += _void(tx, log, reason)
        settle_as_corrected(tx, reason, pour_id=pour_id, sensor_id=sensor_id)
        shared = select_rows(DoubtRow).filter_by(kind="shared_probe", sensor_id=sensor_id, outcome=None)
        for doubt in tx.db.exec(shared.where(bearing_on(pour_id))).all():
            settle(tx, doubt, "corrected", reason)
            clear_alarms(tx, [Cause("reused_early", sensor_id, doubt.pour_id)])
        alarms = select_rows(Alarm.key).where(Alarm.pour_id == pour_id, Alarm.sensor_id == sensor_id)
        clear_alarms(tx, [Cause(*json.loads(key)) for key in tx.db.exec(alarms)])
        tx.db.connection().execute(delete(CHECKPOINTS).where(CHECKPOINTS.c.probe == probe.id))
        tx.db.delete(probe)
    for probe in probes:
        own = [other.sensor for other in probes_of(tx, probe.pour_id)] if probe.in_yard_air else []
        others += hand_over(tx, [probe.sensor, *own], probe.start_ms)
    return others


def _void(tx: Tx, log: LogFile, reason: str) -> list[str]:
    log.voided_at, log.voided_by, log.voided_for = tx.now, tx.by, reason
    settle_as_corrected(tx, reason, log_id=log.id)
    tx.db.flush()
    pours, same = [], (LOG_READINGS.c[column.name] == column for column in READINGS.c)
    given = select(LOG_READINGS.c.ms).where(*same)
    for sensor in known_sensors(tx, log.sensors).values():
        pours += set_aside_stored(
            tx,
            sensor.number,
            READINGS.c.ms.between(log.first_ms, log.last_ms),
            given.where(LOG_READINGS.c.log_id == log.id).exists(),
            ~given.where(STANDING_FILE).exists(),
        )[1]
    for doubt in doubts_on(tx, pour_id=log.pour_id, kind="log_file"):
        if not _contradicts(tx, tx.require(LogFile, doubt.log_id, "logger file")):
            settle(tx, doubt, "corrected", f"It differed only from logger file {log.number}, which is void.")
    return pours


def _contradicts(tx: Tx, log: LogFile) -> bool:
    for sensor_id, sensor in known_sensors(tx, log.sensors).items():
        own = select(LOG_READINGS.c.ms, LOG_READINGS.c.celsius).where(
            *from_files(sensor.number, log.first_ms, log.last_ms), LOG_READINGS.c.log_id == log.id
        )
        file = {(ms, celsius) for ms, celsius in tx.db.connection().execute(own)}
        stored = samples_between(tx, sensor.number, log.first_ms - NEAR_MS, log.last_ms + NEAR_MS + 1)
        if file and doubt_log_file(
            log.pour_id, sensor_id, [one for one in stored if one not in file], sorted(file)
        ):
            return True
    return False
