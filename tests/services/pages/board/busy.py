"""A plant with something of everything that the board shows."""

from datetime import timedelta
from urllib.parse import quote

from domain.curing.reading import Reading
from services.plant.curing.readings import store_readings
from services.plant.sensors.messages import Refused, keep_bad_messages
from tests.support.scenes import BEAM, MIX, answer

TOO_THIN = {
    "mark": "S-1",
    "type": "slab",
    "concrete": "C30/37",
    "length_mm": 6000,
    "width_mm": 3000,
    "thickness_mm": 40,
}


def read_for(plant, sensor, hours, celsius=20.0, faults=None):
    """A reading every 30 minutes up to now. `faults` has other values, by their place."""
    steps = round(2 * hours)
    with plant.transaction() as tx:
        readings = [
            Reading(sensor, tx.now - timedelta(minutes=30 * (steps - n)), (faults or {}).get(n, celsius))
            for n in range(steps + 1)
        ]
        store_readings(tx, readings)


def fill(scene, plant, name):
    """`name` turns each text that a user would choose into the one to use."""

    def post(*path, body=None, status=201):
        return scene.post("/" + "/".join(quote(str(step), safe="") for step in path), body, status)

    def pour(id, pieces, hours, sensors=(), **changes):
        cast_at = (scene.now - timedelta(hours=hours)).isoformat()
        body = {"id": name(id), "mix": name("C30"), "cast_at": cast_at, "elements": pieces}
        post(
            "pours", body=body | {"sensors": list(map(name, sensors)), "anchors_as_designed": True} | changes
        )

    beam = BEAM | {"mark": name("FB-1"), "quantity": 8, "remarks": [name("Exposed face")]}
    lines = [
        beam,
        TOO_THIN | {"mark": name("S-1")},
        BEAM | {"mark": "Q-1", "question": name("Which way up?")},
    ]
    post("orders", body={"id": name("PO-1"), "project": name("Harbour"), "lines": lines}, status=202)
    pieces = [piece["id"] for piece in scene.order(*lines, id=name("PO-1"), revision=2)["elements"]]
    for mix in ("C30", "C40"):
        post("mixes", body={"id": name(mix), **MIX})

    pour("A", pieces[:3], 24, ["T-1", "T-2"])
    pour("B", pieces[3:5], 10, ["T-3", "T-4"])
    pour("C", pieces[5:6], 30, mix=None, anchors_as_designed=False)
    pour("D", pieces[6:7], 24, ["T-5"], mix=name("C40"))
    for sensor, hours in (("T-1", 24), ("T-2", 20), ("T-4", 10), ("T-5", 24), ("spare", 1)):
        read_for(plant, name(sensor), hours)
    read_for(plant, name("T-3"), 10, faults={3: -127.0, 4: None, 5: -127.0, 12: 85.0})
    post("pours", name("A"), "sensors", name("T-2"), "discount", body={"reason": name("Late")}, status=200)

    for piece in (pieces[0], pieces[6]):
        loops = [scene.device(serial=name(f"{piece}-{n}")) for n in (1, 2)]
        lift = post("lifts", body=scene.lift_request(piece, devices=loops))
    post("lifts", lift["id"], "complete", status=200)
    scene.refusal(scene.lift_request(pieces[3], devices=[name("unknown")]))
    post("holds", body={"element": pieces[2], "reason": name("Honeycombing")})
    ended = post("holds", body={"pour": name("B"), "reason": name("Check the cover")})
    post("holds", ended["id"], "end", body={"reason": name("Cover is fine")}, status=200)
    tested = {"tested_at": scene.now.isoformat(), "results_mpa": [7, 8]}
    post("pours", name("B"), "tests", body=tested | {"basis": "cube"})
    post("mixes", name("C40"), "verifications", body=tested | {"maturity": 400})
    post("mixes", name("C40"), "versions", 1, "withdraw", body={"reason": name("New cement")}, status=200)
    answer(scene.api.put("/settings/plant", json={"name": name("Works"), "time_zone": "Europe/Helsinki"}))
    post("webhooks", body={"url": "http://127.0.0.1:9/events", "active": False})
    with plant.transaction() as tx:
        keep_bad_messages(tx, [Refused(tx.now, name("tele/x"), name("{oops").encode(), name("is not JSON"))])
