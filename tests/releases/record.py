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
    return request | {"element": second}


def main():
    release = Path(__file__).with_name(version("liftgate"))
    release.mkdir()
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
        for name in ("orders", "elements", "pours", "mixes", "devices", "lifts"):
            paths += [[name, item.get("id") or item["serial"]] for item in scene.get(name)["items"]]
        expected = {
            "test_token": token,
            "answers": [[path, scene.get(*path)] for path in paths],
            "events": scene.events(),
            "lift_request": request,
        }
        back_up(plant, backup := Path(folder, "backup.db"))
        files = {"liftgate.db": backup.read_bytes(), "expected.json": json.dumps(expected).encode()}
    for name, content in (files | {"openapi.json": json.dumps(app.openapi(), indent=1).encode()}).items():
        (release / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    main()
