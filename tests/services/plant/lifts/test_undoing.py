from datetime import timedelta

import pytest

from services.plant.curing.readings import store_readings
from tests.services.plant.test_gate_reasons import WALL
from tests.support.curing import log
from tests.support.lifting import WHY, lifted, open_holds
from tests.support.scenes import codes


def test_a_wall_marked_as_lifted_in_its_mould_needs_its_tilting_table_again(scene, api_as):
    demould = scene.lift_request(scene.strong_piece(WALL | {"tilting_table": True}))
    piece = demould["element"]
    before, lift = scene.get("elements", piece), lifted(scene, demould)
    yard = scene.post("/lifts", demould | {"stage": "yard", "tilting_table": False})["id"]

    shown = scene.post(f"/lifts/{lift}/undo?preview=true", WHY, 200)["preview"]
    assert (f"{piece} is in its mould" in shown["changes"][0], shown["withdrawn_lifts"]) == (True, [yard])
    assert scene.get("lifts", yard)["status"] == "approved"
    assert api_as("operator").post(f"/lifts/{lift}/undo", json=WHY).status_code == 403

    undone = scene.post(f"/lifts/{lift}/undo", WHY, 200)
    assert (undone["status"], undone["undone_for"], undone["wrong_lifts"]) == ("undone", WHY["reason"], [])
    assert scene.get("lifts", yard)["status"] == "withdrawn"
    assert scene.get("elements", piece) == before
    assert scene.refusal(demould | {"tilting_table": False}) == ["equipment"]


def test_a_later_lift_that_rested_on_it_is_listed_and_the_piece_is_held_and_not_dispatched(scene, wanted):
    first, second = lifted(scene, wanted), lifted(scene, wanted, stage="yard")
    scene.post(f"/elements/{wanted['element']}/dispatch", status=200)
    (wrong,) = scene.post(f"/lifts/{first}/undo", WHY, 200)["wrong_lifts"]
    assert (wrong["lift"], codes(wrong["reasons"])) == (second, ["stage_order"])
    piece = scene.get("elements", wanted["element"])
    assert (piece["readiness"], piece["next_stage"], piece["dispatched_at"]) == ("held", "demould", None)


def test_undoing_a_site_lift_brings_the_piece_back_to_the_lists(scene, wanted):
    *_, site = [lifted(scene, wanted, stage=stage) for stage in ("demould", "yard", "site")]
    scene.post(f"/lifts/{site}/undo", WHY, 200)
    piece = scene.get("elements", wanted["element"])
    assert (piece["readiness"], piece["next_stage"], open_holds(scene)) == ("ready", "site", [])


def test_only_a_completed_lift_is_undone_and_it_stays_undone(scene, wanted):
    lift = scene.post("/lifts", wanted)["id"]
    scene.post(f"/lifts/{lift}/undo", WHY, 409)
    scene.post(f"/lifts/{lift}/complete", status=200)
    scene.post(f"/lifts/{lift}/undo", {"reason": " "}, 422)
    scene.post(f"/lifts/{lift}/undo", WHY, 200)
    scene.post(f"/lifts/{lift}/undo", WHY, 409)
    assert scene.get("devices", wanted["devices"][0], "recall")["lifts"][0]["made"] == "maybe"
    for body in (None, {"done_at": scene.now.isoformat()}):
        scene.post(f"/lifts/{lift}/complete", body, 409)


def moved(scene, piece, at, stage="demould", status=201):
    body = {"stage": stage, "at": f"2026-{at}:00Z", "reason": "The network was down"}
    return scene.post(f"/elements/{piece}/moved", body, status)


def test_a_move_counts_as_its_stage_with_the_strength_of_its_time_and_holds_the_piece(scene, clock):
    piece = scene.strong_piece(cube_mpa=12)
    clock.advance(hours=5)
    scene.test(scene.get("elements", piece)["pour"], 20)
    before = scene.get("elements", piece)
    move = moved(scene, piece, "06-01T07:00")
    assert (move["safe_cube_mpa"], move["required_cube_mpa"]) == (12, 15)
    assert moved(scene, piece, "06-01T07:00") == move
    assert "was 12.0 MPa, and the lift needs 15.0 MPa" in open_holds(scene)[0]["reason"]
    assert scene.refusal(scene.lift_request(piece, "yard")) == ["on_hold"]

    scene.post(f"/elements/{piece}/moves/{move['id']}/undo", WHY, 200)
    assert scene.get("elements", piece) | {"moves": []} == before
    scene.post(f"/elements/{piece}/moves/{move['id']}/undo", WHY, 409)


def test_a_move_shows_what_the_sensors_had_earned_by_then(scene):
    (piece,) = scene.pieces()
    scene.pour(piece, sensors=["T"])
    readings = log([20, 20.01] * 72, start=scene.now - timedelta(hours=24))
    scene.plant.write(lambda tx: store_readings(tx, readings))
    # 10 h at 20 °C is 10 MPa on the curve, and 8 with its margin.
    assert moved(scene, piece, "05-31T16:00")["safe_cube_mpa"] == pytest.approx(8, abs=0.15)


def test_a_hold_stays_while_another_move_shares_it(scene, wanted):
    piece = wanted["element"]
    moved(scene, piece, "06-01T05:00")
    second = moved(scene, piece, "06-01T05:30", "yard")
    scene.post(f"/elements/{piece}/moves/{second['id']}/undo", WHY, 200)
    assert scene.get("elements", piece)["readiness"] == "held"


def test_a_move_that_makes_no_sense_is_refused(scene, wanted):
    piece = wanted["element"]
    assert "in the future" in moved(scene, piece, "06-01T07:00", status=422)["detail"]
    assert "before the piece was cast" in moved(scene, piece, "05-30T07:00", status=422)["detail"]
    assert "its demoulding first" in moved(scene, piece, "06-01T05:00", "yard", 409)["detail"]
    assert "in no pour" in moved(scene, scene.pieces()[0], "06-01T05:00", status=409)["detail"]
    lifted(scene, wanted)
    assert "left its mould at" in moved(scene, piece, "06-01T05:00", status=409)["detail"]
    assert "before the piece left" in moved(scene, piece, "06-01T05:00", "yard", 422)["detail"]
    assert open_holds(scene) == []


def test_no_correction_is_saved_when_a_preview_is_asked_for(scene, wanted):
    piece = wanted["element"]
    pour = scene.get("elements", piece)["pour"]
    move = scene.post(f"/elements/{piece}/moved", WHY | {"stage": "demould", "at": scene.now.isoformat()})
    before = scene.events()
    for path, more in [
        (f"/pours/{pour}/tests/1/void", {}),
        (f"/elements/{piece}/moves/{move['id']}/undo", {}),
        (f"/elements/{piece}/correct", {"line": {"weight_kn": 17}}),
    ]:
        assert scene.post(f"{path}?preview=true", WHY | more, 200)["preview"]["changes"]
    assert "has no preview" in scene.post(f"/elements/{piece}/scrap?preview=true", WHY, 422)["detail"]
    assert scene.events() == before
    assert scene.post(f"/elements/{piece}/scrap?preview=false", WHY, 200)["readiness"] == "scrapped"
