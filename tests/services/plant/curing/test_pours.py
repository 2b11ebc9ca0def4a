from datetime import timedelta

import pytest

from tests.support.mistakes import confirm
from tests.support.scenes import MIX, codes

REASON = {"reason": "Cable cut"}


def maturity(pour):
    return pour.view["sensors"][0]["maturity"]


def test_a_mute_sensor_governs_until_it_is_discounted_and_one_must_remain(cast):
    pour = cast(["good", "mute"])
    pour.steady(20, sensors=["good"])
    assert (pour.view["safe_cube_mpa"], pour.refused_for) == (None, ["no_evidence"])
    pour.post("sensors/mute/discount", REASON)
    assert pour.readiness == "ready"
    pour.post("sensors/good/discount", REASON, 409)


def test_only_an_engineer_discounts_and_only_with_a_reason(cast, api_as):
    pour = cast(["a", "b"], pieces=[])
    assert api_as("operator").post(f"/pours/{pour.id}/sensors/a/discount", json=REASON).status_code == 403
    pour.post("sensors/a/discount", {"reason": " "}, 422)
    pour.post("sensors/c/discount", REASON, 404)


def test_a_sensor_taken_off_keeps_what_it_earned_and_still_governs(cast):
    pour = cast(["a", "b"])
    pour.steady(20)
    pour.post("sensors/a/take-off", {"at": (pour.cast_at + timedelta(hours=10, minutes=1)).isoformat()})
    pour.steady(5)
    assert pour.view["safe_cube_mpa"] == pytest.approx(8, abs=1e-3)
    assert pour.readiness == "curing"
    pour.post("sensors/a/take-off", {}, 409)


def test_a_reused_sensor_belongs_to_each_pour_from_its_casting_to_the_next(cast):
    first = cast(["T"], pieces=[])
    first.run([20] * 31, minutes=60)
    third = cast(["T"], pieces=[], hours_ago=4.5)
    second = cast(["T"], pieces=[], hours_ago=14.5)
    third.run([20, 20], minutes=60)
    assert [maturity(pour) for pour in (first, second, third)] == [15 * 20, 9 * 20, 5 * 20]


def test_a_back_dated_pour_takes_back_the_strength_that_its_sensor_lent_once_it_is_confirmed(scene, cast):
    first = cast(["T"])
    first.steady(20)
    lift = first.approve()
    second = cast(["T"], pieces=[], hours_ago=5)
    assert scene.get("lifts", lift)["status"] == "approved"
    confirm(second)
    assert scene.get("lifts", lift)["status"] == "withdrawn"


def test_reusing_a_sensor_whose_pour_is_still_curing_raises_an_alarm(cast):
    first = cast(["T"])
    first.steady(3)
    assert cast(["T"], pieces=[]).alarms == ["reused_early"]


@pytest.mark.parametrize(
    ("changes", "status", "field"),
    [
        ({"mix": "other"}, 422, "mix"),
        ({"mix": None}, 422, "sensors"),
        ({"cast_at": "2026-06-01T06:03:00Z"}, 422, "cast_at"),
        ({"sensors": ["a", "a"]}, 422, "sensors[1]"),
        ({"sensors": ["a", "taken"]}, 409, "sensors[1]"),
        ({"elements": ["none"]}, 422, "elements[0]"),
        ({"id": "first"}, 409, "id"),
    ],
)
def test_a_pour_that_makes_no_sense_is_refused_by_field_and_stores_nothing(scene, changes, status, field):
    scene.post("/mixes", {"id": "m", **MIX})
    body = {"id": "first", "mix": "m", "cast_at": scene.now.isoformat(), "elements": [], "sensors": ["taken"]}
    scene.post("/pours", body)
    problem = scene.post("/pours", body | {"id": "second", "sensors": ["a"]} | changes, status)
    assert problem["errors"][0]["field"] == field
    assert [item["id"] for name in ("pours", "sensors") for item in scene.get(name)["items"]] == [
        "first",
        "taken",
    ]


def test_a_pour_with_no_mix_is_released_by_a_test_alone(scene, cast):
    pour = cast(0, mix=None, hours_ago=20)
    assert pour.refused_for == ["no_evidence"]
    scene.test(pour.id, 16)
    assert pour.refused_for == []


def test_a_sensor_that_is_heard_waits_to_be_assigned_and_then_counts_from_the_casting(scene, cast):
    pour = cast(0)
    pour.steady(20, sensors=["hall/2"])
    [heard] = scene.get("sensors", assigned=False)["items"]
    assert (heard["id"], heard["celsius"], heard["pour"]) == ("hall/2", 20, None)
    pour.post("sensors", {"sensors": ["hall/2"]})
    assert (scene.get("sensors", assigned=False)["items"], pour.readiness) == ([], "ready")
    assert scene.get("sensors", "hall/2")["pour"] == pour.id


def test_yard_air_takes_over_only_after_stripping_and_serves_many_pours(scene, cast):
    first, second = cast(["a"]), cast(["b"])
    first.steady(20, sensors=["a", "b"])
    first.post("yard-sensor", {"sensor": "air"}, 409)
    first.clock.advance(minutes=1)
    for pour in (first, second):
        pour.demould()
        pour.post("yard-sensor", {"sensor": "air", "since": pour.cast_at.isoformat()}, 422)
        pour.post("yard-sensor", {"sensor": "air"})
    first.steady(10, 12, sensors=["air", "a"])
    assert [maturity(first), maturity(second)] == pytest.approx([20 * 20 + 10 * 12] * 2, abs=1e-3)
    assert codes(scene.get("elements", first.pieces[0])["gate"]["yard"]["reasons"]) == []
    assert scene.get("pours", first.id, "plot")["safe_cube_mpa"][-1][1] == 20.8
    first.post("elements", {"elements": scene.pieces()}, 409)


def test_frost_in_the_yard_does_not_hold_concrete_that_has_5_mpa(cast):
    pour = cast()
    pour.steady(20)
    pour.demould()
    pour.post("yard-sensor", {"sensor": "air"})
    pour.steady(3, -6, sensors=["air"])
    assert (pour.view["yard_sensor"]["readings"], pour.holds) == (19, [])


def test_a_sensor_in_concrete_cannot_stand_for_the_yard_air(cast):
    pour, _ = cast(), cast(["warm"], pieces=[])
    pour.steady(20)
    pour.demould()
    pour.post("yard-sensor", {"sensor": "warm"}, 409)
