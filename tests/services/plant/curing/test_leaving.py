"""A bed's probe lies in the warm hall once the pieces have gone."""

import pytest

from tests.support.beds import Hall
from tests.support.mistakes import WHY
from tests.support.scenes import BEAM


@pytest.fixture
def hall(scene, clock):
    hall = Hall(scene, clock)
    hall.bed()
    return hall


def hours_earned(scene, pour):
    return [round(sensor["maturity"] / 20) for sensor in scene.get("pours", pour["id"])["sensors"]]


def test_a_beds_probe_earns_until_the_last_piece_leaves_and_one_in_the_piece_goes_on(scene, hall):
    first, last = pieces = scene.pieces(BEAM | {"quantity": 2})
    pour = hall.pour(pieces=pieces, sensors=["B1-T", "in-piece"])
    for hours, piece in ((20, first), (2, last)):
        hall.cure(hours, "B1-T", "in-piece")
        hall.strip(piece)
    hall.cure(10, "B1-T", "in-piece")
    assert hours_earned(scene, pour) == [22, 32]
    assert scene.get("doubts")["items"] == []

    scene.post(f"/pours/{pour['id']}/sensors/B1-T/take-off/correct", WHY | {"at": None}, 200)
    assert hours_earned(scene, pour) == [32, 32]


def test_undoing_the_demoulding_gives_the_readings_back(scene, hall):
    pour = hall.pour()
    hall.cure(20)
    hall.strip(*pour["elements"])
    hall.cure(5)
    assert hours_earned(scene, pour) == [20]
    scene.post(f"/lifts/{scene.get('lifts')['items'][0]['id']}/undo", WHY, 200)
    assert hours_earned(scene, pour) == [25]


@pytest.mark.parametrize("way", ["scrapped", "never cast"])
def test_a_piece_that_is_not_there_keeps_no_probe_earning(scene, hall, way):
    real, other = pieces = scene.pieces(BEAM | {"quantity": 2})
    pour = hall.pour(pieces=pieces)
    hall.cure(20)
    hall.strip(real)
    hall.cure(5)
    if way == "scrapped":
        scene.post(f"/elements/{other}/scrap", WHY, 200)
    else:
        scene.post(f"/pours/{pour['id']}/correct", WHY | {"remove_elements": [other]}, 200)
    assert hours_earned(scene, pour) == [20]


def test_the_beds_next_pour_raises_no_doubt_and_no_alarm(scene, hall):
    pour = hall.pour()
    hall.cure(20)
    hall.strip(*pour["elements"])
    hall.cure(3)
    following = hall.pour()
    hall.cure(5)
    assert (hours_earned(scene, pour), hours_earned(scene, following)) == ([20], [5])
    assert scene.get("doubts")["items"] == scene.get("alarms", open=True)["items"] == []


def test_yard_air_releases_no_scrapped_piece_that_is_still_in_its_mould(scene, hall):
    good, scrapped = pieces = scene.pieces(BEAM | {"quantity": 2})
    pour = hall.pour(pieces=pieces)
    hall.cure(20)
    hall.strip(good)
    scene.post(f"/elements/{scrapped}/scrap", WHY, 200)
    assert scene.api.post(f"/pours/{pour['id']}/yard-sensor", json={"sensor": "yard/air"}).is_success
    assert scene.refusal(scene.lift_request(scrapped)) == ["on_hold"]
    assert [hold["element"] for hold in scene.get("holds", open=True)["items"]] == [scrapped]
