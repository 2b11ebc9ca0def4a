"""Which sensor counts for which pour, and when: placing, taking off, discounting, and yard air."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from domain.curing.reading import HOUR_MS, Reading, from_ms, to_ms
from domain.errors import BadInput, Conflict, NotFound
from domain.model import Explanation, Id, Instant, Model
from domain.times import refuse_future
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms, silences_of
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import follow_counts, stripped_pours
from services.plant.curing.counting import COUNTED_COLUMNS, Count, save_counts
from services.plant.curing.evidence import counted_probes, yard_probe
from services.plant.curing.specimens import compare_tests_with_sensors
from services.plant.curing.tallies import probes_of
from services.plant.sensors.known import NO_END, PROBES, known_sensors
from services.plant.sensors.rom_ids import first_heard, note_rom_ids
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe

MOST_SENSORS = 64
YARD_AIR_MS = 28 * 24 * HOUR_MS


class MoreSensors(Model):
    sensors: Annotated[list[Id], Field(min_length=1, max_length=MOST_SENSORS, examples=[["TC-4"]])]


class TakingOff(Model):
    at: Instant | None = Field(
        default=None, description="Now, if left out.", examples=["2026-05-15T15:30:00Z"]
    )


class Discounting(Model):
    reason: Explanation = Field(examples=["Cable cut while the mould was closed"])


class YardAir(Model):
    sensor: Id = Field(examples=["yard-north"])
    since: Instant | None = Field(default=None, description="Now, if left out.", examples=[None])


def place_sensors(tx: Tx, pour: Pour, sensor_ids: Sequence[str]) -> None:
    """Each counts from the cast time, and so leaves the pour that it was in before."""
    if not sensor_ids:
        return
    if pour.calibration_id is None:
        raise BadInput("a pour with no mix has no calibration to read sensors by", field="sensors")
    present, sensors = probes_of(tx, pour.id), known_sensors(tx, sensor_ids)
    if len(present) + len(sensor_ids) > MOST_SENSORS:
        raise BadInput(f"a pour may have {MOST_SENSORS} sensors at most", field="sensors")
    air, start_ms = yard_probe(present), to_ms(pour.cast_at)
    for index, sensor_id in enumerate(sensor_ids):
        field = f"sensors[{index}]"
        if sensor_id in sensor_ids[:index]:
            raise BadInput(f"'{sensor_id}' is listed twice", field=field)
        if any(probe.sensor_id == sensor_id for probe in present):
            raise Conflict(f"'{sensor_id}' is already in this pour", field=field)
        probe = Probe(
            pour_id=pour.id,
            calibration_id=pour.calibration_id,
            sensor=sensors[sensor_id].number,
            sensor_id=sensor_id,
            start_ms=start_ms,
            end_ms=air.start_ms if air else NO_END,
        )
        _make_room(tx, probe, field)
        tx.db.add(probe)
        tx.db.flush()
    _begin(tx, [probe for probe in probes_of(tx, pour.id) if probe.sensor_id in sensor_ids], start_ms)


def add_sensors(tx: Tx, pour_id: str, more: MoreSensors) -> None:
    place_sensors(tx, tx.require(Pour, pour_id, "pour"), more.sensors)
    tx.emit("pour.sensors_added", pour_id, pour=pour_id, sensors=more.sensors)


def take_off_sensor(tx: Tx, pour_id: str, sensor_id: str, taking_off: TakingOff) -> None:
    """What it has earned stays, and still governs if it is the least."""
    probe, at = _require_probe(tx, pour_id, sensor_id), taking_off.at or tx.now
    refuse_future(at, tx.now, "at")
    if to_ms(at) <= probe.start_ms:
        raise BadInput(
            f"must be after {from_ms(probe.start_ms).isoformat()}, when it began to count", field="at"
        )
    if to_ms(at) >= probe.end_ms:
        raise Conflict(f"'{sensor_id}' already left this pour at {from_ms(probe.end_ms).isoformat()}")
    _end(tx, probe, to_ms(at))


def take_off_renumbered(tx: Tx, readings: Sequence[Reading]) -> None:
    """Called before the readings are stored, so that no pour ever counts those of another's probe."""
    for probe_id in note_rom_ids(tx, readings):
        _end_if_renumbered(tx, tx.require(Probe, probe_id, "probe"))


def discount_sensor(tx: Tx, pour_id: str, sensor_id: str, discounting: Discounting) -> None:
    """The sensor governs no more. A hold that it has caused stays."""
    probe = _require_probe(tx, pour_id, sensor_id)
    if probe.in_yard_air:
        raise Conflict(f"'{sensor_id}' is the yard air sensor, which governs nothing: take it off instead")
    if probe.discounted_at is not None:
        raise Conflict(f"'{sensor_id}' was already discounted by {probe.discounted_by}")
    if len(counted_probes(probes_of(tx, pour_id))) == 1:
        raise Conflict(
            f"'{sensor_id}' is the last sensor that counts in this pour: release it by a test instead"
        )
    probe.discounted_at, probe.discounted_by, probe.discounted_for = tx.now, tx.by, discounting.reason
    tx.emit("pour.sensor_discounted", pour_id, pour=pour_id, sensor=sensor_id, reason=discounting.reason)
    faults = Cause("faulty_readings", sensor_id, pour_id), Cause("renumbered", sensor_id, pour_id)
    clear_alarms(tx, [*silences_of(sensor_id, pour_id), *faults])
    compare_tests_with_sensors(tx, tx.require(Pour, pour_id, "pour"))
    tx.touch(pours=[pour_id])


