"""What people say of a pour's sensors: adding one, taking it off, excluding it, and yard air."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from domain.curing.reading import to_ms
from domain.errors import BadInput, Conflict, NotFound
from domain.model import Explanation, Id, Instant, Model
from services.plant.attention.alarms import Cause, clear_alarms, silences_of
from services.plant.attention.holds import place_hold
from services.plant.core.times import plant_time, refuse_future
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import stripped_pours
from services.plant.curing.entries import entry_of, pieces_in, require_pour
from services.plant.curing.evidence import counted_probes, yard_probe
from services.plant.curing.handover import YARD_AIR_MS, hand_over, probes_since
from services.plant.curing.placing import (
    MOST_SENSORS,
    judge_late_sensors,
    judge_probes,
    judge_yard_sensor,
    new_probes,
)
from services.plant.curing.specimens import compare_tests_with_sensors
from services.plant.curing.tallies import probes_of
from services.plant.sensors.known import known_sensors
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe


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


def add_sensors(tx: Tx, pour_id: str, more: MoreSensors, *, typed: bool = False) -> None:
    pour = require_pour(tx, pour_id)
    probes, entry = new_probes(tx, pour, more.sensors), entry_of(tx, pour, typed=typed)
    tx.emit("pour.sensors_added", pour_id, pour=pour_id, sensors=more.sensors)
    judge_late_sensors(tx, pour, entry, probes)
    judge_probes(tx, pour, entry, probes)
    hand_over(tx, (probe.sensor for probe in probes), to_ms(pour.cast_at), fresh=probes)


def take_off_sensor(tx: Tx, pour_id: str, sensor_id: str, taking_off: TakingOff) -> None:
    """What it has earned stays, and still governs if it is the least."""
    probe, at = require_probe(tx, pour_id, sensor_id), taking_off.at or tx.now
    check_take_off(tx, probe, at)
    if to_ms(at) >= probe.end_ms:
        raise Conflict(f"'{sensor_id}' already left this pour at {plant_time(tx, probe.end_ms)}")
    probe.taken_off_ms = to_ms(at)
    hand_over(tx, [probe.sensor], probe.end_ms)


def check_take_off(tx: Tx, probe: Probe, at: datetime) -> None:
    refuse_future(tx, at, "at")
    if to_ms(at) <= probe.start_ms:
        raise BadInput(f"must be after {plant_time(tx, probe.start_ms)}, when it began to count", field="at")


def discount_sensor(tx: Tx, pour_id: str, sensor_id: str, discounting: Discounting) -> None:
    """The sensor governs no more. A hold that it has caused stays."""
    probe = require_probe(tx, pour_id, sensor_id)
    if probe.in_yard_air:
        raise Conflict(f"'{sensor_id}' is the yard air sensor, which governs nothing: take it off instead")
    if probe.discounted_at is not None:
        raise Conflict(f"'{sensor_id}' was already excluded by {probe.discounted_by}")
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


def cure_in_yard(tx: Tx, pour_id: str, yard: YardAir, *, typed: bool = False) -> None:
    """Once every piece is demoulded, the air takes over from the pour's own sensors, for 28 days."""
    pour = require_pour(tx, pour_id)
    probes, since = probes_of(tx, pour_id), yard.since or tx.now
    start_ms = to_ms(since)
    refuse_future(tx, since, "since")
    if not probes:
        raise Conflict("the pour has no sensor whose maturity the yard air could add to")
    if air := yard_probe(probes):
        raise Conflict(f"the pour already has the yard air sensor '{air.sensor_id}'")
    if not stripped_pours(tx, [pour_id]):
        raise Conflict("yard air counts only once every piece of the pour has been demoulded")
    left = [piece.demoulded_at or piece.scrapped_at for piece in pieces_in(tx, pour_id)]
    if since < (demoulded_at := max(filter(None, left))):
        message = f"must not be before the last demoulding, at {plant_time(tx, demoulded_at)}"
        raise BadInput(message, field="since")
    if any(probe.sensor_id == yard.sensor for probe in probes):
        raise Conflict(f"'{yard.sensor}' was cast into this pour", field="sensor")
    number = known_sensors(tx, [yard.sensor])[yard.sensor].number
    for other in probes_since(tx, number, start_ms + 1):
        if not other.in_yard_air:
            raise Conflict(f"'{yard.sensor}' is in the concrete of pour '{other.pour_id}'", field="sensor")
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
    tx.db.flush()
    judge_yard_sensor(tx, entry_of(tx, pour, typed=typed), air)
    hand_over(tx, (probe.sensor for probe in (*probes, air)), start_ms, fresh=[air])
    for piece in pieces_in(tx, pour_id):
        hold_if_on_yard_air(tx, piece)


def hold_if_on_yard_air(tx: Tx, piece: Piece) -> None:
    """For a piece that is scrapped or turns out to wait in its mould. The yard's air says nothing of it."""
    if piece.demoulded_at is None and piece.pour_id and yard_probe(probes_of(tx, piece.pour_id)):
        finding = f"Pour {piece.pour_id} earns from yard air, but {piece.id} is in its mould."
        place_hold(tx, "back_in_mould", f"{finding} An engineer must judge its strength.", piece_id=piece.id)


def require_probe(tx: Tx, pour_id: str, sensor_id: str) -> Probe:
    require_pour(tx, pour_id)
    for probe in probes_of(tx, pour_id):
        if probe.sensor_id == sensor_id:
            return probe
    raise NotFound(f"there is no sensor '{sensor_id}' in pour '{pour_id}'")
