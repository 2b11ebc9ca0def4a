"""A completion that names its own time. The approval is given at 06:00, and expires at 06:15."""

from datetime import datetime, timedelta

import pytest

from services.plant.lifts.lifecycle import end_lapsed_approvals
from tests.support.lifting import WHY, lifted, open_holds, rigged


@pytest.fixture
def lift(scene, wanted):
    return scene.post("/lifts", wanted)["id"]


def at(minute):
    return f"2026-06-01T06:{minute:02d}:00Z"


def report(scene, lift, minute, status=200):
    return scene.post(f"/lifts/{lift}/complete", {"done_at": at(minute)}, status)


def hold(scene, wanted):
    return scene.post("/holds", {"element": wanted["element"], "reason": "Crack"})["id"]


@pytest.mark.parametrize(("minute", "late"), [(0, False), (14, False), (15, True), (30, True)])
def test_an_expired_lift_is_completed_once_at_its_own_time(scene, clock, wanted, lift, minute, late):
    clock.advance(minutes=30)
    scene.post(f"/lifts/{lift}/complete", status=409)
    done = report(scene, lift, minute)
    assert [done[key] for key in ("status", "closed_at", "reported_at", "late", "follow_up")] == [
        *("completed", at(minute), at(30), late, None)
    ]
    assert report(scene, lift, 20) == done
    assert len(scene.events("lift.completed")) == 1
    assert scene.get("elements", wanted["element"])["demoulded_at"] == at(minute)


def test_one_reported_after_its_withdrawal_waits_for_an_engineer(scene, api_as, clock, wanted, lift):
    clock.advance(minutes=5)
    hold(scene, wanted)
    assert report(scene, lift, 4)["status"] == "completed"
    (listed,) = scene.get("lifts", follow_up="reported_after_withdrawal")["items"]
    assert (listed["id"], listed["reasons"]) == (lift, [])
    assert scene.get("lifts", lift)["withdrawn_for"][0]["code"] == "on_hold"
    assert api_as("operator").post(f"/lifts/{lift}/review", json=WHY).status_code == 403
    assert scene.post(f"/lifts/{lift}/review", WHY, 200)["follow_up"] is None


def test_a_time_after_the_withdrawal_is_a_move_though_the_hold_had_ended(scene, clock, wanted, lift):
    clock.advance(minutes=5)
    scene.post(f"/holds/{hold(scene, wanted)}/end", WHY, 200)
    clock.advance(minutes=5)
    for _ in range(2):
        answer = report(scene, lift, 5)
        assert (answer["status"], answer["moved_at"], answer["follow_up"]) == ("withdrawn", at(5), None)
    piece = scene.get("elements", wanted["element"])
    assert (piece["readiness"], piece["demoulded_at"], len(piece["moves"])) == ("held", at(5), 1)
    scene.post(f"/lifts/{lift}/not-lifted", status=409)
    scene.post(f"/elements/{piece['id']}/moves/{piece['moves'][0]['id']}/undo", WHY, 200)
    assert report(scene, lift, 4)["status"] == "completed"


@pytest.mark.parametrize("trouble", ["hold", "quarantine", "devices in use"])
@pytest.mark.parametrize(("minute", "status"), [(19, "completed"), (21, "expired")])
def test_a_late_lift_is_judged_as_things_stood_then(scene, api, clock, wanted, lift, trouble, minute, status):
    other = scene.lift_request(scene.strong_piece(), devices=wanted["devices"])
    clock.advance(minutes=20)
    if trouble == "hold":
        placed = hold(scene, wanted)
        clock.advance(minutes=2)
        scene.post(f"/holds/{placed}/end", WHY, 200)
    elif trouble == "quarantine":
        api.post(f"/devices/{wanted['devices'][0]}/quarantine", json=WHY)
    else:
        scene.post("/lifts", other)
    clock.advance(minutes=5)
    assert report(scene, lift, minute)["status"] == status
    assert [one["cause"] for one in open_holds(scene)] == ["moved"] * (status == "expired")


