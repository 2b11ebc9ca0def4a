"""What a discarded device lifted since it was last known to be sound."""

import csv

import pytest

from tests.support.scenes import BEAM, SOUND_LOOP


@pytest.fixture
def lift(scene, clock):
    """Has a new piece's lift approved with the devices A and B, an hour on, and ends it as told."""
    scene.device(serial="A"), scene.device(serial="B")

    def approved(ending=None, line=BEAM):
        clock.advance(hours=1)
        made = scene.post("/lifts", scene.lift_request(scene.strong_piece(line), devices=["A", "B"]))
        if ending:
            scene.post(f"/lifts/{made['id']}/{ending}", status=200)
        clock.advance(minutes=1)
        return made["id"]

    return approved


def recalled(scene):
    return [(one["lift"], one["status"], one["made"]) for one in scene.get("devices", "A", "recall")["lifts"]]


def test_a_recall_has_the_lifts_since_the_last_pass_and_marks_those_that_may_have_been_made(scene, lift):
    lift("complete")
    scene.post("/devices/A/inspections", {"findings": SOUND_LOOP})
    made, _, lapsed, still_open = lift("complete"), lift("cancel"), lift(), lift()
    scene.refusal(scene.lift_request(scene.strong_piece(), devices=["A", "B"]))
    scene.post("/devices/A/inspections", {"findings": {"broken_wires": 3}})
    assert recalled(scene) == [
        (still_open, "withdrawn", "maybe"),
        (lapsed, "expired", "maybe"),
        (made, "completed", "yes"),
    ]


def test_an_approval_that_was_open_at_the_last_pass_is_recalled(scene, lift):
    lapsed = lift()
    scene.post("/devices/A/inspections", {"findings": SOUND_LOOP})
    lift("cancel")
    assert recalled(scene) == [(lapsed, "expired", "maybe")]


def test_a_pass_dated_after_a_back_dated_discard_does_not_shorten_the_recall(scene, lift):
    found_at = scene.now.isoformat()
    made = lift("complete")
    scene.post("/devices/A/inspections", {"findings": SOUND_LOOP})
    scene.post("/devices/A/inspections", {"findings": {"defects": ["kink"]}, "inspected_at": found_at})
    assert recalled(scene) == [(made, "completed", "yes")]


def test_a_recall_exports_with_the_plants_time_and_no_formula(scene, api, lift):
    api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"}).raise_for_status()
    made = lift("complete", BEAM | {"mark": "=1+1"})
    (row,) = csv.DictReader(api.get("/devices/A/recall?format=csv").content.decode("utf-8-sig").splitlines())
    assert (row["device"], row["lift"], row["mark"]) == ("A", made, "'=1+1")
    assert row["decided_at"] == "2026-06-01T10:00:00+03:00"
