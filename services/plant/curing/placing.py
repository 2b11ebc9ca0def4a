"""Putting sensors into a pour, and the doubts that its cast time and its sensors meet."""

from collections.abc import Sequence

from sqlmodel import col, select

from domain.curing.reading import from_ms, to_ms
from domain.doubts.casting import (
    Entry,
    OtherUse,
    doubt_air_sensor,
    doubt_cast_time,
    doubt_late_sensor,
    doubt_other_bed,
    doubt_shared_probe,
    doubt_yard_sensor,
)
from domain.errors import BadInput, Conflict
from services.plant.attention.alarms import Cause, raise_alarms
from services.plant.attention.doubts import Readings, doubts_on, raise_doubt, withheld_by
from services.plant.core.times import local
from services.plant.core.tx import Tx
from services.plant.curing.entries import use_of
from services.plant.curing.evidence import yard_probe
from services.plant.curing.handover import OF_TIME, probes_since
from services.plant.curing.tallies import probes_of
from services.plant.sensors.known import NO_END, known_sensors
from services.store.tables.beds import Bed, PourPlan
from services.store.tables.curing import Pour
from services.store.tables.sensors import Probe

MOST_SENSORS = 64


def new_probes(tx: Tx, pour: Pour, sensor_ids: Sequence[str], field: str = "sensors") -> list[Probe]:
    """Each counts from the cast time, once `hand_over` has been given it."""
    if not sensor_ids:
        return []
    if pour.calibration_id is None:
        raise BadInput("a pour with no calibrated mix has no curve to read sensors by", field=field)
    present, sensors = probes_of(tx, pour.id), known_sensors(tx, sensor_ids)
    if len(present) + len(sensor_ids) > MOST_SENSORS:
        raise BadInput(f"a pour may have {MOST_SENSORS} sensors at most", field=field)
    air, probes = yard_probe(present), []
    for index, sensor_id in enumerate(sensor_ids):
        if sensor_id in sensor_ids[:index]:
            raise BadInput(f"'{sensor_id}' is listed twice", field=f"{field}[{index}]")
        if any(probe.sensor_id == sensor_id for probe in present):
            raise Conflict(f"'{sensor_id}' is already in this pour", field=f"{field}[{index}]")
        probe = Probe(
            pour_id=pour.id,
            calibration_id=pour.calibration_id,
            sensor=sensors[sensor_id].number,
            sensor_id=sensor_id,
            start_ms=to_ms(pour.cast_at),
            end_ms=air.start_ms if air else NO_END,
        )
        refuse_same_start(tx, probe, f"{field}[{index}]")
        probes.append(probe)
    tx.db.add_all(probes)
    tx.db.flush()
    return probes


def refuse_same_start(tx: Tx, probe: Probe, field: str) -> None:
    for other in _others(tx, probe, probe.start_ms):
        if other.start_ms == probe.start_ms:
            message = f"'{probe.sensor_id}' is in pour '{other.pour_id}', cast at the same time"
            raise Conflict(message, field=field)


def judge_cast_time(tx: Tx, pour: Pour, entry: Entry, probes: Sequence[Probe]) -> None:
    if not entry.is_long_after(pour.cast_at) or doubts_on(tx, pour_id=pour.id, kind="cast_time"):
        return
    if doubt := doubt_cast_time(entry, local(tx, pour.cast_at), _uses(tx, pour, probes)):
        before = Readings(pour.id, None, to_ms(pour.cast_at), to_ms(entry.entered_at))
        raise_doubt(tx, doubt, pour_id=pour.id, withholds=[before])


def judge_late_sensors(tx: Tx, pour: Pour, entry: Entry, probes: Sequence[Probe]) -> None:
    first_since = pour.registered_at if len(probes_of(tx, pour.id)) == len(probes) else None
    for probe in probes:
        uses = _uses(tx, pour, [probe]) if entry.is_long_after(pour.cast_at) else []
        if doubt := doubt_late_sensor(entry, probe.sensor_id, pour.cast_at, uses, first_since=first_since):
            before = Readings(pour.id, probe.sensor_id, probe.start_ms, to_ms(tx.now))
            raise_doubt(tx, doubt, pour_id=pour.id, sensor_id=probe.sensor_id, withholds=[before])


