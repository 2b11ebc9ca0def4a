"""The simulated plant at work. Orders go through the real worker, and readings through the real broker."""

import json
import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from paho.mqtt.client import Client
from sqlmodel import col, select

from domain.curing.reading import from_ms, to_ms
from domain.gate.evidence import LiftRequest
from services.demo import concrete, hall, products, tackle
from services.plant.attention.holds import BY_A_PERSON, place_hold
from services.plant.beds.planning import PlannedPour, register_planned_pour
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.lifts.dispatch import against_dispatch
from services.plant.lifts.evidence import design_of
from services.plant.lifts.lifecycle import close_lift, request_lift
from services.plant.lifts.loads import NewLoad, start_load
from services.plant.mixes.register import register_mix
from services.plant.orders.intake import submit_order
from services.plant.orders.pieces import pieces_of
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.sensors import Probe, Sensor

ACTOR = "Simulator"
LEFT_FOR_THE_VISITOR = 6
NEW_POUR_EVERY_S = 120
REPORT_EVERY_S = 3


@dataclass
class Shift:
    plant: Plant
    broker: Client

    def run(self) -> None:
        with self.plant.reading() as tx:
            started = tx.db.get(OrderRow, products.NOT_YET_CAST.id) is not None
        if not started:
            self._set_the_scene()
        next_pour_at = time.monotonic() + NEW_POUR_EVERY_S
        while True:
            self._report()
            if time.monotonic() > next_pour_at:
                next_pour_at += NEW_POUR_EVERY_S
                self._pour(ready_in=timedelta(minutes=3))
                self._clear_moulds(LEFT_FOR_THE_VISITOR)
            time.sleep(REPORT_EVERY_S)

    def _set_the_scene(self) -> None:
        with self.plant.transaction(ACTOR) as tx:
            register_mix(tx, concrete.MIX)
            hall.set_up_beds(tx)
            submit_order(tx, products.NOT_YET_CAST)
        self._pour(ready_in=timedelta(hours=-9))
        while not self._clear_moulds(0):
            time.sleep(0.2)
        with self.plant.transaction(ACTOR) as tx:
            tackle.add_troubled_devices(tx)
            _start_a_load(tx)
        for seconds in (-2400, 20, 40, 60):
            self._pour(ready_in=timedelta(seconds=seconds))
        held, _ = self._pour(ready_in=timedelta(hours=-1))
        with self.plant.transaction(ACTOR) as tx:
            place_hold(tx, BY_A_PERSON, "Honeycombing beside an anchor", piece_id=held)
        self._pour(ready_in=timedelta(hours=0.7))
        self._pour(ready_in=timedelta(hours=3), to_spare=timedelta(hours=-2))
        self._pour(ready_in=timedelta(hours=7))

    def _pour(self, ready_in: timedelta, to_spare: timedelta = timedelta(hours=1)) -> list[str]:
        """Concrete takes hours, so each pour is dated back, and its sensors send their logs."""
        with self.plant.transaction(ACTOR) as tx:
            number = tx.next_number(col(OrderRow.number)) - 2
            order = submit_order(tx, products.routine_order(number))
        while self._is_pending(order.id):
            time.sleep(0.1)
        sensors = hall.sensors_of(number)
        with self.plant.transaction(ACTOR) as tx:
            pieces = pieces_of(tx, order.id)
            if not pieces or (design := design_of(tx, pieces[0])) is None or not design.stages:
                return []
            needs = design.stages["demould"]
            tackle.equip_visitor(tx, needs.devices[0], needs.device_count)
            age = concrete.age_at(needs.required_cube_mpa) - ready_in
            cast_at, piece_ids = (tx.now - age).replace(microsecond=0), [piece.id for piece in pieces]
            pour = {
                "id": f"SIM-{number + 1:02d}",
                "mix": concrete.MIX.id,
                "cast_at": cast_at,
                "sensors": sensors,
                "bed": hall.bed_for(tx, number),
                "strip_by": (tx.now + ready_in + to_spare).replace(second=0, microsecond=0),
            }
            register_planned_pour(
                tx, PlannedPour.model_validate({**pour, "elements": piece_ids, "anchors_as_designed": True})
            )
        for sensor in sensors:
            log = [(cast_at + since, celsius) for since, celsius in concrete.log_until(sensor, age)]
            if number == 1 and sensor == sensors[0]:
                # A probe's false 85 °C, to show a reading being set aside.
                log[60] = (log[60][0], 85.0)
            self._publish(sensor, log)
        return piece_ids

    def _is_pending(self, order_id: str) -> bool:
        with self.plant.reading() as tx:
            return tx.require(OrderRow, order_id, "order").status == "pending"

    def _report(self) -> None:
        """The newest sixty sensors in a pour, the visitor's too, and two spares in the hall's air."""
        with self.plant.reading() as tx:
            now, in_a_pour = (
                tx.now,
                select(Probe.sensor_id, Probe.start_ms).where(Probe.end_ms > to_ms(tx.now)),
            )
            simulated = in_a_pour.where(col(Probe.sensor_id).startswith("TC-"))
            cast_ms = dict(tx.db.exec(simulated.order_by(col(Probe.id).desc()).limit(60)).all())
        for sensor in {*cast_ms, *hall.SPARE_SENSORS}:
            age = now - from_ms(cast_ms[sensor]) if sensor in cast_ms else timedelta()
            self._publish(sensor, [(now, concrete.celsius(sensor, age))])

    def _publish(self, sensor: str, log: Iterable[tuple[datetime, float]]) -> None:
        readings = [{"time": at.isoformat(), "celsius": celsius} for at, celsius in log]
        self.broker.publish(f"liftgate/sensors/{sensor}/temperature", json.dumps(readings), qos=1)

    def _clear_moulds(self, leaving: int) -> int:
        """Demoulds the pieces that have waited longest, through the gate like anyone else."""
        with self.plant.transaction("Simulated crew") as tx:
            ready = select(Piece).where(
                Piece.readiness == "ready",
                Piece.next_stage == "demould",
                col(Piece.pour_id).startswith("SIM-"),
            )
            pieces = tx.db.exec(ready.order_by(col(Piece.number).desc()).offset(leaving)).all()
            for piece in pieces:
                _demould(tx, piece)
        return len(pieces)


def is_scene_set(plant: Plant) -> bool:
    """The spares first report after the last pour's logs, and the broker keeps that order."""
    with plant.reading() as tx:
        return tx.db.exec(select(Sensor.id).where(col(Sensor.id).in_(hall.SPARE_SENSORS))).first() is not None


def _start_a_load(tx: Tx) -> None:
    """The visitor may add to it, and send it off."""
    in_the_yard = tx.db.exec(select(Piece).where(col(Piece.demoulded_at).is_not(None))).all()
    fit = tuple(piece.id for piece in in_the_yard if not against_dispatch(tx, piece))
    start_load(tx, NewLoad(note="Truck 4", elements=fit))


def _demould(tx: Tx, piece: Piece) -> None:
    if (design := design_of(tx, piece)) is None:
        return
    needs = design.stages["demould"]
    request = {
        **needs.model_dump(include={"sling_angle_deg", "equipment", "tilting_table"}),
        "element": piece.id,
        "stage": "demould",
        "devices": tackle.devices_at(tx, tackle.CRANE, needs.devices[0], needs.device_count),
        "rigging": design.rigging,
        "pre_use_check": True,
    }
    lift = request_lift(tx, LiftRequest.model_validate(request))
    if lift.status == "approved":
        close_lift(tx, lift.id, "completed")
