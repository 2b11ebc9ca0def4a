"""Mistakes in the register, and putting them right. Today is 2026-06-01."""

import pytest

from services.plant.core.clock import record_time
from services.plant.devices.clock import void_passes_from_the_future
from services.plant.devices.history import condition_of
from services.plant.devices.register import rated_article, require_device
from services.plant.upkeep.verification import verify
from tests.support.scenes import SOUND_LOOP, answer, codes

WHY = {"reason": "Read on the device"}


def status(scene, serial):
    return scene.get("devices", serial)["status"]


def inspect(scene, serial, findings=SOUND_LOOP, status=201, **more):
    return scene.post(f"/devices/{serial}/inspections", {"findings": findings, **more}, status)


def correct(scene, serial, status=200, query="", **right):
    return scene.post(f"/devices/{serial}/correct{query}", WHY | right, status)


def held(scene):
    return [hold["element"] for hold in scene.get("holds", open=True)["items"]]


@pytest.fixture
def lifted(scene):
    """A completed lift's request."""
    request = scene.lift_request(scene.strong_piece())
    scene.post(f"/lifts/{scene.post('/lifts', request)['id']}/complete", status=200)
    return request


@pytest.mark.parametrize("right", [{"article": "TLL16"}, {"thread": "M"}])
def test_a_lift_that_the_right_entry_would_have_refused_is_listed_and_held(scene, plant, lifted, right):
    serial, piece = lifted["devices"][0], lifted["element"]
    open_lift = scene.post("/lifts", scene.lift_request(piece, "yard", devices=lifted["devices"]))
    would = correct(scene, serial, query="?preview=true", **right)
    assert (status(scene, serial), held(scene)) == ("in_service", [])
    done = correct(scene, serial, **right)
    (wrong,) = done["wrong_lifts"]
    assert would["wrong_lifts"] == [wrong]
    assert (wrong["element"], codes(wrong["reasons"]), held(scene)) == (piece, ["device_mismatch"], [piece])
    assert (done["status"], done["history"][-1]["details"]["now"]) == ("uninspected", right)
    assert scene.get("lifts", open_lift["id"])["status"] == "withdrawn"
    with plant.reading() as tx:
        assert verify(tx).faults == []


def test_a_correction_that_the_lift_would_have_passed_with_holds_nothing(scene, lifted):
    assert (correct(scene, lifted["devices"][0], article="JL18")["wrong_lifts"], held(scene)) == ([], [])


def test_only_an_inspection_made_after_the_correction_counts(scene, clock):
    serial = scene.device()
    before = scene.now.isoformat()
    clock.advance(hours=1)
    correct(scene, serial, article="TLL16")
    inspect(scene, serial, inspected_at=before)
    assert status(scene, serial) == "uninspected"
    inspect(scene, serial)
    assert status(scene, serial) == "in_service"


@pytest.mark.parametrize(("action", "stays"), [("discard", "discarded"), ("quarantine", "quarantined")])
def test_a_correction_ends_no_discard_and_no_quarantine(scene, action, stays):
    serial = scene.device()
    scene.post(f"/devices/{serial}/{action}", WHY)
    assert correct(scene, serial, thread="M")["status"] == stays


@pytest.mark.parametrize(
    ("was", "right", "field"),
    [
        ({}, {}, "this changes nothing"),
        ({}, {"article": "TLL18", "thread": "Rd", "capacity_kn": 16}, "this changes nothing"),
        ({}, {"article": "TLL19"}, "article"),
        ({}, {"capacity_kn": 50}, "capacity_kn"),
        ({}, {"article": "HOOK"}, "capacity_kn"),
        ({"article": "HOOK", "capacity_kn": 20}, {"thread": "M"}, "thread"),
        ({"article": "HOOK", "capacity_kn": 20}, {"article": "TLL18"}, "thread"),
    ],
)
def test_a_correction_that_makes_no_sense_changes_nothing(scene, was, right, field):
    serial = scene.device(**was)
    before = scene.get("devices", serial)
    assert correct(scene, serial, 422, **right)["detail"].startswith(field)
    assert scene.get("devices", serial) == before


def test_a_makers_name_is_put_right_without_an_inspection_and_only_by_maintenance(scene, api_as):
    serial = scene.device()
    assert api_as("operator").post(f"/devices/{serial}/correct", json=WHY | {"maker": "B"}).status_code == 403
    assert correct(scene, serial, maker="B").items() >= {"maker": "B", "status": "in_service"}.items()


