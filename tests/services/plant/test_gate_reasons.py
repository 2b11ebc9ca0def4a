"""Each reason alone refuses a lift that passes once that one thing is put right."""

from typing import get_args

import pytest

from domain.gate.reasons import ReasonCode
from tests.support.scenes import BEAM, SOUND_LOOP

SLAB = {
    "mark": "S",
    "type": "slab",
    "concrete": "C30/37",
    "length_mm": 5000,
    "width_mm": 2000,
    "thickness_mm": 200,
}
WALL = {
    "mark": "W",
    "type": "wall",
    "concrete": "C30/37",
    "length_mm": 4000,
    "width_mm": 2400,
    "thickness_mm": 200,
}
CASES = []


def refused_for(code):
    """A case yields a request that the code alone refuses, then puts it right and yields one that passes."""

    def add(case):
        CASES.append(pytest.param(code, case, id=f"{code}-{case.__name__}"))
        return case

    return add


@refused_for("no_design")
def stage_not_designed(scene):
    request = scene.lift_request(scene.strong_piece())
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    yield request | {"stage": "turn"}
    yield request | {"stage": "yard"}


@refused_for("no_design")
def no_anchor_fits(scene):
    sound = scene.lift_request(scene.strong_piece())
    too_thin = SLAB | {"systems": ["terwa-sa-b"], "anchor_count": 2, "mould": "smooth_timber"}
    yield sound | {"element": scene.strong_piece(too_thin)}
    yield sound


@refused_for("not_cast")
def in_no_pour(scene):
    (piece,) = scene.pieces()
    yield (request := scene.lift_request(piece))
    scene.test(scene.pour(piece), 30)
    yield request


@refused_for("anchors_unconfirmed")
def nobody_looked(scene):
    piece = scene.strong_piece(anchors_as_designed=False)
    yield (request := scene.lift_request(piece))
    scene.post(f"/elements/{piece}/confirm-anchors", status=200)
    yield request


@refused_for("no_evidence")
def no_sensor_and_no_test(scene):
    (piece,) = scene.pieces()
    pour = scene.pour(piece)
    yield (request := scene.lift_request(piece))
    scene.test(pour, 30)
    yield request


@refused_for("strength_low")
def just_under(scene):
    (piece,) = scene.pieces()
    scene.test(pour := scene.pour(piece), 14.99)
    yield (request := scene.lift_request(piece))
    scene.plant.clock.advance(minutes=30)
    scene.test(pour, 15)
    yield request


@refused_for("on_hold")
def piece_held(scene):
    piece = scene.strong_piece()
    hold = scene.post("/holds", {"element": piece, "reason": "Honeycombing"})
    yield (request := scene.lift_request(piece))
    scene.post(f"/holds/{hold['id']}/end", {"reason": "Repaired"}, 200)
    yield request


@refused_for("on_hold")
def pour_held(scene):
    piece = scene.strong_piece()
    hold = scene.post("/holds", {"pour": scene.get("elements", piece)["pour"], "reason": "Wrong cement"})
    yield (request := scene.lift_request(piece))
    scene.post(f"/holds/{hold['id']}/end", {"reason": "It was the right one"}, 200)
    yield request


@refused_for("stage_order")
def yard_before_demould(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"stage": "yard"}
    yield request


@refused_for("stage_order")
def demould_twice(scene):
    request = scene.lift_request(scene.strong_piece())
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    yield request
    yield request | {"stage": "yard"}


@refused_for("piece_busy")
def another_crew_has_it(scene):
    piece = scene.strong_piece()
    first = scene.post("/lifts", scene.lift_request(piece))
    yield (request := scene.lift_request(piece))
    scene.post(f"/lifts/{first['id']}/cancel", status=200)
    yield request


def _with_second_device(scene, **details):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"devices": [request["devices"][0], scene.device(**details)]}
    yield request


@refused_for("device_count")
def one_short(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"devices": request["devices"][:1]}
    yield request


@refused_for("device_count")
def one_too_many(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"devices": [*request["devices"], scene.device()]}
    yield request


@refused_for("device_count")
def one_scanned_twice_in_another_case(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"devices": [request["devices"][0], request["devices"][0].lower()]}
    yield request


@refused_for("device_unknown")
def not_registered(scene):
    request = scene.lift_request(scene.strong_piece(), devices=[scene.device(), "NEW-1"])
    yield request
    scene.device(serial="NEW-1")
    yield request


@refused_for("device_not_in_service")
def never_inspected(scene):
    yield from _with_second_device(scene, inspected_days_ago=None)


@refused_for("device_not_in_service")
def overdue(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"devices": [request["devices"][0], scene.device(inspected_days_ago=366)]}
    yield request | {"devices": [request["devices"][0], scene.device(inspected_days_ago=365)]}


@refused_for("device_not_in_service")
def quarantined(scene):
    request = scene.lift_request(scene.strong_piece())
    scene.post(f"/devices/{request['devices'][0]}/quarantine", {"reason": "Dropped"})
    yield request
    scene.plant.clock.advance(minutes=5)
    scene.post(f"/devices/{request['devices'][0]}/inspections", {"findings": SOUND_LOOP})
    yield request


