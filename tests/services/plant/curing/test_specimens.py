from datetime import timedelta

import pytest

from tests.support.curing import log


def test_a_test_releases_before_the_sensors_do(scene, cast):
    pour = cast()
    pour.steady(15)
    scene.test(pour.id, 15.5)
    assert (pour.readiness, pour.view["source"], pour.holds) == ("ready", "test", [])


def test_a_test_below_the_sensors_holds_the_pour_flags_the_mix_and_leaves_only_tests(scene, cast):
    pour = cast()
    pour.steady(20)
    assert scene.test(pour.id, 14)["contradicts_cube_mpa"] == pytest.approx(16, abs=1e-3)
    assert (pour.holds, pour.alarms) == (["test_contradiction"], ["mix_flagged"])
    assert "14.0 MPa" in scene.get("mixes", pour.view["mix"])["flagged_for"]
    pour.end_holds()
    pour.steady(5)
    assert (pour.view["safe_cube_mpa"], pour.refused_for) == (14, ["strength_low"])
    scene.test(pour.id, 21)
    assert pour.refused_for == []


def test_a_test_is_compared_with_the_sensors_at_its_own_time(cast):
    pour = cast()
    pour.run([20] * 31, minutes=60)
    test = {"tested_at": (pour.cast_at + timedelta(hours=10.5)).isoformat(), "basis": "cube"}
    assert pour.post("tests", test | {"results_mpa": [8.4, 9]}, 201)["contradicts_cube_mpa"] is None
    assert pour.post("tests", test | {"results_mpa": [8.3, 9]}, 201)["contradicts_cube_mpa"] == pytest.approx(
        8.4
    )


def test_a_cylinder_is_converted_before_it_is_compared(scene, cast):
    pour = cast()
    pour.steady(20)
    pour.post(
        "tests", {"tested_at": scene.now.isoformat(), "basis": "cylinder", "results_mpa": [13, 14]}, 201
    )
    assert (pour.holds, pour.view["safe_cube_mpa"]) == ([], 16.25)


def test_readings_that_arrive_after_a_test_can_still_be_contradicted_by_it(scene, cast):
    pour = cast(hours_ago=24)
    scene.test(pour.id, 16)
    assert pour.holds == []
    pour.send(log([20] * 145, start=pour.cast_at, sensor=pour.sensors[0]))
    assert pour.holds == ["test_contradiction"]


def test_discounting_the_weakest_sensor_can_bring_out_a_contradiction(scene, cast):
    pour = cast(["good", "mute"])
    pour.steady(20, sensors=["good"])
    scene.test(pour.id, 12)
    pour.post("sensors/mute/discount", {"reason": "Cable cut"})
    assert (pour.holds, pour.view["safe_cube_mpa"]) == (["test_contradiction"], 12)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"tested_at": "2026-06-01T06:03:00Z"}, "tested_at"),
        ({"tested_at": "2026-05-31T05:00:00Z"}, "tested_at"),
        ({"results_mpa": [20]}, "results_mpa"),
        ({"results_mpa": [20, 3000]}, "results_mpa[1]"),
        ({"basis": "b0"}, "basis"),
    ],
)
def test_a_test_that_cannot_be_true_is_refused(scene, cast, changes, field):
    pour = cast(pieces=[], hours_ago=24)
    test = {"tested_at": scene.now.isoformat(), "basis": "cube", "results_mpa": [20, 21]}
    assert pour.post("tests", test | changes, 422)["errors"][0]["field"] == field
    assert pour.view["tests"] == []


def test_a_result_over_three_times_the_class_is_taken_for_a_wrong_unit(scene):
    pour = scene.pour(*scene.pieces())
    in_kgf = {"tested_at": scene.now.isoformat(), "basis": "cube", "results_mpa": [90.1, 120]}
    assert "C25/30: give MPa" in scene.post(f"/pours/{pour}/tests", in_kgf, 422)["errors"][0]["message"]
    assert scene.get("pours", pour)["safe_cube_mpa"] is None
    scene.test(pour, 90)