def test_an_approval_did_not_stand_past_its_devices_last_midnight(scene, clock, wanted):
    due = scene.get("devices", wanted["devices"][0])["next_inspection"]
    clock.now = datetime.fromisoformat(f"{due}T23:55:00Z")
    lift = scene.post("/lifts", wanted)["id"]
    clock.advance(minutes=30)
    done_at = (clock.now - timedelta(minutes=20)).isoformat()
    assert scene.post(f"/lifts/{lift}/complete", {"done_at": done_at}, 200)["moved_at"] is not None
    (recalled,) = scene.get("devices", wanted["devices"][0], "recall")["lifts"]
    assert (recalled["status"], recalled["made"]) == ("expired", "yes")


def test_a_weaker_test_since_then_shows_that_a_late_lift_was_too_early(scene, clock, wanted, lift):
    clock.advance(minutes=30)
    scene.test(scene.get("elements", wanted["element"])["pour"], 12)
    assert report(scene, lift, 20)["moved_at"] == at(20)


def test_a_time_or_a_lift_that_makes_no_sense_changes_nothing(scene, clock, wanted):
    clock.advance(minutes=5)
    lift = scene.post("/lifts", wanted)["id"]
    assert "before the approval, at 2026-06-01 06:05" in report(scene, lift, 4, 422)["detail"]
    assert "in the future" in report(scene, lift, 6, 422)["detail"]
    report(scene, scene.post("/lifts", wanted, 409)["id"], 5, 409)
    scene.post(f"/lifts/{lift}/cancel", status=200)
    report(scene, lift, 5, 409)
    assert scene.get("elements", wanted["element"])["demoulded_at"] is None


@pytest.mark.parametrize("answer", ["not lifted", "lifted anew"])
def test_a_lift_that_nobody_closed_is_listed_until_it_is_answered(scene, clock, wanted, lift, answer):
    clock.advance(minutes=15)
    scene.post(f"/holds/{hold(scene, wanted)}/end", WHY, 200)
    assert [one["id"] for one in scene.get("lifts", follow_up="unclosed")["items"]] == [lift]
    if answer == "not lifted":
        scene.post(f"/lifts/{lift}/not-lifted", status=200)
    else:
        lifted(scene, wanted)
    assert scene.get("lifts", follow_up="unclosed")["items"] == []
    assert scene.get("lifts", lift)["status"] == "expired"


@pytest.mark.parametrize("change", ["a member", "taken apart"])
@pytest.mark.parametrize(("minute", "status"), [(19, "completed"), (21, "expired")])
def test_a_late_lift_is_judged_by_the_rig_as_it_was_then(scene, api, clock, wanted, change, minute, status):
    request = rigged(scene, wanted)
    lift, rig = scene.post("/lifts", request)["id"], f"/rigs/{request['rig']}"
    clock.advance(minutes=20)
    if change == "a member":
        api.put(rig, json={"devices": [wanted["devices"][0], scene.device()]})
    else:
        api.delete(rig)
    clock.advance(minutes=5)
    api.put(rig, json={"devices": wanted["devices"]})
    assert report(scene, lift, minute)["status"] == status


@pytest.mark.parametrize("wrong", ["piece", "device", "nothing that matters"])
def test_a_lift_reported_after_a_correction_is_judged_by_the_right_entry(scene, clock, wanted, lift, wrong):
    clock.advance(minutes=30)
    end_lapsed_approvals(scene.plant)
    piece, device = wanted["element"], wanted["devices"][0]
    if wrong == "piece":
        scene.post(f"/elements/{piece}/correct", WHY | {"line": {"min_cube_mpa": 35}}, 200)
    else:
        right = {"article": "TLL12"} if wrong == "device" else {"maker": "Peikko"}
        scene.post(f"/devices/{device}/correct", WHY | right, 200)
    assert report(scene, lift, 10)["status"] == "completed"
    assert [one["cause"] for one in open_holds(scene)] == ["wrong_lift"] * (wrong != "nothing that matters")