@refused_for("device_busy")
def in_another_lift(scene):
    first = scene.lift_request(scene.strong_piece())
    scene.post("/lifts", first)
    yield (
        request := first | {"element": scene.strong_piece(), "devices": [first["devices"][0], scene.device()]}
    )
    scene.plant.clock.advance(minutes=15)
    yield request


@refused_for("device_mismatch")
def other_size(scene):
    yield from _with_second_device(scene, article="TLL20")


@refused_for("device_mismatch")
def other_thread(scene):
    yield from _with_second_device(scene, thread="M")


@refused_for("device_mismatch")
def other_system(scene):
    yield from _with_second_device(scene, article="Terwa 2D 25 kN")


@refused_for("device_mismatch")
def wire_loop_pulled_sideways(scene):
    request = scene.lift_request(scene.strong_piece(WALL | {"systems": ["jenka"]}))
    article = scene.get("devices", request["devices"][0])["article"]
    assert article.startswith("JL")
    yield request | {"devices": [scene.device(article.replace("JL", "TLL")), *request["devices"][1:]]}
    yield request


@refused_for("rigging")
def slings_too_wide(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"sling_angle_deg": 30.1}
    yield request | {"sling_angle_deg": 30, "rigging": "equalised"}


@refused_for("rigging")
def not_equalised(scene):
    request = scene.lift_request(scene.strong_piece(SLAB | {"rigging": "equalised"}))
    yield request | {"rigging": "slings"}
    yield request


@refused_for("equipment")
def rougher_crane(scene):
    request = scene.lift_request(scene.strong_piece(BEAM))
    yield request | {"equipment": "mobile"}
    yield request | {"equipment": "tower"}


@refused_for("equipment")
def no_tilting_table(scene):
    request = scene.lift_request(scene.strong_piece(WALL | {"tilting_table": True}))
    yield {key: value for key, value in request.items() if key != "tilting_table"}
    yield request


@refused_for("pre_use_check")
def not_checked(scene):
    request = scene.lift_request(scene.strong_piece())
    yield request | {"pre_use_check": False}
    yield request


@refused_for("in_doubt")
def added_to_an_old_pour(scene):
    first, late = scene.pieces(BEAM | {"quantity": 2})
    pour = scene.pour(first)
    scene.test(pour, 30)
    scene.post(f"/lifts/{scene.post('/lifts', scene.lift_request(first))['id']}/complete", status=200)
    scene.api.post(f"/pours/{pour}/elements", json={"elements": [late], "anchors_as_designed": True})
    yield scene.lift_request(late)
    (doubt,) = scene.get("doubts", open=True)["items"]
    scene.post(f"/doubts/{doubt['id']}/confirm", {"reason": "It was cast with the first"}, 200)
    yield scene.lift_request(late)


@refused_for("scrapped")
def scrap_on_site(scene):
    request = scene.lift_request(scene.strong_piece())
    scene.post(f"/elements/{request['element']}/scrap", {"reason": "Cracked"}, 200)
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    yield request | {"stage": "site"}
    yield request | {"stage": "yard"}


@refused_for("rig_required")
def loose_devices_where_rigs_are_compulsory(scene):
    request = scene.lift_request(scene.strong_piece())
    scene.api.put("/settings/lifts", json={"rigs_required": True})
    yield request
    scene.post("/rigs", {"id": "R", "devices": request.pop("devices")})
    yield request | {"rig": "R"}


@refused_for("clock_wrong")
def clock_set_back(scene):
    request = scene.lift_request(scene.strong_piece())
    scene.plant.clock.advance(minutes=11)
    scene.order()
    scene.plant.clock.advance(minutes=-11)
    yield request
    scene.plant.clock.advance(minutes=11)
    yield request


@pytest.mark.parametrize(("code", "case"), CASES)
def test_one_reason_alone_refuses_a_lift_that_would_otherwise_pass(scene, code, case):
    requests = case(scene)
    assert scene.refusal(next(requests)) == [code]
    assert scene.post("/lifts", next(requests))["status"] == "approved"


def test_every_reason_code_has_a_case():
    assert {case.values[0] for case in CASES} == set(get_args(ReasonCode))


def test_every_reason_that_applies_is_given_at_once(scene):
    piece = scene.strong_piece(cube_mpa=10, anchors_as_designed=False)
    scene.post("/holds", {"element": piece, "reason": "Cracked"})
    devices = ["unknown", scene.device("TLL20", inspected_days_ago=None), scene.device()]
    wrong = {"sling_angle_deg": 45, "equipment": "rough_terrain", "pre_use_check": False, "devices": devices}
    assert set(scene.refusal(scene.lift_request(piece, "yard", **wrong))) == set(get_args(ReasonCode)) - {
        "no_design", "not_cast", "no_evidence", "piece_busy", "device_busy",
        "in_doubt", "scrapped", "rig_required", "clock_wrong",
    }  # fmt: skip
