from datetime import datetime
from functools import partial

import pytest

from services.plant.curing.readings import store_readings
from tests.support.curing import log
from tests.support.scenes import unique


class Curing:
    """One beam, which needs 15 MPa, cast now with sensors of its own."""

    def __init__(self, scene, clock, sensors=1, *, pieces=None, **changes):
        self.scene, self.clock = scene, clock
        self.sensors = [unique("T") for _ in range(sensors)] if isinstance(sensors, int) else sensors
        self.pieces = scene.pieces() if pieces is None else pieces
        self.id = scene.pour(*self.pieces, **{"hours_ago": 0, "sensors": self.sensors} | changes)
        self.cast_at = datetime.fromisoformat(self.view["cast_at"])

    @property
    def view(self):
        return self.scene.get("pours", self.id)

    @property
    def gate(self):
        return self.scene.get("elements", self.pieces[0])["gate"]["demould"]

    @property
    def refused_for(self):
        return [reason["code"] for reason in self.gate["reasons"]]

    @property
    def readiness(self):
        return self.scene.get("elements", self.pieces[0])["readiness"]

    @property
    def holds(self):
        return [hold["cause"] for hold in self.view["holds"]]

    @property
    def alarms(self):
        return sorted(alarm["kind"] for alarm in self.scene.get("alarms", open=True)["items"])

    def send(self, readings):
        with self.scene.plant.transaction() as tx:
            return store_readings(tx, readings)

    def run(self, temperatures, *, minutes=10, sensors=None):
        """Readings from now on, with the clock moved to the last."""
        readings = [
            reading
            for sensor in sensors or self.sensors
            for reading in log(temperatures, minutes=minutes, start=self.clock.now, sensor=sensor)
        ]
        self.clock.now = readings[-1].time
        self.send(readings)
        return readings

    def steady(self, hours, celsius=20.0, **options):
        return self.run([celsius] * (round(hours * 6) + 1), **options)

    def post(self, path, body, status=200):
        return self.scene.post(f"/pours/{self.id}/{path}", body, status)

    def end_holds(self):
        for hold in self.view["holds"]:
            self.scene.post(f"/holds/{hold['id']}/end", {"reason": "Inspected"}, 200)

    def approve(self):
        return self.scene.post("/lifts", self.scene.lift_request(self.pieces[0]))["id"]

    def demould(self):
        self.scene.post(f"/lifts/{self.approve()}/complete", status=200)


@pytest.fixture
def cast(scene, clock):
    return partial(Curing, scene, clock)
