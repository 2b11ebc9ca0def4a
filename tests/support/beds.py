"""A hall of beds that all use the mix `C30`, for a plant in this process."""

from datetime import timedelta

from domain.curing.reading import Reading
from services.plant.beds.watch import watch_plans
from services.plant.curing.readings import store_readings
from tests.support.scenes import BEAM, MIX, unique


class Hall:
    """At 20 °C a beam is ready 18.75 h after its casting."""

    def __init__(self, scene, clock):
        self.scene, self.clock = scene, clock
        scene.post("/mixes", {"id": "C30", **MIX})

    def bed(self, id="B1", **setup):
        return self.scene.post("/beds", {"id": id, "sensors": [f"{id}-T"], "mix": "C30"} | setup)

    def pour(self, bed="B1", pieces=None, *, strip_in_h=None, status=201, **changes):
        body = {
            "id": unique("pour"),
            "bed": bed,
            "mix": "C30",
            "cast_at": self.clock.now.isoformat(),
            "elements": pieces or self.scene.pieces(BEAM),
            "anchors_as_designed": True,
        }
        if strip_in_h is not None:
            body["strip_by"] = self.in_hours(strip_in_h)
        return self.scene.post("/pours", body | changes, status)

    def in_hours(self, hours):
        return (self.clock.now + timedelta(hours=hours)).isoformat()

    def cure(self, hours, *sensors, celsius=20.0):
        """Readings every half hour from now on, with the clock moved to the last."""
        times = [self.clock.now + timedelta(minutes=30 * n) for n in range(round(2 * hours) + 1)]
        self.clock.now = times[-1]
        # A probe that never moves by a hundredth of a degree is taken for frozen.
        readings = [
            Reading(sensor, at, celsius + (0.02 if at.minute else -0.02))
            for sensor in sensors or ["B1-T"]
            for at in times
        ]
        with self.scene.plant.transaction() as tx:
            store_readings(tx, readings)

    def strip(self, *pieces):
        for piece in pieces:
            lift = self.scene.post("/lifts", self.scene.lift_request(piece))
            self.scene.post(f"/lifts/{lift['id']}/complete", status=200)

    def late(self):
        """The messages of the open alarms, once the plans have been looked at."""
        watch_plans(self.scene.plant)
        alarms = self.scene.get("alarms", open=True)["items"]
        return [alarm["message"] for alarm in alarms if alarm["kind"] == "late"]