def cure_in_yard(tx: Tx, pour_id: str, yard: YardAir) -> None:
    """Once every piece is demoulded, the air takes over from the pour's own sensors, for 28 days."""
    tx.require(Pour, pour_id, "pour")
    probes, since = probes_of(tx, pour_id), yard.since or tx.now
    start_ms = to_ms(since)
    refuse_future(since, tx.now, "since")
    if not probes:
        raise Conflict("the pour has no sensor whose maturity the yard air could add to")
    if air := yard_probe(probes):
        raise Conflict(f"the pour already has the yard air sensor '{air.sensor_id}'")
    if not stripped_pours(tx, [pour_id]):
        raise Conflict("yard air counts only once every piece of the pour has been demoulded")
    demoulded_at = max(filter(None, tx.db.exec(select(Piece.demoulded_at).where(Piece.pour_id == pour_id))))
    if since < demoulded_at:
        raise BadInput(
            f"must not be before the last demoulding, at {demoulded_at.isoformat()}", field="since"
        )
    if any(probe.sensor_id == yard.sensor for probe in probes):
        raise Conflict(f"'{yard.sensor}' was cast into this pour", field="sensor")
    number = known_sensors(tx, [yard.sensor])[yard.sensor].number
    for other in _probes_since(tx, number, start_ms):
        if not other.in_yard_air:
            raise Conflict(f"'{yard.sensor}' is in the concrete of pour '{other.pour_id}'", field="sensor")
    for probe in probes:
        if probe.end_ms > start_ms:
            _end(tx, probe, start_ms)
    air = Probe(
        pour_id=pour_id,
        calibration_id=probes[0].calibration_id,
        sensor=number,
        sensor_id=yard.sensor,
        in_yard_air=True,
        start_ms=start_ms,
        end_ms=start_ms + YARD_AIR_MS,
    )
    tx.db.add(air)
    tx.emit("pour.in_yard", pour_id, pour=pour_id, sensor=yard.sensor, since=since)
    _begin(tx, [air], start_ms)


def _require_probe(tx: Tx, pour_id: str, sensor_id: str) -> Probe:
    tx.require(Pour, pour_id, "pour")
    for probe in probes_of(tx, pour_id):
        if probe.sensor_id == sensor_id:
            return probe
    raise NotFound(f"there is no sensor '{sensor_id}' in pour '{pour_id}'")


def _probes_since(tx: Tx, sensor: int, ms: int) -> Sequence[Probe]:
    return tx.db.exec(select(Probe).where(Probe.sensor == sensor, col(Probe.end_ms) > ms)).all()


def _make_room(tx: Tx, probe: Probe, field: str) -> None:
    """A sensor is in one pour at a time, in order of casting, whatever the order of registering."""
    for other in _probes_since(tx, probe.sensor, probe.start_ms):
        if other.start_ms == probe.start_ms:
            raise Conflict(
                f"'{probe.sensor_id}' is in pour '{other.pour_id}', cast at the same time", field=field
            )
        if other.start_ms > probe.start_ms:
            probe.end_ms = min(probe.end_ms, other.start_ms)
            continue
        _end(tx, other, probe.start_ms)
        waiting = select(Piece.id).where(Piece.pour_id == other.pour_id, Piece.readiness == "curing")
        if tx.db.exec(waiting.where(col(Piece.demoulded_at).is_(None))).first():
            message = (
                f"Sensor {probe.sensor_id} was cast into pour {probe.pour_id} while pour {other.pour_id} was "
                "still curing in its mould. Check which pour it is really in, and hold the other."
            )
            raise_alarms(tx, {Cause("reused_early", probe.sensor_id, probe.pour_id): message})


def _begin(tx: Tx, probes: Sequence[Probe], start_ms: int) -> None:
    for probe in probes:
        _end_if_renumbered(tx, probe)
    _count_again(tx, probes, start_ms)


def _end_if_renumbered(tx: Tx, probe: Probe) -> None:
    if len(heard := first_heard(tx, probe)) < 2:
        return
    (_, own), (end_ms, other) = heard[:2]
    _end(tx, probe, end_ms)
    if probe.in_yard_air or not (probe.discounted_at or stripped_pours(tx, [probe.pour_id])):
        way_out = "Test specimens" + ("" if probe.in_yard_air else ", or have an engineer discount it,")
        message = (
            f"The name {probe.sensor_id} passed from probe {own} to probe {other}, as happens when a probe "
            f"is cut off or added, so the sensor was taken off pour {probe.pour_id}. What it earned before "
            f"stays. {way_out} if the pour needs more. To prevent this, an admin can set the source to name "
            "probes by their own id."
        )
        raise_alarms(tx, {Cause("renumbered", probe.sensor_id, probe.pour_id): message})


def _end(tx: Tx, probe: Probe, end_ms: int) -> None:
    probe.end_ms = end_ms
    tx.emit(
        "pour.sensor_taken_off", probe.pour_id, pour=probe.pour_id, sensor=probe.sensor_id, at=from_ms(end_ms)
    )
    clear_alarms(tx, silences_of(probe.sensor_id, probe.pour_id))
    _count_again(tx, [probe], end_ms)


def _count_again(tx: Tx, probes: Sequence[Probe], since_ms: int) -> None:
    tx.db.flush()
    query = select_columns(*COUNTED_COLUMNS).where(PROBES.c.id.in_([probe.id for probe in probes]))
    counts = Count.of(tx, tx.db.connection().execute(query).all())
    for count in counts:
        count.count_again(tx, since_ms)
    save_counts(tx, counts)
    follow_counts(tx, counts)
