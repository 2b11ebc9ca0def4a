import pytest

from tests.support.lifting import WHY, lifted
from tests.support.scenes import BEAM

RECAST = {"reason": "Cracked", "recast": True}


def readiness(scene):
    return {piece["id"]: piece["readiness"] for piece in scene.get("elements")["items"]}


def in_the_yard(scene, line=BEAM, **changes):
    piece = scene.strong_piece(line, **changes)
    lifted(scene, scene.lift_request(piece))
    return piece


def test_a_recast_adds_one_designed_piece_and_leaves_the_order_as_it_was_sent(scene):
    piece = scene.strong_piece()
    scrapped = scene.post(f"/elements/{piece}/scrap", RECAST, 200)
    new, order = scrapped["replacement"], scrapped["order"]
    assert scene.post(f"/elements/{piece}/scrap", RECAST, 200)["replacement"] == new
    assert scene.get("elements", new)["design"]["status"] == "designed"
    assert scene.get("orders", order)["revision"] == 1
    assert [event["data"]["replacement"] for event in scene.events("element.scrapped")] == [new]
    scene.order(BEAM, id=order, revision=2)
    assert readiness(scene) == {piece: "scrapped", new: "planned"}


@pytest.mark.parametrize("added_by", ["recast", "revision"])
def test_undoing_a_scrapping_cancels_the_piece_that_was_added_for_it(scene, added_by):
    piece = scene.strong_piece()
    order = scene.post(f"/elements/{piece}/scrap", RECAST | {"recast": added_by == "recast"}, 200)["order"]
    if added_by == "revision":
        scene.order(BEAM, id=order, revision=2)
        scene.post(f"/elements/{piece}/scrap", RECAST, 409)
    scene.post(f"/elements/{piece}/scrap/undo", WHY, 200)
    assert sorted(readiness(scene).values()) == ["cancelled", "ready"]
    scene.post(f"/elements/{piece}/scrap/undo", WHY, 409)


def test_a_replacement_that_is_cast_stays(scene):
    piece = scene.strong_piece()
    new = scene.post(f"/elements/{piece}/scrap", RECAST, 200)["replacement"]
    scene.pour(new)
    scene.post(f"/elements/{piece}/scrap/undo", WHY, 200)
    assert readiness(scene) == {piece: "ready", new: "curing"}


def test_a_scrapping_that_makes_no_sense_changes_nothing(scene):
    piece, (uncast,) = scene.strong_piece(), scene.pieces()
    scene.post(f"/elements/{uncast}/scrap", RECAST, 409)
    assert scene.api.post(f"/orders/{scene.get('elements', piece)['order']}/cancel").is_success
    assert "is cancelled" in scene.post(f"/elements/{piece}/scrap", RECAST, 409)["detail"]
    assert readiness(scene) == {piece: "ready", uncast: "planned"}


def test_scrapping_withdraws_a_site_lift(scene):
    piece = in_the_yard(scene)
    lift = scene.post("/lifts", scene.lift_request(piece, "site"))["id"]
    scene.post(f"/elements/{piece}/scrap", RECAST, 200)
    assert scene.get("lifts", lift)["status"] == "withdrawn"


def test_a_piece_that_is_not_fit_for_the_site_is_not_dispatched(scene):
    in_mould, held, scrapped, weak = scene.strong_piece(), *(in_the_yard(scene) for _ in range(3))
    scene.post("/holds", {"element": held, "reason": "Crack"})
    scene.post(f"/elements/{scrapped}/scrap", WHY, 200)
    scene.test(scene.get("elements", weak)["pour"], 14)
    for piece, why in (
        (in_mould, "still in its mould"),
        (held, "Crack"),
        (scrapped, "is scrapped"),
        (weak, "its lift on site needs"),
    ):
        assert why in scene.post(f"/elements/{piece}/dispatch", status=409)["detail"]
    assert scene.events("element.dispatched") == []


def test_a_dispatched_piece_leaves_the_lists_and_is_lifted_on_site(scene):
    piece = in_the_yard(scene)
    before = scene.get("elements", piece)
    for _ in range(2):
        sent = scene.post(f"/elements/{piece}/dispatch", status=200)
    assert (sent["readiness"], sent["next_stage"]) == ("dispatched", "site")
    assert len(scene.events("element.dispatched")) == 1
    assert scene.post(f"/elements/{piece}/dispatch/undo", WHY, 200) == before
    scene.post(f"/elements/{piece}/dispatch", status=200)
    lifted(scene, scene.lift_request(piece, "site"))
    assert readiness(scene) == {piece: "done"}


def test_a_load_is_checked_again_as_it_leaves_and_goes_whole_or_not_at_all(scene, api):
    first, second, in_mould = in_the_yard(scene), in_the_yard(scene), scene.strong_piece()
    load = f"/loads/{scene.post('/loads', {'note': 'Truck 4'})['id']}"
    scene.post(f"{load}/dispatch", status=409)
    scene.post(f"{load}/elements", {"elements": [first, in_mould]}, 409)
    scene.post(f"{load}/elements", {"elements": [first, "stray"]}, 422)
    assert scene.post(f"{load}/elements", {"elements": [first, second, first.lower()]}, 200)["pieces"] == 2
    assert "is on load LD-00001" in scene.post("/loads", {"elements": [first]}, 409)["detail"]

    scene.post("/holds", {"element": second, "reason": "Crack"})
    assert second in scene.post(f"{load}/dispatch", status=409)["detail"]
    assert readiness(scene)[first] == "ready"
    api.delete(f"{load}/elements/{second}")
    scene.post(f"{load}/dispatch", status=200)
    assert readiness(scene) == {first: "dispatched", second: "held", in_mould: "ready"}
    scene.post(f"{load}/elements", {"elements": [first]}, 409)

    back = scene.post(f"{load}/dispatch/undo", WHY, 200)
    assert (back["dispatched_at"], back["pieces"], readiness(scene)[first]) == (None, 1, "ready")


def test_whoever_casts_dispatches_and_records_moves_and_only_engineers_scrap(scene, api_as):
    piece, operator = in_the_yard(scene), api_as("operator")
    move = {"stage": "yard", "at": scene.now.isoformat(), **WHY}
    assert api_as("maintenance").post(f"/elements/{piece}/dispatch").status_code == 403
    assert operator.post(f"/elements/{piece}/scrap", json=WHY).status_code == 403
    assert operator.post(f"/elements/{piece}/dispatch").status_code == 200
    assert operator.post(f"/elements/{piece}/dispatch/undo", json=WHY).status_code == 403
    assert operator.post(f"/elements/{piece}/moved", json=move).status_code == 201


def test_a_piece_in_its_mould_is_held_if_its_pour_went_to_the_yard_while_it_was_scrapped(scene, clock):
    first, second = scene.pieces(BEAM | {"quantity": 2})
    scene.test(pour := scene.pour(first, second, sensors=["T"]), 30)
    lifted(scene, scene.lift_request(first))
    scene.post(f"/elements/{second}/scrap", WHY, 200)
    scene.post(f"/pours/{pour}/yard-sensor", {"sensor": "yard"}, 200)
    assert scene.post(f"/elements/{second}/scrap/undo", WHY, 200)["readiness"] == "held"
