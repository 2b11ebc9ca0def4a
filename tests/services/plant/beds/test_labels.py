"""A label names one thing only, and what an order plans changes no design."""

import pytest

from tests.support.scenes import BEAM


def leads_to(web, code):
    return web.get("/scan", params={"code": code}, follow_redirects=False).headers.get("location")


def name(scene, kind, code):
    """Tries to give the code to a new thing of this kind."""
    requests = {
        "bed": lambda: ("/beds", {"id": code}),
        "device": lambda: ("/devices", {"serial": code, "article": "TLL18"}),
        "rig": lambda: ("/rigs", {"id": code, "devices": [scene.device(), scene.device()]}),
        "piece": lambda: ("/orders", {"id": f"PO {code}", "lines": [BEAM | {"piece_ids": [code]}]}),
    }
    path, body = requests[kind]()
    return scene.api.post(path, json=body)


KINDS = ("bed", "device", "rig", "piece")


@pytest.mark.parametrize("first", KINDS)
def test_no_two_things_share_a_label_in_any_spelling(scene, first):
    assert name(scene, first, "Ä 7").is_success
    assert [name(scene, second, "ä7").status_code for second in KINDS] == [409] * 4


def test_nothing_takes_a_pieces_number_and_no_piece_a_devices_serial(scene):
    scene.device(serial="P-00002")
    assert scene.pieces(BEAM | {"quantity": 2}) == ["P-00001", "P-00003"]
    assert all(name(scene, kind, "p-00001").is_client_error for kind in KINDS)
    assert name(scene, "bed", "P-00009").is_client_error


def test_every_label_leads_to_its_thing(hall, scene, web, web_as):
    hall.bed("Bed 1/A")
    first, second = scene.pieces(BEAM | {"quantity": 2, "piece_ids": ["4711-a", "4711-b"]})
    assert (leads_to(web, "4711-A"), leads_to(web, "4711-b")) == (f"/pieces/{first}", f"/pieces/{second}")
    assert leads_to(web, "bed1/a") == "/beds/Bed%201%2FA"
    assert leads_to(web_as("operator"), "bed1/a") == "/cast/Bed%201%2FA"


def test_a_revision_moves_no_id_of_a_cast_piece(scene, web):
    line = BEAM | {"quantity": 2, "piece_ids": ["A", "B"]}
    cast, waiting = (piece["id"] for piece in scene.order(line, id="PO")["elements"])
    scene.pour(cast)
    scene.order(line | {"piece_ids": ["C", "D"]}, id="PO", revision=2)
    assert [leads_to(web, code) for code in "ABCD"] == [f"/pieces/{cast}", None, f"/pieces/{waiting}", None]
    moved = {"id": "PO", "revision": 3, "lines": [BEAM, BEAM | {"mark": "X", "piece_ids": ["A"]}]}
    assert "'A' is already the id of a cast piece" in scene.post("/orders", moved, 409)["detail"]


def test_a_cancelled_order_gives_up_the_ids_of_pieces_that_were_not_cast(scene, web):
    scene.order(BEAM | {"piece_ids": ["A"]}, id="PO")
    scene.post("/orders/PO/cancel", status=200)
    (again,) = scene.pieces(BEAM | {"piece_ids": ["A"]})
    assert leads_to(web, "A") == f"/pieces/{again}"


def test_one_id_on_two_lines_is_refused(scene):
    lines = [BEAM | {"piece_ids": ["a 1"]}, BEAM | {"mark": "X", "piece_ids": ["A1"]}]
    assert "mark 'FB-1'" in scene.post("/orders", {"id": "PO", "lines": lines}, 422)["detail"]


def test_a_change_of_plan_alone_changes_no_design_and_leaves_an_approval_standing(scene):
    line = BEAM | {"quantity": 2, "bed": "B1"}
    cast, waiting = (piece["id"] for piece in scene.order(line, id="PO")["elements"])
    scene.test(scene.pour(cast), 30)
    lift, before = scene.post("/lifts", scene.lift_request(cast)), len(scene.events("element."))
    design = scene.get("elements", waiting)["design"]
    plan = {"bed": "B2", "cast_date": "2026-06-03", "drawing": "D-7", "notes": {"Finish": "Brushed"}}
    scene.order(line | plan | {"piece_ids": ["A"]}, id="PO", revision=2)
    assert scene.get("lifts", lift["id"])["status"] == "approved"
    assert cast not in [event["subject"] for event in scene.events("element.")[before:]]
    assert scene.get("elements", waiting)["design"] == design
    assert scene.get("elements", waiting)["plan"] == plan | {"plant_id": "A"}


def test_a_long_order_gets_its_plan_and_ids_from_the_worker(scene, web):
    ids = [f"own-{number}" for number in range(300)]
    pieces = scene.pieces(BEAM | {"quantity": 300, "piece_ids": ids, "drawing": "D-7"})
    assert leads_to(web, "own-299") == f"/pieces/{pieces[299]}"
    assert scene.get("elements", pieces[0])["plan"]["drawing"] == "D-7"
    again = {"id": "PO", "lines": [BEAM | {"quantity": 300, "piece_ids": ids}]}
    assert "'own-" in scene.post("/orders", again, 409)["detail"]
