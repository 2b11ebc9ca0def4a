from datetime import timedelta

import pytest

from tests.support.scenes import MIX

BODY = {"id": "m", **MIX}


def verify(scene, mpa, days_ago, status=201, maturity=400):
    test = {"tested_at": (scene.now - timedelta(days=days_ago)).isoformat(), "maturity": maturity}
    return scene.post("/mixes/m/verifications", test | {"results_mpa": [mpa, mpa]}, status)


def test_a_changed_mix_is_a_new_version_and_a_pour_keeps_the_one_it_was_cast_with(scene, cast):
    assert [scene.post("/mixes", BODY)["version"] for _ in range(2)] == [1, 1]
    pour = cast(mix="m", pieces=[])
    pour.steady(20)
    assert scene.post("/mixes", BODY | {"margin": 0.5})["version"] == 2
    assert (pour.view["mix_version"], pour.view["safe_cube_mpa"]) == (1, pytest.approx(10, abs=1e-3))
    assert [cast(mix="m", pieces=[], hours_ago=hours).view["mix_version"] for hours in (1, 0)] == [1, 2]
    assert [mix["version"] for mix in scene.get("mixes", q="M")["items"] if mix["id"] == "m"] == [2]
    assert scene.get("mixes", "m", "versions", 1)["margin"] == 0.2


def test_a_lower_margin_may_be_set_at_any_time_and_three_good_tests_do_not_bring_it_into_force(scene):
    scene.post("/mixes", BODY | {"margin": 0.04}, 422)
    scene.post("/mixes", BODY | {"margin": 0.05})
    mix = [verify(scene, 21, days) for days in (3, 2, 1)][-1]
    assert (mix["margin"], mix["margin_in_force"], mix["may_lower_margin"]) == (0.05, 0.2, True)
    assert mix["safe_curve"][1]["safe_cube_mpa"] == 16
    verify(scene, 21, 2, 409)


def test_a_verification_below_the_safe_strength_flags_the_curve_until_it_is_calibrated_again(scene):
    scene.post("/mixes", BODY)
    assert verify(scene, 15.9, 9)["flagged_for"]
    assert [verify(scene, 20, days) for days in (3, 2, 1)][-1]["flagged_for"]
    assert scene.post("/mixes", BODY | {"margin": 0.3})["flagged_for"]
    assert scene.post("/mixes", BODY | {"points": MIX["points"][:2]})["flagged_for"] is None
    assert scene.get("alarms", open=True)["items"] == []


def test_a_verification_must_lie_on_the_curve_and_in_the_past(scene):
    scene.post("/mixes", BODY)
    verify(scene, 20, -1, 422)
    verify(scene, 50, 1, 422, maturity=1001)


def test_lab_results_are_registered_as_a_calibration(scene):
    results = [{"age_hours": 10, "strength": 1450.4}, {"age_hours": 30, "strength": 4351.1}]
    lab = {key: value for key, value in BODY.items() if key != "points"} | {"unit": "psi", "results": results}
    assert scene.post("/calibrations", lab)["points"] == [
        {"maturity": 200, "mpa": 10},
        {"maturity": 600, "mpa": 30},
    ]


def test_withdrawal_ends_approvals_and_lists_the_pieces_that_the_sensors_released(scene, cast):
    scene.post("/mixes", BODY)
    lifted, approved, tested, waiting = (cast([name], mix="m") for name in "abcd")
    lifted.steady(20, sensors=list("abcd"))
    scene.test(tested.id, 17)
    lifted.demould()
    lifts = [approved.approve(), tested.approve()]
    released = scene.post("/mixes/m/versions/1/withdraw", {"reason": "Wrong cement"}, 200)["released"]
    assert [release["element"] for release in released["items"]] == lifted.pieces + approved.pieces
    assert scene.get("mixes", "m", "versions", 1, "releases") == released
    assert [scene.get("lifts", lift)["status"] for lift in lifts] == ["withdrawn", "approved"]
    assert (waiting.refused_for, waiting.readiness) == (["no_evidence"], "curing")
    scene.post("/mixes/m/versions/1/withdraw", {"reason": "Again"}, 409)
    scene.post("/mixes/m/versions/2/withdraw", {"reason": "None such"}, 404)


def test_a_withdrawal_takes_every_version_with_that_curve_and_no_other(scene, cast, clock):
    pours = []
    for change in ({}, {"max_celsius": 60}, {"points": MIX["points"][1:]}, {"margin": 0.22}):
        scene.post("/mixes", BODY | change)
        pours.append(cast(mix="m"))
        clock.advance(minutes=1)
    pours[0].steady(22, sensors=[pour.sensors[0] for pour in pours])
    lifts = [pour.approve() for pour in pours]
    answer = scene.post("/mixes/m/versions/2/withdraw", {"reason": "Wrong cement"}, 200)
    assert answer["withdrawn_versions"] == [1, 2, 4]
    assert [event["data"]["version"] for event in scene.events("mix.withdrawn")] == [1, 2, 4]
    assert [(one["lift"], one["mix_version"]) for one in answer["released"]["items"]] == [
        (lifts[version - 1], version) for version in (1, 2, 4)
    ]
    assert [event["subject"] for event in scene.events("lift.withdrawn")] == [*lifts[:2], lifts[3]]
    assert [pour.readiness for pour in pours] == ["curing", "curing", "ready", "curing"]


@pytest.mark.parametrize("change", [{}, {"margin": 0.3}, {"max_celsius": 60}])
def test_a_withdrawn_curve_cannot_be_registered_again(scene, change):
    scene.post("/mixes", BODY)
    scene.post("/mixes/m/versions/1/withdraw", {"reason": "Wrong cement"}, 200)
    assert "withdrawn" in scene.post("/mixes", BODY | change, 409)["detail"]
    assert scene.post("/mixes", BODY | {"points": MIX["points"][1:]})["version"] == 2
