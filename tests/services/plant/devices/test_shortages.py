"""The need is the most that one lift takes, and only devices that the gate would accept count."""

import math

from tests.support.scenes import BEAM

LOOPED = BEAM | {"systems": ["fi-strand"], "thickness_mm": 1400, "weight_kn": 41.7, "concrete": "C40/50"}


def shortages(scene):
    return scene.get("register", "shortages")["items"]


def test_devices_are_used_again_so_many_pieces_need_no_more_than_one(scene):
    first, second = scene.order(BEAM | {"quantity": 30}), scene.order(BEAM)
    scene.device("TLL18")
    (shortage,) = shortages(scene)
    assert shortage["message"] == (
        "Open orders need 2 × TLL18 or JL18 (Rd thread) for one lift, and only 1 is in service."
    )
    assert (shortage["pieces"], shortage["short_from"]) == (31, "2026-06-01")
    assert set(shortage["orders"]) == {first["id"], second["id"]}
    scene.device("JL18")
    assert shortages(scene) == []


def test_the_need_is_that_of_the_lift_with_the_most_anchors(scene):
    slab = BEAM | {"mark": "S-1", "type": "slab", "length_mm": 3000, "width_mm": 1500, "thickness_mm": 250}
    lines = scene.order(BEAM, slab | {"weight_kn": 33, "anchor_count": 4, "rigging": "equalised"})["lines"]
    assert [line["stages"]["demould"]["device_need"]["coupling"] for line in lines] == ["jenka-18"] * 2
    assert [(one["needed"], one["pieces"]) for one in shortages(scene)] == [(4, 2)]
    scene.device(), scene.device()
    assert [(one["needed"], one["in_service"], one["pieces"]) for one in shortages(scene)] == [(4, 2, 1)]


def test_a_given_design_is_served_by_the_articles_that_it_names(scene):
    given = {"reference": "Drawing 114", "points": 2, "devices": ["hook"], "cube_mpa": {"demould": 25}}
    order = scene.order(BEAM | {"given_design": given})
    scene.post(f"/orders/{order['id']}/lines/{BEAM['mark']}/accept", {"revision": 1}, 200)
    scene.device("HOOK", capacity_kn=50), scene.device("SHACKLE", capacity_kn=50)
    assert [(one["articles"], one["in_service"]) for one in shortages(scene)] == [(["HOOK"], 1)]
    scene.device("HOOK", capacity_kn=50)
    assert shortages(scene) == []


def test_another_size_or_thread_and_a_device_out_of_service_do_not_count(scene):
    scene.order()
    scene.device("TLL20"), scene.device(thread="M")
    scene.device(inspected_days_ago=None), scene.device(inspected_days_ago=400)
    for action in ("quarantine", "missing", "discard"):
        scene.post(f"/devices/{scene.device()}/{action}", {"reason": "Dropped"})
    assert [(one["in_service"], one["awaiting_inspection"]) for one in shortages(scene)] == [(0, 3)]


def test_an_inspection_that_falls_due_soon_is_a_shortage_from_the_day_after(scene):
    scene.order()
    # Due on 2026-06-06 and 2026-06-16. Two are left until the second of those has passed.
    scene.device(inspected_days_ago=360), scene.device(inspected_days_ago=350), scene.device()
    (shortage,) = shortages(scene)
    assert (shortage["in_service"], shortage["staying"], shortage["short_from"]) == (3, 1, "2026-06-17")
    assert shortage["message"].endswith("only 1 of the 3 will stay in service unless inspected.")


def test_a_wire_loop_does_not_count_for_a_lift_that_pulls_sideways(scene):
    wall = {"mark": "W", "type": "wall", "concrete": "C30/37", "systems": ["jenka"], "anchor_count": 2}
    (design,) = scene.order(wall | {"length_mm": 3000, "width_mm": 2000, "thickness_mm": 200})["lines"]
    size = design["stages"]["demould"]["device_need"]["coupling"].removeprefix("jenka-")
    scene.device(f"TLL{size}"), scene.device(f"TLL{size}")
    assert [(one["articles"], one["in_service"]) for one in shortages(scene)] == [([f"JL{size}"], 0)]


def test_a_hook_counts_by_its_own_rating_and_pin(scene):
    (design,) = scene.order(LOOPED)["lines"]
    needs = [stage["device_need"] for stage in design["stages"].values()]
    load_kn, pin_mm = math.ceil(max(need["axial_kn"] for need in needs)), needs[0]["min_pin_mm"]
    scene.device("HOOK", capacity_kn=1, pin_mm=pin_mm)
    scene.device("HOOK", capacity_kn=load_kn, pin_mm=pin_mm - 1)
    scene.device("HOOK", capacity_kn=load_kn)
    scene.device("SHACKLE", capacity_kn=load_kn, pin_mm=pin_mm)
    (shortage,) = shortages(scene)
    assert shortage["in_service"] == 1
    assert f"rated {load_kn} kN or more, pin {pin_mm:g} mm or more" in shortage["message"]


def test_a_piece_that_has_made_its_last_lift_or_has_no_design_needs_nothing(scene):
    scene.order(BEAM | {"length_mm": 20000, "width_mm": 3000, "weight_kn": 870})
    piece, devices = scene.strong_piece(cube_mpa=30), [scene.device(), scene.device()]
    for stage in ("demould", "site"):
        lift = scene.post("/lifts", scene.lift_request(piece, stage, devices=devices))
        scene.post(f"/lifts/{lift['id']}/complete", status=200)
    scene.post(f"/devices/{devices[0]}/discard", {"reason": "Kinked"})
    assert shortages(scene) == []
