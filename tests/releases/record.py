"""python -m tests.releases.record: keeps this release's database, answers and OpenAPI document, for ever."""

import gzip
import io
import json
import tempfile
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

from fastapi.testclient import TestClient
from PIL import Image

from domain.curing.reading import Reading
from services.plant.access.tokens import NewToken, create_token
from services.plant.access.users import NewUser, create_user
from services.plant.curing.readings import store_readings
from services.plant.upkeep.backups import back_up
from services.plant.wiring import open_plant
from services.runtime.web import create_app
from services.settings import Settings
from tests.support.fixtures import Clock
from tests.support.jobs import run_due_jobs
from tests.support.lifting import WHY, lifted, rigged
from tests.support.scenes import BEAM, SOUND_LOOP, Scene, answer

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LISTS = [
    "orders",
    "elements",
    "pours",
    "mixes",
    "devices",
    "lifts",
    "holds",
    "sensors",
    "alarms",
    "tokens",
    "webhooks",
    "beds",
    "rigs",
    "loads",
    "doubts",
    "recipients",
]


def act(scene):
    """Some of everything that a plant stores. Returns a lift request that passes."""
    api, plant = scene.api, scene.plant
    answer(api.put("/settings/plant", json={"name": "Завод 1", "time_zone": "Europe/Helsinki"}))
    answer(api.post("/catalogue", files={"file": ("prices.csv", "article,price\nTF18x150,4.2\n")}), 201)
    scene.order(*json.loads((EXAMPLES / "worked-examples.json").read_text())["lines"], id="2026/114")
    first, second, third = (one["id"] for one in scene.order(BEAM | {"quantity": 3}, id="PO")["elements"])
    scene.pour(first, second, sensors=["TC-1"], hours_ago=20)
    scene.test(scene.pour(third), 22)
    scene.order(BEAM | {"quantity": 3, "weight_kn": 16.5}, id="PO", revision=2)
    request = scene.lift_request(first)
    scene.refusal(request)
    with plant.transaction() as tx:
        values = {50: 85.0, 60: -127.0}
        store_readings(
            tx, [Reading("TC-1", tx.now - timedelta(minutes=10 * n), values.get(n, 20.0)) for n in range(121)]
        )
        create_user(tx, NewUser(name="fitter-1", role="maintenance"))
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    scene.post("/holds", {"element": third, "reason": "Halkeama"})
    worn = scene.device("TLL20")
    inspection = scene.post(f"/devices/{worn}/inspections", {"findings": SOUND_LOOP | {"broken_wires": 3}})
    Image.new("RGB", (8, 8)).save(photo := io.BytesIO(), "PNG")
    answer(
        api.post(
            f"/devices/{worn}/inspections/{inspection['id']}/photos",
            files={"file": ("a.png", photo.getvalue())},
        ),
        201,
    )
    scene.post("/webhooks", {"url": "http://127.0.0.1:9/", "types": ["liftgate.lift.*"], "active": False})
    _work_a_bed(scene)
    return request | {"element": second}


def _work_a_bed(scene):
    """With mistakes that are put right, a lift by rig, a scrapped piece and a load."""
    scene.post("/beds", {"id": "B1", "sensors": ["B1-T"], "strip_at": "05:00"})
    good, cracked, late = scene.pieces(BEAM | {"quantity": 3})
    pour = scene.pour(good, cracked, bed="B1")
    start = scene.now - timedelta(hours=24)
    rows = [f"{(start + timedelta(minutes=30 * n)).isoformat()},{20 + n % 2 / 10}" for n in range(49)]
    log = {"file": ("log.csv", "\n".join(["time,B1-T (°C)", *rows]))}
    answer(scene.api.post(f"/pours/{pour}/logs", files=log), 201)
    scene.test(pour, 22)
    scene.post(f"/pours/{pour}/tests/1/void", WHY, 200)
    lifted(scene, rigged(scene, scene.lift_request(good)))
    scene.post(f"/pours/{pour}/elements", {"elements": [late], "anchors_as_designed": True}, 200)
    assert scene.get("doubts", open=True)["items"]
    scene.post(f"/elements/{cracked}/scrap", WHY | {"recast": True}, 200)
    scene.post("/loads", {"elements": [good]})
    given = {"reference": "Drawing 114", "points": 2, "devices": ["hook"], "cube_mpa": {"demould": 25}}
    order = scene.order(
        {name: value for name, value in BEAM.items() if name != "systems"} | {"given_design": given}
    )
    scene.post(f"/orders/{order['id']}/lines/{BEAM['mark']}/accept", {"revision": 1}, 200)
    scene.post("/recipients", {"name": "Night shift", "address": "json://127.0.0.1:9/", "active": False})
    run_due_jobs(scene.plant)


def main():
    release = Path(__file__).with_name(version("liftgate"))
    assert not release.exists(), f"{release.name} is recorded already, and must stay as it is"
    with tempfile.TemporaryDirectory() as folder:
        plant = open_plant(f"sqlite:///{folder}/liftgate.db", upgrade=True, clock=Clock())
        with plant.transaction() as tx:
            token = create_token(tx, NewToken(name="admin", role="admin")).token
        app = create_app(plant, Settings())
        scene = Scene(
            TestClient(app, "http://testserver/api/v1", headers={"Authorization": f"Bearer {token}"}), plant
        )
        request = act(scene)
        paths = [[name] for name in LISTS]
        for name in ("orders", "elements", "pours", "mixes", "devices", "lifts", "rigs", "loads"):
            paths += [[name, item.get("id") or item["serial"]] for item in scene.get(name)["items"]]
        expected = {
            "test_token": token,
            "answers": [[path, scene.get(*path)] for path in paths],
            "events": scene.events(),
            "lift_request": request,
        }
        back_up(plant, backup := Path(folder, "backup.db"))
        files = {"liftgate.db": backup.read_bytes(), "expected.json": json.dumps(expected).encode()}
    release.mkdir()
    for name, content in (files | {"openapi.json": json.dumps(app.openapi(), indent=1).encode()}).items():
        (release / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    main()
