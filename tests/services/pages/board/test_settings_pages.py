"""The settings that the board's pages change."""

import re

from tests.services.pages.board.reading import Shown
from tests.support.jobs import run_due_jobs
from tests.support.receiver import Receiver


def form_at(web, address):
    return Shown(web.get(address)).forms[address]


def test_the_plant_and_its_design_policy_are_stored(web, scene):
    Shown(web.post("/settings/plant", data=form_at(web, "/settings/plant") | {"time_zone": "Europe/Riga"}))
    assert scene.get("settings", "plant")["time_zone"] == "Europe/Riga"
    policy = form_at(web, "/settings/design")
    assert web.post("/settings/design", data=policy | {"systems": ""}).status_code == 422
    Shown(web.post("/settings/design", data=policy | {"floor_cube_mpa": "17,5"}))
    assert scene.get("settings", "design") == {
        "systems": ["jenka", "terwa-sa-b"],
        "floor_cube_mpa": 17.5,
        "site_floor_cube_mpa": None,
        "type_floors_cube_mpa": {},
    }


def test_sources_survive_their_form_and_can_be_emptied_and_restored(web, scene):
    presets = scene.get("settings", "sources")
    paths = {
        "temperatures": ["a.0", "b"],
        "unit": "kelvin",
        "sensor_level": 2,
        "time": "t",
        "time_format": "unix_ms",
    }
    own = [
        {"format": "json", "topic": "x/+", "fields": paths | {"error": "e", "records": "r"}},
        {"format": "tasmota", "topic": "y/+", "name_by_rom_id": True},
    ]
    stored = scene.api.put("/settings/sources", json={"sources": own}).json()
    Shown(web.post("/settings/sources", data=form_at(web, "/settings/sources")))
    assert scene.get("settings", "sources") == stored
    Shown(web.post("/settings/sources"))
    assert scene.get("settings", "sources") == {"sources": []}
    Shown(web.post("/settings/sources/presets"))
    assert scene.get("settings", "sources") == presets


def test_a_webhooks_secret_is_shown_once_and_it_can_be_paused_and_removed(web, scene):
    added = web.post("/settings/webhooks", data={"url": "http://127.0.0.1:9/x", "types": "liftgate.lift.*"})
    (secret,) = re.findall(r"whsec_\S+", Shown(added).text())
    address = f"/settings/webhooks/{scene.get('webhooks')['items'][0]['id']}"
    paused = Shown(web.post(address, data=form_at(web, address) | {"active": "false"}))
    assert secret not in paused.text() + Shown(web.get("/settings/webhooks")).text()
    (hook,) = scene.get("webhooks")["items"]
    assert (hook["active"], hook["types"]) == (False, ["liftgate.lift.*"])
    assert "No webhooks yet" in Shown(web.post(f"{address}/remove")).text()


def test_a_webhooks_log_shows_how_each_delivery_went(web, scene, plant):
    with Receiver() as receiver:
        receiver.answers = [500, 204]
        address = f"/settings/webhooks/{scene.post('/webhooks', {'url': receiver.url})['id']}"
        for _ in range(2):
            web.post(f"{address}/test")
            run_due_jobs(plant)
    assert re.search("Delivered HTTP 204.*Failed.*500", Shown(web.get(address)).text("log"))
