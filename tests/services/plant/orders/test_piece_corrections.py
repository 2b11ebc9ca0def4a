"""A respelt mark, and the dead ends that no revision gets a piece out of."""

import pytest

from tests.support.lifting import lifted, rigged
from tests.support.scenes import BEAM, codes

WHY = {"reason": "Measured in the yard"}
UNWEIGHED = {key: value for key, value in BEAM.items() if key != "weight_kn"}


def ids(order):
    return [element["id"] for element in order["elements"]]


def cast(scene, line):
    (piece,) = ids(scene.order(line, id="PO"))
    scene.test(scene.pour(piece), 30)
    return piece


def demoulding(scene, piece):
    return scene.get("elements", piece)["gate"]["demould"]


def correct(scene, piece, status=200, **change):
    return scene.post(f"/elements/{piece}/correct", WHY | change, status)


def test_a_revision_that_respells_a_cast_pieces_mark_needs_attention(scene):
    cast(scene, BEAM)
    assert scene.order(BEAM | {"mark": "FB1"}, id="PO", revision=2)["status"] == "attention"
    assert scene.events("order.needs_attention")[-1]["data"]["marks_needing_attention"] == ["FB-1"]


def test_the_piece_is_put_on_its_new_line_and_checked_against_it(scene):
    piece = cast(scene, BEAM)
    scene.order(BEAM | {"mark": "FB1", "min_cube_mpa": 22}, id="PO", revision=2)
    assert correct(scene, piece, mark="FB1")["change"] == "Its mark was FB-1, and is FB1."
    order = scene.get("orders", "PO")
    assert (order["status"], ids(order)) == ("designed", [piece])
    assert demoulding(scene, piece)["required_cube_mpa"] == 22


@pytest.mark.parametrize(
    ("change", "refused_for"),
    [
        ({"mark": "fb 01", "min_cube_mpa": 22}, ["on_hold"]),
        ({"mark": "FB1", "weight_kn": 20}, ["on_hold"]),
        ({"mark": "FB1", "quantity": 2}, []),
        ({"mark": "FB-11", "min_cube_mpa": 22}, []),
    ],
)
def test_a_piece_is_held_if_its_line_was_changed_as_well_as_respelt(scene, change, refused_for):
    piece = cast(scene, BEAM)
    scene.order(BEAM | change, id="PO", revision=2)
    assert codes(demoulding(scene, piece)["reasons"]) == refused_for


def test_a_piece_that_is_no_longer_ordered_can_be_kept_as_it_is(scene):
    piece = cast(scene, BEAM)
    scene.order(BEAM | {"mark": "Other"}, id="PO", revision=2)
    correct(scene, piece, mark="FB-1")
    assert scene.get("orders", "PO")["status"] == "designed"
    assert demoulding(scene, piece)["ready"]


def test_a_piece_cancelled_between_casting_and_registering_can_be_lifted(scene):
    (piece,) = ids(scene.order(BEAM, id="PO"))
    scene.post("/orders/PO/cancel", status=200)
    assert scene.post(f"/elements/{piece}/reinstate", WHY, 200)["readiness"] == "planned"
    scene.post(f"/elements/{piece}/reinstate", WHY, 409)
    scene.test(scene.pour(piece), 30)
    scene.post("/lifts", scene.lift_request(piece))


def test_a_piece_cast_with_an_open_question_gets_its_answer_after_the_order_is_cancelled(scene):
    piece = cast(scene, BEAM | {"question": "Is it solid?"})
    scene.post("/orders/PO/cancel", status=200)
    assert correct(scene, piece, line={"question": None})["design"]["status"] == "designed"
    assert codes(demoulding(scene, piece)["reasons"]) == ["anchors_unconfirmed"]
    scene.post(f"/elements/{piece}/confirm-anchors", status=200)
    scene.post("/lifts", scene.lift_request(piece))


def test_a_piece_ordered_as_6100_and_cast_as_3100_is_checked_as_it_was_cast(scene):
    right = scene.order(UNWEIGHED | {"length_mm": 3100})["lines"][0]
    piece = cast(scene, UNWEIGHED | {"length_mm": 6100})
    done = correct(scene, piece, line={"length_mm": 3100})
    assert (done["change"], done["design"]["status"]) == ("length_mm was 6100, and is 3100.", "no_fit")
    anchors = {key: right["anchor"][key] for key in ("article", "positions_mm")}
    scene.post(f"/elements/{piece}/anchors", anchors | WHY | {"reinforcement_confirmed": True})
    scene.order(UNWEIGHED | {"length_mm": 6100, "quantity": 2}, id="PO", revision=2)
    assert scene.get("elements", piece)["design"]["weight_kn"] == right["weight_kn"]
    scene.post("/lifts", scene.lift_request(piece))


def test_a_lift_that_rested_on_the_wrong_size_is_listed_and_its_piece_held(scene):
    piece = cast(scene, UNWEIGHED)
    lift = scene.post("/lifts", scene.lift_request(piece))["id"]
    scene.post(f"/lifts/{lift}/complete", status=200)
    assert [one["lift"] for one in correct(scene, piece, line={"width_mm": 1500})["wrong_lifts"]] == [lift]
    assert scene.get("elements", piece)["readiness"] == "held"


@pytest.mark.parametrize(
    ("change", "status", "said"),
    [
        ({"line": {"length_mm": 3.1}}, 422, "line.length_mm: must be 100 to 60000 mm"),
        ({"line": {"lenght_mm": 3100}}, 422, "line.lenght_mm: unknown key"),
        ({"line": {"quantity": 2}}, 422, "belongs to the order"),
        ({"line": {"length_mm": 2380}}, 409, "already says so"),
        ({"mark": "FB-9"}, 404, "has no mark 'FB-9'"),
        ({}, 422, "either mark or line"),
    ],
)
def test_a_correction_that_makes_no_sense_changes_nothing(scene, change, status, said):
    piece = cast(scene, BEAM)
    before = scene.events(), scene.get("elements", piece)
    assert said in correct(scene, piece, status, **change)["detail"]
    assert (scene.events(), scene.get("elements", piece)) == before


def test_a_corrected_weight_shows_that_a_lifts_spreader_was_too_weak(scene):
    piece = cast(scene, BEAM | {"pinned_anchor": {"article": "SRA24x400"}})
    wanted = scene.lift_request(piece)
    lifted(scene, wanted)
    lift = lifted(scene, rigged(scene, wanted, scene.device("SPREADER", capacity_kn=18)), stage="yard")
    (wrong,) = correct(scene, piece, line={"weight_kn": 19})["wrong_lifts"]
    assert (wrong["lift"], codes(wrong["reasons"])) == (lift, ["device_mismatch"])
