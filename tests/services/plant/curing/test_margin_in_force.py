import pytest

from domain.gate.decision import decide
from domain.gate.evidence import Evidence, LiftRequest
from services.plant.curing.specimens import judge_waiting_tests
from services.plant.mixes.margins import announce_margins
from services.store.tables.lifts import Lift
from tests.support.curing import log
from tests.support.lab import CURVE, TEN, confirm, proven_mix, record, verify, void
from tests.support.scenes import Scene

BY_THE_TEN = pytest.approx(1 - 0.8794, abs=5e-5)
OTHER_POINTS = [*CURVE["points"][:2], {"maturity": 72, "mpa": 33}]


def margin(scene):
    return scene.get("mixes", "m")["margin_in_force"]


def test_the_tenth_test_reaches_an_open_pour_and_the_approval_keeps_its_margin(scene, cast, plant):
    proven_mix(scene, TEN[:9])
    pour = cast(mix="m")
    pour.steady(20)
    assert pour.readiness == "curing"
    assert verify(scene, "m", *TEN[9])["margin_in_force"] == BY_THE_TEN
    assert (pour.readiness, pour.view["safe_cube_mpa"]) == ("ready", pytest.approx(15.097, abs=1e-3))
    lift_id = pour.approve()
    verify(scene, "m", 18, 13)
    assert [event["subject"] for event in scene.events("lift.withdrawn")] == [lift_id]
    with plant.reading() as tx:
        lift = tx.db.get(Lift, lift_id)
        stored = Evidence.model_validate(lift.evidence)
        assert stored.piece.curing.calibration.margin == BY_THE_TEN
        assert decide(LiftRequest.model_validate(lift.request), stored, lift.decided_at) == []


def test_a_plant_that_does_not_ask_keeps_twenty_percent_and_a_rough_one_gets_more(scene):
    steady = proven_mix(scene, margin=0.2)
    assert (steady["margin_in_force"], steady["margin_by_tests"]["prospect"]["needs_lower_limit"]) == (
        0.2,
        True,
    )
    rough = proven_mix(scene, times=0.85, id="rough", margin=0.2)
    assert rough["margin_in_force"] == pytest.approx(1 - 0.7475, abs=5e-5)


def test_a_piece_of_a_rough_mix_is_announced_with_the_reading_that_makes_it_ready(scene, cast):
    proven_mix(scene, times=0.85)
    pour = cast(mix="m")
    pour.steady(23)  # 15 MPa / 0.7475 is reached at 23.03 h.
    assert pour.readiness == "curing"
    pour.steady(1 / 6)
    assert len(scene.events("element.ready")) == 1


def test_tests_age_out_at_the_gate_at_once_and_that_is_announced(scene, cast, clock, plant):
    proven_mix(scene)
    pour = cast(mix="m")
    pour.steady(20)
    clock.advance(days=79, hours=4)
    assert pour.refused_for == []
    clock.advance(minutes=1)
    assert (pour.refused_for, scene.events("element.not_ready")) == (["strength_low"], [])
    announce_margins(plant)
    announce_margins(plant)
    assert len(scene.events("element.not_ready")) == 1
    assert [event["data"]["margin_in_force"] for event in scene.events("mix.margin_changed")][-2:] == [
        BY_THE_TEN,
        0.2,
    ]


def test_a_pour_takes_the_greater_of_its_own_versions_margin_and_the_newest(scene, cast):
    proven_mix(scene, margin=0.2)
    pour = cast(mix="m")
    pour.steady(20)
    assert scene.post("/mixes", {"id": "m", **CURVE})["margin_in_force"] == BY_THE_TEN
    assert pour.view["safe_cube_mpa"] == pytest.approx(0.8 * 103 / 6, abs=1e-3)


def test_a_new_curve_inherits_bad_tests_only_and_not_after_new_materials(scene, api_as, plant):
    proven_mix(scene, id="good")
    assert scene.post("/mixes", {"id": "good", **CURVE, "points": OTHER_POINTS})["margin_in_force"] == 0.2
    proven_mix(scene, times=0.85)
    scene.post("/mixes/m/materials-changed", {"reason": "New cement"}, 409)
    by_degrees = {
        "maturity": {"function": "nurse_saul", "datum_celsius": 0},
        "points": [point | {"maturity": 20 * point["maturity"]} for point in OTHER_POINTS],
    }
    scene.post("/mixes", {"id": "m", **CURVE} | by_degrees)
    assert margin(scene) == pytest.approx(1 - 0.7475, abs=5e-5)
    Scene(api_as("lab"), plant).post("/mixes/m/materials-changed", {"reason": "New cement"}, 403)
    assert scene.post("/mixes/m/materials-changed", {"reason": "New cement"}, 200)["margin_in_force"] == 0.2
    assert scene.get("mixes", "m", "versions", 1)["margin_in_force"] > 0.25


