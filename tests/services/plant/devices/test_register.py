"""Registering devices, their histories, and counting and finding them."""

import pytest

from services.plant.devices.due import announce_due_devices, to_inspect
from services.plant.devices.wear import wear_trends
from tests.support.scenes import SOUND_LOOP, answer

BOLT = {"bolt_mm": {"label": "Locking bolt", "at_least": 12}}


def serials(scene, **query):
    return [device["serial"] for device in scene.get("devices", **query)["items"]]


@pytest.fixture
def one_of_each(scene):
    """Today is 2026-06-01, and a pass lasts twelve months."""
    for serial, days_ago in {"sound": 1, "soon": 350, "sooner": 365, "late": 366, "new": None}.items():
        scene.device(serial=serial, inspected_days_ago=days_ago)
    for action in ("quarantine", "missing", "discard"):
        scene.post(
            f"/devices/{scene.device('JL30', serial=action, thread='M')}/{action}", {"reason": "Dropped"}
        )


def test_devices_are_counted_by_status_and_by_article_and_thread(scene, one_of_each):
    scene.device("JL30")
    counts = scene.get("register", "counts")
    once = dict.fromkeys(["overdue", "uninspected", "quarantined", "missing", "discarded"], 1)
    assert counts["by_status"] == {"in_service": 2, "due_soon": 2, **once}
    assert [
        (size["article"], size["thread"], sum(size["by_status"].values())) for size in counts["sizes"]
    ] == [
        ("TLL18", "Rd", 5),
        ("JL30", "M", 3),
        ("JL30", "Rd", 1),
    ]


def test_the_filter_by_status_agrees_with_each_devices_own_status(scene, one_of_each):
    for device in scene.get("devices")["items"]:
        assert device["serial"] in serials(scene, status=device["status"])
    assert serials(scene, status="due_soon") == ["soon", "sooner"]
    assert serials(scene, thread="M", status="missing") == ["missing"]


def test_the_queue_starts_with_what_cannot_be_used_and_leaves_out_what_cannot_be_inspected(
    plant, one_of_each
):
    with plant.reading() as tx:
        assert [one.serial for one in to_inspect(tx, 10)] == ["late", "quarantine", "new", "sooner", "soon"]


def test_a_due_inspection_is_announced_once_and_again_when_it_is_overdue(scene, plant, clock):
    scene.device(inspected_days_ago=360)
    for days in (0, 1, 10, 1):
        clock.advance(days=days)
        announce_due_devices(plant)
    assert [event["data"]["status"] for event in scene.events("device.due")] == ["due_soon", "overdue"]


def test_search_ignores_a_serials_case_and_spaces_and_takes_wildcards_as_text(scene):
    scene.device(serial="Лк 100%", inspected_days_ago=None)
    scene.device(serial="A-1", inspected_days_ago=None)
    scene.post("/devices/A-1/move", {"place": "Hall 2"})
    assert serials(scene, q="лк100") == serials(scene, q="%") == ["Лк 100%"]
    assert serials(scene, q="hall") == ["A-1"]


def test_a_delivery_is_registered_whole_or_not_at_all(scene):
    scene.device(serial="A-2", inspected_days_ago=None)
    refused = scene.post("/register/deliveries", {"article": "JL24", "serials": ["A-1", "a-2", "A -1"]}, 409)
    assert [error["field"] for error in refused["errors"]] == ["serials[1]", "serials[2]"]
    assert serials(scene) == ["A-2"]
    made = scene.post("/register/deliveries", {"article": "JL24", "serials": ["A-1", "A-3"], "thread": "M"})
    assert [(one["thread"], one["status"]) for one in made["items"]] == [("M", "uninspected")] * 2


def test_a_hook_needs_its_marked_load_and_a_catalogue_rating_cannot_be_raised(scene):
    for device in ({"article": "HOOK"}, {"article": "TLL18", "capacity_kn": 40}):
        assert scene.post("/devices", {"serial": "X", **device}, 422)["errors"][0]["field"] == "capacity_kn"


def test_the_plants_limit_is_asked_for_and_judged(scene, api):
    serial = scene.device("SHACKLE", capacity_kn=47.5)
    answer(api.put("/articles/SHACKLE/limits", json={"limits": BOLT}))
    path = f"/devices/{serial}/inspections"
    assert scene.post(path, {"findings": {"defects": []}}, 422)["errors"][0]["field"] == "findings.bolt_mm"
    assert scene.post(path, {"findings": {"defects": [], "bolt_mm": 12}})["verdict"] == "pass"
    assert scene.post(path, {"findings": {"defects": [], "bolt_mm": 11.9}})["verdict"] == "discard"


def test_the_plant_cannot_replace_a_limit_of_the_catalogue(api):
    looser = {"link_length_mm": {"label": "Link", "at_most": 200}}
    assert answer(api.put("/articles/JL18/limits", json={"limits": looser}), 422)["errors"] == [
        {"field": "limits.link_length_mm", "message": "is already on the form"}
    ]


def test_wear_is_in_order_of_date_with_the_ropes_findings_added_up(scene, plant):
    serial = scene.device(inspected_days_ago=None)
    for at, found in (
        ("2026-05-01", {"broken_wires": 1, "core_wear_pct": 2}),
        ("2025-05-01", {"core_wear_pct": 1}),
    ):
        scene.post(
            f"/devices/{serial}/inspections",
            {"findings": SOUND_LOOP | found, "inspected_at": f"{at}T08:00:00Z"},
        )
    scene.post(
        f"/devices/{serial}/inspections", {"findings": SOUND_LOOP | {"broken_wires": 2, "core_wear_pct": 5}}
    )
    with plant.reading() as tx:
        trends = {trend.measure.name: trend.points for trend in wear_trends(tx, serial)}
    assert [point.value for point in trends["core_wear_pct"]] == [1, 2, 5]
    # 1/10; 1/2 + 2/10; 2/2 + 5/10
    assert [point[2:] for point in trends["rope_total"]] == [(10, True), (70, True), (150, False)]
