"""Alarms that follow from time passing: a silent or stuck probe, and curing outside the calibration."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial

from sqlalchemy import func
from sqlmodel import col, select

from domain.curing.evidence import SETTLED_AFTER, outside_calibration
from domain.curing.reading import SetAside, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from services.plant.attention.alarms import AlarmKind, Cause, clear_alarms, not_yet_raised, raise_alarms
from services.plant.core.clock import clock_is_behind
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.steps import step
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import stripped_pours
from services.plant.curing.clock_faults import come_due
from services.plant.curing.evidence import evidence_of
from services.plant.curing.readings import bring_back
from services.plant.curing.stuck import stuck_probes
from services.plant.curing.tallies import probes_of
from services.plant.curing.withdrawal import set_aside_stored
from services.plant.sensors.known import READINGS
from services.plant.sensors.views import set_aside_between
from services.store.tables.curing import Alarm, Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe

_FAR_AHEAD = timedelta(days=1)
"""A stored reading that is less far ahead may only show that the clock is slow now."""


@duty(every_s=15)
def alarm_silent_probes(plant: Plant) -> None:
    with plant.reading() as tx:
        if not _newly_silent(tx):
            return
    with plant.transaction() as tx:
        probes = _newly_silent(tx)
        stripped = stripped_pours(tx, {probe.pour_id for probe in probes})
        watched = [probe for probe in probes if probe.in_yard_air or probe.pour_id not in stripped]
        raise_alarms(tx, dict(_silence(tx, probe) for probe in watched))
        for probe in probes:
            probe.silent = True


@duty(every_s=60)
def alarm_curing_outside_calibration(plant: Plant) -> None:
    _keep_alarms(plant, "outside_calibration", _outside_calibration)


@duty(every_s=300)
def alarm_stuck_probes(plant: Plant) -> None:
    _keep_alarms(plant, "stuck", stuck_probes)


@duty(every_s=15)
def recover_from_wrong_clock(plant: Plant) -> None:
    """Counts what a slow clock had set aside, and sets aside what a fast one stamped."""
    with plant.reading() as tx:
        if clock_is_behind(tx):
            return
        after_ms = to_ms(tx.now + _FAR_AHEAD)
        ahead = set(
            tx.db.exec(select(Probe.sensor).where(Probe.end_ms > after_ms, col(Probe.counted_ms) > after_ms))
        )
        due = bool(come_due(tx))
    for sensor in ahead:
        step(plant, partial(_set_aside_future, sensor=sensor))
    while due:
        due = step(plant, _bring_some_back)


def _set_aside_future(tx: Tx, sensor: int) -> None:
    set_aside_stored(tx, sensor, READINGS.c.ms > to_ms(tx.now + _FAR_AHEAD), why=SetAside.FUTURE)


def _bring_some_back(tx: Tx) -> bool:
    bring_back(tx)
    return bool(come_due(tx))


def _keep_alarms(plant: Plant, kind: AlarmKind, find: Callable[[Tx], dict[Cause, str]]) -> None:
    """Raises those that are found, and clears the others of that kind."""
    with plant.reading() as tx:
        found = find(tx)
        standing = select(Alarm.key).where(col(Alarm.open), Alarm.kind == kind)
        gone = {Cause(*json.loads(key)) for key in tx.db.exec(standing)} - found.keys()
        new = not_yet_raised(tx, found)
    if new or gone:
        with plant.transaction() as tx:
            raise_alarms(tx, new)
            clear_alarms(tx, gone)


def _newly_silent(tx: Tx) -> Sequence[Probe]:
    now_ms = to_ms(tx.now)
    query = select(Probe).where(
        col(Probe.silent) == False,  # noqa: E712 (as a comparison, so that the index is used)
        Probe.end_ms > now_ms,
        col(Probe.discounted_at).is_(None),
        func.coalesce(Probe.accepted_ms, Probe.start_ms) < now_ms - LONGEST_INTERVAL_MS,
    )
    return tx.db.exec(query).all()


def _silence(tx: Tx, probe: Probe) -> tuple[Cause, str]:
    sensor, pour, recent_ms = probe.sensor_id, probe.pour_id, to_ms(tx.now) - LONGEST_INTERVAL_MS
    way_out = "upload its log" + ("." if probe.in_yard_air else ", or have an engineer exclude it.")
    if (probe.counted_ms or 0) >= recent_ms or set_aside_between(tx, probe.sensor, recent_ms, probe.end_ms):
        return Cause("dead", sensor, pour), (
            f"Sensor {sensor} in pour {pour} is sending, but nothing usable for over an hour, so the pour "
            f"gains no strength. Check the probe and its clock, {way_out}"
        )
    if probe.accepted_ms is None:
        return Cause("mute", sensor, pour), (
            f"Sensor {sensor} has sent nothing usable for pour {pour}. Check its id and its power, {way_out}"
        )
    return Cause("silent", sensor, pour), (
        f"Sensor {sensor} in pour {pour} has been silent for over an hour. Strength already earned stays, "
        f"but no more is added. Check its power and its link, {way_out}"
    )


def _outside_calibration(tx: Tx) -> dict[Cause, str]:
    """For the strength that the next lift of a waiting piece needs."""
    waiting = select(Piece.pour_id, Piece.required_cube_mpa).where(Piece.readiness == "curing").distinct()
    required: dict[str, list[float]] = defaultdict(list)
    for pour_id, mpa in tx.db.exec(waiting):
        if pour_id and mpa:
            required[pour_id].append(mpa)
    found = {}
    for pour_id, strengths in required.items():
        pour, mpa = tx.require(Pour, pour_id, "pour"), min(strengths)
        evidence = evidence_of(tx, pour, probes_of(tx, pour_id), mpa)
        if (mix := evidence.calibration) is None:
            continue
        for sensor in evidence.counted_sensors:
            settled = tx.now - pour.cast_at >= SETTLED_AFTER or mix.safe_cube_mpa(sensor.maturity) >= mpa
            if settled and (why := outside_calibration(sensor.id, sensor.mean_celsius, mix)):
                found[Cause("outside_calibration", sensor.id, pour_id)] = f"Pour {pour_id}: {why}"
    return found