def test_kilograms_typed_as_kilonewtons_count_as_kilograms_until_confirmed(scene, plant):
    def rating():
        with plant.reading() as tx:
            return rated_article(tx, require_device(tx, serial)).axial_kn

    serial = scene.device("HOOK", capacity_kn=1000)
    assert rating() == 10
    assert "1000 kN is 100 t" in scene.get("devices", serial)["doubts"][0]
    assert (correct(scene, serial, capacity_confirmed=True)["doubts"], rating()) == ([], 1000)
    assert (len(correct(scene, serial, capacity_kn=2000)["doubts"]), rating()) == (1, 20)


def test_a_pass_on_the_wrong_device_is_voided_and_the_lift_that_rested_on_it_is_held(scene, lifted):
    serial = lifted["devices"][0]
    rested_on = scene.get("devices", serial)["history"][-1]["id"]
    scene.plant.clock.advance(hours=1)
    later = inspect(scene, serial)["id"]
    first = scene.post(f"/devices/{serial}/inspections/{later}/void", WHY, 200)
    assert (first["status"], first["wrong_lifts"]) == ("in_service", [])
    second = scene.post(f"/devices/{serial}/inspections/{rested_on}/void", WHY, 200)
    assert (second["status"], held(scene)) == ("uninspected", [lifted["element"]])
    scene.post(f"/devices/{serial}/inspections/{rested_on}/void", WHY, 409)


def test_bad_news_cannot_be_voided_and_a_void_pass_ends_no_quarantine(scene, clock):
    serial = scene.device()
    scene.post(f"/devices/{serial}/quarantine", WHY)
    clock.advance(hours=1)
    passed = inspect(scene, serial)["id"]
    assert scene.post(f"/devices/{serial}/inspections/{passed}/void", WHY, 200)["status"] == "quarantined"
    failed = inspect(scene, serial, {"broken_wires": 9})["id"]
    scene.post(f"/devices/{serial}/inspections/{failed}/void", WHY, 409)


def test_a_limit_that_is_put_right_quarantines_what_passed_only_by_the_wrong_one(scene, api):
    def limit(at_least):
        limits = {"bolt_mm": {"label": "Bolt", "at_least": at_least}}
        return answer(api.put("/articles/HOOK/limits", json={"limits": limits}))["quarantined"]

    limit(11)
    for serial, bolt_mm in (("worn", 11.5), ("sound", 12)):
        scene.device("HOOK", None, serial=serial, capacity_kn=20)
        inspect(scene, serial, {"bolt_mm": bolt_mm, "defects": []})
    assert limit(12) == ["worn"]
    assert (status(scene, "worn"), status(scene, "sound")) == ("quarantined", "in_service")


def confirm_clock(plant):
    with plant.transaction() as tx:
        record_time(tx, confirmed=True)
    void_passes_from_the_future(plant)


def test_a_pass_from_a_fast_clock_gives_no_credit_even_when_its_day_comes(scene, plant, clock):
    serial = scene.device(inspected_days_ago=None)
    clock.advance(days=400)
    inspect(scene, serial)
    clock.advance(days=-400)
    with plant.reading() as tx:
        assert condition_of(tx, require_device(tx, serial)) == ("uninspected", None)
    confirm_clock(plant)
    assert scene.get("devices")["items"][0]["status"] == "uninspected"
    clock.advance(days=401)
    assert status(scene, serial) == "uninspected"


@pytest.mark.parametrize("confirmed", [False, True])
def test_a_quarantine_from_a_fast_clock_stands_until_a_new_pass_ends_it(scene, plant, clock, confirmed):
    serial = scene.device()
    clock.advance(days=400)
    scene.post(f"/devices/{serial}/quarantine", WHY)
    clock.advance(days=-400)
    old = scene.now.isoformat()
    if confirmed:
        confirm_clock(plant)
    clock.advance(hours=1)
    inspect(scene, serial, inspected_at=old)
    assert status(scene, serial) == "quarantined"
    inspect(scene, serial)
    assert (
        scene.get("devices", serial).items()
        >= {"status": "in_service", "next_inspection": "2027-06-01"}.items()
    )


def test_a_slow_clock_voids_no_sound_pass(scene, plant, clock):
    serial = scene.device()
    clock.advance(days=-60)
    void_passes_from_the_future(plant)
    scene.post(f"/devices/{serial}/move", {"place": "Yard"})
    clock.advance(days=60)
    assert status(scene, serial) == scene.get("devices")["items"][0]["status"] == "in_service"
