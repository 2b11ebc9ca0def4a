"""A server's clock that is wrong, and numbers after a restore."""

from contextlib import closing

from fastapi.testclient import TestClient

from services.plant.upkeep.backups import back_up, restore
from services.plant.upkeep.verification import verify
from services.plant.wiring import open_plant
from services.store.database import Database

WHY = {"reason": "The clock was fast, and is set now"}


def unwell(app):
    return "clock" in TestClient(app).get("/healthz").json()["parts"]


def test_a_clock_that_is_60_days_slow_approves_no_overdue_device(scene, app, clock):
    devices = [scene.device(inspected_days_ago=360) for _ in range(2)]
    request = scene.lift_request(scene.strong_piece(), devices=devices)
    clock.advance(days=70)
    assert set(scene.refusal(request)) == {"device_not_in_service"}
    clock.advance(days=-68)
    assert (scene.refusal(request), unwell(app)) == (["clock_wrong"], True)


def test_the_plant_goes_on_by_itself_once_a_slow_clock_is_set(scene, app, clock):
    request = scene.lift_request(scene.strong_piece())
    clock.advance(hours=-3)
    assert "clock_wrong" in scene.refusal(request)
    clock.advance(hours=3)
    assert not unwell(app)
    scene.post("/lifts", request)


def test_ten_minutes_behind_is_believed(scene, app, clock):
    scene.order()
    clock.advance(minutes=-10)
    assert not unwell(app)
    scene.post("/clock/confirm", WHY, 409)
    clock.advance(seconds=-1)
    assert unwell(app)


def test_after_a_fast_clock_an_admin_confirms_the_right_one(scene, api_as, app, plant, clock):
    request = scene.lift_request(scene.strong_piece())
    clock.advance(days=100)
    early = scene.post("/lifts", request)["id"]
    clock.advance(days=-100)
    assert scene.get("lifts", early)["status"] != "approved"
    assert api_as("engineer").post("/clock/confirm", json=WHY).status_code == 403
    assert (
        "set it first" in scene.post("/clock/confirm", WHY | {"now": "2026-07-01T06:00:00Z"}, 422)["detail"]
    )
    assert not scene.post("/clock/confirm", WHY | {"now": clock.now.isoformat()}, 200)["behind"]
    assert not unwell(app)
    scene.post("/lifts", request)
    with plant.reading() as tx:
        assert verify(tx).faults == []


def test_no_id_is_given_twice_even_if_one_backup_is_restored_twice(scene, app, plant, clock, tmp_path):
    request = scene.lift_request(scene.strong_piece())
    back_up(plant, backup := tmp_path / "monday.db")
    given = [*scene.pieces(), scene.post("/lifts", request)["id"]]
    for name in ("first", "second"):
        with closing(Database(url := f"sqlite:///{tmp_path / name}.db")) as target:
            restore(backup, target)
        scene.plant = app.state.plant = open_plant(url, clock=clock)
        with closing(scene.plant.database):
            scene.post("/lifts", request | {"element": given[0]}, 404)
            piece = scene.strong_piece()
            given += [piece, scene.post("/lifts", request | {"element": piece})["id"]]
    assert len(set(given)) == 6
