import pytest

from services.plant.orders import designer, designing
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM, codes

HEAVY = {key: value for key, value in BEAM.items() if key != "weight_kn"} | {"length_mm": 4000}


def post(scene, revision, *lines, status=202):
    return scene.post("/orders", {"id": "PO", "revision": revision, "lines": lines}, status)


def ids(order):
    return [element["id"] for element in order["elements"]]


def article(scene, piece):
    return scene.get("elements", piece)["design"]["anchor"]["article"]


@pytest.fixture
def cast(scene):
    """The first of two beams, cast and strong."""
    piece = ids(scene.order(BEAM | {"quantity": 2}, id="PO"))[0]
    scene.test(scene.pour(piece), 30)
    return piece


def test_the_same_revision_again_is_harmless_if_equal_and_a_conflict_if_not(scene):
    order = scene.order(BEAM, id="PO")
    post(scene, 1, BEAM | {"quantity": 1, "length_mm": 2380.0})
    assert post(scene, 1, BEAM | {"quantity": 2}, status=409)["errors"][0]["field"] == "revision"
    assert scene.get("orders", "PO") == order
    assert len(scene.events("order.received")) == 1


def test_an_older_revision_arriving_late_changes_nothing(scene):
    order = scene.order(HEAVY, id="PO", revision=3)
    assert post(scene, 2, BEAM)["revision"] == 3
    assert scene.get("orders", "PO") == order


def test_a_newer_revision_redesigns_the_pieces_not_yet_cast(scene):
    (piece,) = ids(scene.order(BEAM, id="PO"))
    assert "18x" in article(scene, piece)
    assert ids(scene.order(HEAVY, id="PO", revision=2)) == [piece]
    assert "18x" not in article(scene, piece)


def test_a_cast_piece_keeps_its_anchors_and_is_held_if_they_no_longer_pass(scene, cast):
    request = scene.lift_request(cast)
    order = scene.order(HEAVY | {"quantity": 2}, id="PO", revision=2)
    assert (order["status"], order["lines"][0]["status"]) == ("attention", "designed")
    assert scene.refusal(request) == ["no_design", "on_hold"]
    scene.post("/holds/1/end", {"reason": "Ending a hold does not make anchors pass"}, 200)
    assert scene.refusal(request) == ["no_design"]


def test_a_cast_piece_whose_anchors_still_pass_takes_the_new_demands(scene, cast):
    before = article(scene, cast)
    assert (
        scene.order(BEAM | {"quantity": 2, "min_cube_mpa": 22}, id="PO", revision=2)["status"] == "designed"
    )
    piece = scene.get("elements", cast)
    assert (article(scene, cast), piece["gate"]["demould"]["required_cube_mpa"]) == (before, 22)
    assert piece["gate"]["demould"]["ready"]


def test_a_revision_cannot_make_a_cast_piece_lighter_to_allow_rougher_handling(scene, cast):
    # 11 kN at 2.5 × 1.15 / 2 is 15.9 kN and fits Rd18, but the piece in the mould weighs 16.3 kN.
    lighter = BEAM | {"quantity": 2, "weight_kn": 11, "equipment": {"site": "flat_terrain"}}
    order = scene.order(lighter, id="PO", revision=2)
    assert "18x" in order["lines"][0]["anchor"]["article"]
    assert scene.get("elements", cast)["readiness"] == "held"


def test_a_cast_piece_is_refused_between_a_revision_and_its_check(scene, plant, cast):
    request = scene.lift_request(cast)
    post(scene, 2, BEAM | {"quantity": 2, "weight_kn": 17})
    assert scene.refusal(request) == ["no_design"]
    run_due_jobs(plant)
    scene.post("/lifts", request)


def test_a_revision_that_leaves_a_line_alone_leaves_its_approval_alone(scene, cast):
    lift = scene.post("/lifts", scene.lift_request(cast))
    scene.order(BEAM | {"quantity": 3}, HEAVY | {"mark": "FB-2"}, id="PO", revision=2)
    assert scene.get("lifts", lift["id"])["status"] == "approved"


def test_a_lower_quantity_or_a_dropped_mark_cancels_only_what_is_not_cast(scene):
    first, second, third, other = ids(scene.order(BEAM | {"quantity": 3}, BEAM | {"mark": "B"}, id="PO"))
    scene.pour(third)
    assert ids(scene.order(BEAM | {"quantity": 2}, id="PO", revision=2)) == [first, third]
    assert {event["subject"] for event in scene.events("element.cancelled")} == {second, other}
    assert third in ids(scene.order(BEAM | {"mark": "C"}, id="PO", revision=3))