def judge_probes(tx: Tx, pour: Pour, entry: Entry, probes: Sequence[Probe]) -> None:
    """Whether each can have been free from the time that the pour is believed to have it."""
    of_time = (row for row in doubts_on(tx, pour_id=pour.id) if row.kind in OF_TIME)
    doubted = [one for row in of_time for one in withheld_by(tx, row)]
    for probe in probes:
        own = (one.until_ms for one in doubted if one.sensor_id in (None, probe.sensor_id))
        taken_ms = max([probe.start_ms, *own])
        sensor, others = probe.sensor_id, _others(tx, probe, taken_ms)
        whole = Readings(pour.id, sensor, 0, NO_END)
        yard = [Readings(other.pour_id, sensor, taken_ms, NO_END) for other in others if other.in_yard_air]
        known = {
            row.kind
            for row in doubts_on(tx, settled_too=True, pour_id=pour.id, sensor_id=sensor)
            if row.outcome != "corrected"
        }
        if (
            doubt := doubt_air_sensor(pour.id, sensor, in_use_for_yard=bool(yard))
        ) and doubt.kind not in known:
            raise_doubt(tx, doubt, pour_id=pour.id, sensor_id=sensor, withholds=[whole, *yard])
        for other in (other for other in others if not other.in_yard_air):
            use = use_of(tx, other, from_ms(taken_ms))
            if doubt := doubt_shared_probe(entry, pour.cast_at, use):
                theirs = Readings(other.pour_id, sensor, taken_ms, NO_END)
                raise_doubt(tx, doubt, pour_id=pour.id, sensor_id=sensor, withholds=[whole, theirs])
            if doubt or (use.in_mould and not use.taken_off_at and other.start_ms < probe.start_ms):
                message = (
                    f"Sensor {sensor} was cast into pour {pour.id} while pour {other.pour_id} still had a "
                    "piece in its mould. Check which pour it is really in."
                )
                raise_alarms(tx, {Cause("reused_early", sensor, pour.id): message})
    judge_bed(tx, pour, probes)


def judge_bed(tx: Tx, pour: Pour, probes: Sequence[Probe]) -> None:
    """A probe whose place is already in doubt, or confirmed, is not asked about again."""
    if not probes or (plan := tx.db.get(PourPlan, pour.id)) is None or plan.bed_id is None:
        return
    beds = tx.db.exec(select(Bed.id, Bed.sensors).where(col(Bed.in_use)))
    bed_of = {sensor: bed for bed, sensors in beds for sensor in sensors}
    for sensor in (probe.sensor_id for probe in probes):
        if doubt := doubt_other_bed(pour.id, plan.bed_id, sensor, bed_of.get(sensor, plan.bed_id)):
            known = doubts_on(tx, settled_too=True, pour_id=pour.id, sensor_id=sensor)
            if not any(
                row.kind in (doubt.kind, "shared_probe") and row.outcome != "corrected" for row in known
            ):
                whole = Readings(pour.id, sensor, 0, NO_END)
                raise_doubt(tx, doubt, pour_id=pour.id, sensor_id=sensor, withholds=[whole])


def judge_yard_sensor(tx: Tx, entry: Entry, air: Probe) -> None:
    """Once an engineer has confirmed it as the yard's, it is believed until it is cast in again."""
    cast_in = [one for one in probes_since(tx, air.sensor, 0) if not one.in_yard_air][-1:]
    earlier = doubts_on(
        tx, settled_too=True, kind="yard_sensor", sensor_id=air.sensor_id, outcome="confirmed"
    )
    if any(to_ms(row.raised_at) >= one.start_ms for row in earlier for one in cast_in):
        return
    if doubt := doubt_yard_sensor(
        entry, air.sensor_id, last_cast_into=cast_in[0].pour_id if cast_in else None
    ):
        whole = Readings(air.pour_id, air.sensor_id, 0, NO_END)
        raise_doubt(tx, doubt, pour_id=air.pour_id, sensor_id=air.sensor_id, withholds=[whole])


def _uses(tx: Tx, pour: Pour, probes: Sequence[Probe]) -> list[OtherUse]:
    others = (other for probe in probes for other in _others(tx, probe, probe.start_ms))
    return [use_of(tx, other, pour.cast_at) for other in others if not other.in_yard_air]


def _others(tx: Tx, probe: Probe, after_ms: int) -> list[Probe]:
    return [other for other in probes_since(tx, probe.sensor, after_ms + 1) if other.pour_id != probe.pour_id]
