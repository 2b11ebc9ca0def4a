"""Beds, and pours with a bed or a time to strip."""

from datetime import UTC, datetime

import pytest

from tests.services.plant.test_gate_reasons import WALL
from tests.support.scenes import answer


def sensors(pour):
    return [sensor["id"] for sensor in pour["sensors"]]


def test_a_pour_takes_its_beds_probes_unless_it_names_its_own(hall):
    hall.bed("Bed 1", sensors=["T-1", "T-2"])
    hall.bed("Bed 2")
    usual, own = hall.pour("bed1"), hall.pour("Bed 2", sensors=["T-9"])
    assert (usual["bed"], sensors(usual), usual["strip_by"]) == ("Bed 1", ["T-1", "T-2"], None)
    assert sensors(own) == ["T-9"]


@pytest.mark.parametrize(
    ("cast", "strip_by"),
    [
        (datetime(2026, 6, 1, 11, tzinfo=UTC), "2026-06-02T02:00:00Z"),
        (datetime(2026, 6, 1, 21, 30, tzinfo=UTC), "2026-06-02T02:00:00Z"),
        (datetime(2026, 6, 2, 1, tzinfo=UTC), "2026-06-03T02:00:00Z"),
        (datetime(2026, 10, 24, 11, tzinfo=UTC), "2026-10-25T03:00:00Z"),
    ],
    ids=["afternoon", "after midnight", "an hour before", "the clocks go back"],
)
def test_the_usual_time_to_strip_is_the_next_at_the_plant_that_is_four_hours_off(hall, clock, cast, strip_by):
    answer(hall.scene.api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"}))
    hall.bed(strip_at="5.00")
    clock.now = cast
    assert hall.pour()["strip_by"] == strip_by


def test_an_ordinary_second_day_raises_no_doubt_and_earns_from_its_own_casting(hall, scene):
    hall.bed()
    first = hall.pour()
    hall.cure(20)
    hall.strip(*first["elements"])
    hall.cure(4)
    second = hall.pour()
    hall.cure(10)
    assert scene.get("doubts")["items"] == []
    assert scene.get("pours", second["id"])["safe_cube_mpa"] == pytest.approx(8, abs=0.05)


def test_casting_on_a_bed_that_still_holds_pieces_is_doubted_like_any_shared_probe(hall, scene):
    hall.bed()
    hall.pour()
    hall.cure(5)
    second = hall.pour()
    hall.cure(20)
    assert scene.get("doubts", open=True, pour=second["id"])["items"]
    assert "in_doubt" in scene.refusal(scene.lift_request(second["elements"][0]))
    assert scene.get("beds", "B1")["state"] in ("blocked", "stalled")


def test_the_heat_of_a_pour_with_no_mix_earns_nothing_for_the_beds_last(hall, scene):
    hall.bed()
    first = hall.pour()
    hall.cure(20)
    hall.strip(*first["elements"])
    assert sensors(hall.pour(mix=None)) == []
    hall.cure(10)
    assert scene.get("pours", first["id"])["safe_cube_mpa"] == pytest.approx(16, abs=0.4)


@pytest.mark.parametrize(
    ("changes", "status", "said"),
    [
        ({"bed": "B9"}, 422, "bed: there is no bed 'B9'"),
        ({"bed": "Old"}, 409, "'Old' is out of use"),
        ({"strip_in_h": -1}, 422, "after the casting, at 09:00 on 1 Jun 2026"),
        ({"strip_in_h": 24 * 365}, 422, "within 60 days"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused_in_the_plants_time(hall, scene, changes, status, said):
    answer(scene.api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"}))
    hall.bed()
    hall.bed("Old", in_use=False)
    assert said in hall.pour(**changes, status=status)["detail"]
    assert scene.get("pours")["items"] == []


@pytest.mark.parametrize(
    ("setup", "status", "said"),
    [
        ({"id": "b 1"}, 409, "already a bed 'B1'"),
        ({"sensors": ["B1-T"]}, 409, "'B1-T' belongs to bed 'B1'"),
        ({"sensors": ["T", "T"]}, 422, "'T' is listed twice"),
        ({"mix": "C99"}, 422, "no mix 'C99'"),
        ({"strip_at": "25:00"}, 422, "such as 05:00"),
    ],
)
def test_a_bed_that_makes_no_sense_is_refused(hall, scene, setup, status, said):
    hall.bed()
    assert said in scene.post("/beds", {"id": "B2"} | setup, status)["detail"]
    assert scene.post("/beds", {"id": "B2", "sensors": []})["state"] == "empty"


def test_a_plan_is_changed_in_part_and_the_pour_keeps_its_probes(hall, scene):
    hall.bed()
    hall.bed("B2")
    pour = hall.pour(strip_in_h=20)
    moved = scene.post(f"/pours/{pour['id']}/plan", {"bed": "B2"}, 200)
    assert (moved["bed"], moved["strip_by"], sensors(moved)) == ("B2", pour["strip_by"], ["B1-T"])
    assert [bed["state"] for bed in scene.get("beds")["items"]] == ["empty", "curing"]
    assert scene.post(f"/pours/{pour['id']}/plan", {"strip_by": None}, 200)["strip_by"] is None
    assert len(scene.events("pour.planned")) == 3


def test_a_change_of_setup_serves_only_the_pours_to_come(hall, scene):
    hall.bed()
    pour = hall.pour()
    assert answer(scene.api.put("/beds/B1", json={"sensors": ["T-new"]}))["sensors"] == ["T-new"]
    assert sensors(scene.get("pours", pour["id"])) == ["B1-T"]


def tilted_wall(hall, bed):
    """The request to demould a strong wall that needs a tilting table."""
    (wall,) = hall.scene.pieces(WALL | {"tilting_table": True})
    pour = hall.pour(bed, [wall], mix=None)["id"]
    hall.clock.advance(hours=24)
    hall.scene.test(pour, 25)
    return pour, hall.scene.lift_request(wall)


@pytest.mark.parametrize("change", ["the bed", "the plan"])
def test_an_approval_goes_at_once_when_its_bed_turns_out_not_to_tilt(scene, api, hall, change):
    hall.bed("B1", tilts=True)
    hall.bed("B2", tilts=False)
    pour, wanted = tilted_wall(hall, "B1")
    scene.post("/lifts", wanted)
    if change == "the bed":
        api.put("/beds/B1", json={"tilts": False}).raise_for_status()
    else:
        scene.post(f"/pours/{pour}/plan", {"bed": "B2"}, 200)
    assert len(scene.events("lift.withdrawn")) == 1
    assert scene.get("elements", wanted["element"])["readiness"] == "blocked"


@pytest.mark.parametrize("bed", [None, "B2"])
def test_only_an_engineer_takes_a_wall_off_the_bed_that_cannot_tilt_it(scene, api_as, hall, bed):
    hall.bed("B1", tilts=False)
    hall.bed("B2", tilts=True)
    pour, wanted = tilted_wall(hall, "B1")
    refused = api_as("operator").post(f"/pours/{pour}/plan", json={"bed": bed})
    assert (refused.status_code, scene.refusal(wanted)) == (409, ["equipment"])
    api_as("engineer").post(f"/pours/{pour}/plan", json={"bed": bed}).raise_for_status()
    assert scene.get("elements", wanted["element"])["readiness"] == "ready"