def test_a_cast_piece_is_checked_even_if_its_mark_is_dropped_before_the_worker_comes(scene, cast):
    post(scene, 2, HEAVY)
    scene.order(BEAM | {"mark": "C"}, id="PO", revision=3)
    assert scene.get("elements", cast)["readiness"] == "held"


def test_a_slow_task_for_an_old_revision_never_overwrites_a_new_one(scene, plant, monkeypatch):
    post(scene, 1, BEAM)
    design_line = designer.design_line_as_accepted

    def overtaken(*arguments):
        monkeypatch.undo()
        post(scene, 2, HEAVY)
        designing.design_order(plant, "PO")
        return design_line(*arguments)

    monkeypatch.setattr(designer, "design_line_as_accepted", overtaken)
    designing.design_order(plant, "PO")
    assert scene.get("orders", "PO")["lines"][0]["weight_kn"] == pytest.approx(29)
    assert [event["data"]["revision"] for event in scene.events("element.designed")] == [2]


def test_anchors_are_not_confirmed_as_designed_if_the_design_changed_after_the_casting(scene):
    scene.order(BEAM, id="PO")
    (piece,) = ids(scene.order(HEAVY, id="PO", revision=2))
    scene.test(scene.pour(piece, hours_ago=20), 30)
    assert scene.refusal(scene.lift_request(piece)) == ["anchors_unconfirmed"]


def test_a_piece_is_checked_as_it_was_built_even_if_its_pour_is_registered_after_the_revision(scene, clock):
    pinned = BEAM | {"pinned_anchor": {"article": "TF18x150"}}
    early, late = ids(scene.order(pinned | {"quantity": 2}, id="PO"))
    clock.advance(hours=2)
    scene.pour(early, hours_ago=1)
    lighter = pinned | {"quantity": 2, "weight_kn": 11, "equipment": {"site": "flat_terrain"}}
    assert scene.order(lighter, id="PO", revision=2)["lines"][0]["status"] == "designed"
    scene.pour(late, hours_ago=1)
    assert [scene.get("elements", piece)["readiness"] for piece in (early, late)] == ["held", "held"]


def test_anchors_recorded_after_such_a_revision_must_carry_the_piece_as_it_was_built(scene, clock):
    (piece,) = ids(scene.order(BEAM, id="PO"))
    clock.advance(hours=2)
    lighter = scene.order(BEAM | {"weight_kn": 11}, id="PO", revision=2)["lines"][0]
    scene.pour(piece, hours_ago=1)
    record = {"reinforcement_confirmed": True, "reason": "Seen in the piece"}
    path = f"/elements/{piece}/anchors"
    assert scene.post(path, record | {"article": lighter["anchor"]["article"]})["status"] == "no_fit"
    assert scene.post(path, record | {"article": "TF18x150"})["weight_kn"] == 16.3


def test_a_piece_cast_after_a_revision_is_built_to_it(scene, clock):
    (piece,) = ids(scene.order(BEAM, id="PO"))
    clock.advance(hours=1)
    scene.order(BEAM | {"weight_kn": 15}, id="PO", revision=2)
    clock.advance(hours=2)
    scene.pour(piece, hours_ago=1)
    assert scene.get("elements", piece)["design"]["weight_kn"] == 15


def test_anchors_are_not_confirmed_by_a_pour_that_came_before_any_design(scene, plant):
    post(scene, 1, BEAM)
    (piece,) = ids(scene.get("orders", "PO"))
    scene.test(scene.pour(piece), 30)
    run_due_jobs(plant)
    assert scene.refusal(scene.lift_request(piece)) == ["anchors_unconfirmed"]


def test_cancelling_an_order_spares_the_pieces_that_exist(scene, cast):
    uncast = ids(scene.get("orders", "PO"))[1]
    for _ in range(2):
        assert scene.post("/orders/PO/cancel", status=200)["status"] == "cancelled"
    assert ids(scene.get("orders", "PO")) == [cast]
    assert codes(scene.get("elements", uncast)["gate"]["demould"]["reasons"]) == ["no_design", "not_cast"]
    scene.post("/lifts", scene.lift_request(cast))
    post(scene, 2, BEAM, status=409)
    assert len(scene.events("order.cancelled")) == 1