def test_a_pours_test_counts_once_its_own_sensor_has_read_without_a_gap(scene, cast, plant):
    proven_mix(scene, TEN[:9])
    pour = cast(0, mix="m", hours_ago=20)
    readings = log([20] * 121, start=pour.cast_at, sensor="cube")
    pour.send(readings[:60])
    assert record(scene, pour.id, 17.7, 17.9, sensor="cube")["maturity"] is None
    assert scene.get("mixes", "m")["margin_by_tests"]["tests_counted"] == 9
    pour.send(readings[60:])
    judge_waiting_tests(plant)
    assert (pour.view["tests"][0]["maturity"], margin(scene)) == (20, BY_THE_TEN)
    verify(scene, "m", 20, [17.9, 17.7])  # The same set again.
    assert margin(scene) == BY_THE_TEN


def test_voiding_a_good_test_holds_a_piece_that_was_lifted_on_its_margin(scene, cast):
    proven_mix(scene)
    pour = cast(mix="m")
    pour.steady(20)
    pour.demould()
    answer = scene.post("/mixes/m/verifications/3/void", {"reason": "Another mix's"}, 200)
    assert (answer["margin_in_force"], [one["element"] for one in answer["wrong_lifts"]]) == (
        0.2,
        pour.pieces,
    )
    assert pour.readiness == "held"
    scene.post("/mixes/m/verifications/3/void", {"reason": "Again"}, 409)
    scene.post("/mixes/m/verifications/11/void", {"reason": "None such"}, 404)


def test_a_margin_that_widened_after_a_lift_does_not_make_it_wrong(scene, cast, clock):
    proven_mix(scene)
    pour = cast(mix="m")
    pour.steady(20)
    pour.demould()
    clock.advance(hours=1)
    verify(scene, "m", 18, 11.5)
    record(scene, pour.id, 60, 61)
    assert void(scene, pour.id, 1)["wrong_lifts"] == []


def test_a_mean_under_the_safe_strength_holds_the_pour_and_does_not_flag_the_mix(scene, cast):
    proven_mix(scene)
    pour = cast(mix="m")
    pour.steady(20)
    assert record(scene, pour.id, 14, 16)["contradicts_cube_mpa"] == pytest.approx(15.097, abs=1e-3)
    assert (pour.holds, scene.get("mixes", "m")["flagged_for"]) == (["test_contradiction"], None)


def test_a_verification_in_doubt_lowers_no_margin_until_it_is_confirmed(scene, cast):
    proven_mix(scene, [(m, 1.45 * mpa / 1.06) for m, mpa in TEN[:9]])
    pour = cast(mix="m")
    pour.steady(24)
    mix = verify(scene, "m", 24, 32)
    assert (mix["margin_in_force"], pour.readiness) == (0.2, "ready")
    confirm(scene, *mix["doubts"])
    assert margin(scene) == 0.05


@pytest.mark.parametrize(
    ("role", "results", "at_once"),
    [
        ("engineer", [1.5, 15], True),
        ("engineer", [1.5, 1.6], False),
        ("lab", [1.5, 15], False),
        ("lab", [13, 13], False),
    ],
)
def test_voiding_a_low_verification_is_in_doubt_unless_it_was_a_plain_slip(
    scene, api_as, plant, role, results, at_once
):
    proven_mix(scene)
    low = verify(scene, "m", 18, results)
    mix = Scene(api_as(role), plant).post("/mixes/m/verifications/11/void", {"reason": "Mistyped"}, 200)
    if not at_once:
        assert (mix["margin_in_force"], mix["flagged_for"]) == (low["margin_in_force"], low["flagged_for"])
        assert mix["margin_in_force"] >= 0.2
        confirm(scene, *mix["doubts"])
    mix = scene.get("mixes", "m")
    assert (mix["margin_in_force"], mix["flagged_for"], mix["doubts"]) == (BY_THE_TEN, None, [])
    assert scene.get("alarms", open=True)["items"] == []


def test_the_laboratory_calibrates_within_the_engineers_limits(scene, api_as, plant):
    lab, body = Scene(api_as("lab"), plant), {"id": "m", **CURVE}
    assert lab.post("/mixes", body, 422)["errors"][0]["field"] == "margin"
    scene.post("/mixes", body | {"margin": 0.3, "max_celsius": 60})
    lab.post("/mixes", body | {"margin": 0.25}, 422)
    lab.post("/mixes", body | {"margin": 0.3, "max_celsius": 65}, 422)
    again = lab.post("/mixes", body | {"margin": 0.2, "points": OTHER_POINTS})
    assert (again["version"], again["margin"], again["max_celsius"]) == (2, 0.3, 60)
