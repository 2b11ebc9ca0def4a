import pytest

from tests.support.scenes import BEAM

TWO = BEAM | {"quantity": 2}


def pin(scene, order, wanted, status=200):
    return scene.post(f"/orders/{order['id']}/lines/FB-1/design", {"pin": wanted}, status)


def articles(scene, order):
    """The line's, and then each piece's."""
    order = scene.get("orders", order["id"])
    designs = [*order["lines"], *(scene.get("elements", one["id"])["design"] for one in order["elements"])]
    return [design["anchor"] and design["anchor"]["article"] for design in designs]


def test_an_order_lines_own_pin_is_checked_and_lifted_on(scene):
    piece = scene.strong_piece(BEAM | {"pinned_anchor": {"article": "SRA20x360"}})
    lift = scene.post("/lifts", scene.lift_request(piece))
    assert scene.get("devices", lift["request"]["devices"][0])["article"] == "TLL20"


def test_an_order_lines_failing_pin_is_never_replaced(scene):
    order = scene.order(BEAM | {"pinned_anchor": {"article": "SRA12x195"}, "anchor_count": 2})
    assert (order["status"], articles(scene, order)) == ("attention", [None, None])
    assert "the order itself pins" in pin(scene, order, {"article": "SRA20x360"}, 409)["detail"]


def test_a_pin_changes_the_pieces_not_yet_cast_and_takes_no_revision(scene):
    order = scene.order(TWO)
    scene.pour(order["elements"][0]["id"])
    pin(scene, order, {"article": "SRA20x360"})
    assert articles(scene, order) == ["SRA20x360", "TF18x150", "SRA20x360"]
    assert scene.order(TWO, id=order["id"])["revision"] == 1


def test_a_pin_outlives_a_revision_and_leaves_cast_pieces_alone(scene):
    order = scene.order(TWO)
    scene.pour(order["elements"][0]["id"])
    pin(scene, order, {"article": "SRA20x360", "rigging": "equalised"})
    scene.order(TWO | {"weight_kn": 17}, id=order["id"], revision=2)
    assert articles(scene, order) == ["SRA20x360", "TF18x150", "SRA20x360"]
    assert scene.get("elements", order["elements"][0]["id"])["design"]["rigging"] == "slings"


def test_without_the_pin_liftgate_chooses_again(scene):
    order = scene.order()
    pin(scene, order, {"article": "SRA20x360"})
    pin(scene, order, None)
    scene.order(BEAM | {"weight_kn": 17}, id=order["id"], revision=2)
    assert articles(scene, order) == ["TF18x150"] * 2


def test_a_pour_entered_late_does_not_confirm_anchors_pinned_after_the_casting(scene):
    order = scene.order()
    pin(scene, order, {"article": "SRA20x360"})
    scene.pour(piece := order["elements"][0]["id"], hours_ago=2)
    assert not scene.get("elements", piece)["anchors_confirmed"]


@pytest.mark.parametrize(
    ("wanted", "status", "words"),
    [
        ({"article": "SRA12x195"}, 409, "does not pass"),
        ({"article": "HPM 39 L"}, 422, "there is no anchor"),
        ({"article": "SRA20x360", "anchor_count": 4}, 409, "the order asks for 2"),
    ],
)
def test_a_pin_that_fails_changes_nothing(scene, wanted, status, words):
    order = scene.order(BEAM | {"anchor_count": 2})
    assert words in pin(scene, order, wanted, status)["detail"]
    assert scene.get("orders", order["id"]) == order


def test_an_order_that_is_being_designed_takes_no_pin(scene):
    order = scene.order()
    scene.post("/orders", {"id": order["id"], "revision": 2, "lines": [TWO]}, 202)
    assert "being designed" in pin(scene, order, {"article": "SRA20x360"}, 409)["detail"]


def test_a_loop_pinned_in_place_is_made_as_short_as_its_spacing_asks(scene):
    places = [[800, 500], [3200, 500], [800, 1500], [3200, 1500]]
    slab = {"mark": "S", "type": "slab", "concrete": "C40/50", "length_mm": 4000, "width_mm": 2000}
    order = scene.order(
        slab | {"thickness_mm": 400, "pinned_anchor": {"article": "A240-18", "positions_mm": places}}
    )
    (design,) = order["lines"]
    assert design["rigging"] == "slings"
    assert 3 * design["anchor"]["embedment_mm"] <= 1000
