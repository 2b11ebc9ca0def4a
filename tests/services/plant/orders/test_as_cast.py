import pytest

from tests.support.documents import load_catalogue, pdf_text
from tests.support.scenes import BEAM, codes


def record(scene, piece, article, status=201, **more):
    body = {"article": article, "reason": "The designed one had run out", "reinforcement_confirmed": True}
    return scene.post(f"/elements/{piece}/anchors", body | more, status)


def gate(scene, piece):
    return codes(scene.get("elements", piece)["gate"]["demould"]["reasons"])


def revise(scene, piece, revision, **changes):
    return scene.order(BEAM | changes, id=scene.get("elements", piece)["order"], revision=revision)


def test_a_passing_record_brings_its_own_devices(scene):
    piece = scene.strong_piece(anchors_as_designed=False)
    as_designed = scene.lift_request(piece)
    assert record(scene, piece, "sra 20x360")["anchor"]["article"] == "SRA20x360"
    assert scene.refusal(as_designed) == ["device_mismatch"] * 2
    scene.post("/lifts", as_designed | {"devices": [scene.device("TLL20"), scene.device("TLL20")]})


def test_a_passing_record_brings_its_own_strength(scene, api):
    load_catalogue(
        api,
        "article,system,use,cube_mpa,axial_kn,length_mm,thickness_mm,edge_mm,spacing_mm,coupling,angled_bar\n"
        "Own 18,jenka,wall,25,16,150,200,200,400,jenka-18,ø8\n",
    )
    piece = scene.strong_piece(cube_mpa=20)
    assert gate(scene, piece) == []
    assert record(scene, piece, "Own 18")["stages"]["demould"]["required_cube_mpa"] == 25
    assert gate(scene, piece) == ["strength_low"]


@pytest.mark.parametrize(
    ("article", "more"),
    [
        ("SRA12x195", {}),
        ("Something unlisted", {}),
        ("HPM 39 L", {}),
        ("SRA20x360", {"reinforcement_confirmed": False}),
        ("TF18x150", {"positions_mm": [[40, 250], [2340, 250]]}),
        ("TF18x150", {"positions_mm": [[493, 250], [9000, 250]]}),
        ("RB16-S235", {}),
    ],
)
def test_a_failing_record_withdraws_the_lift_and_cannot_be_confirmed_away(scene, article, more):
    piece = scene.strong_piece()
    request = scene.lift_request(piece)
    lift = scene.post("/lifts", request)
    assert record(scene, piece, article, **more)["status"] != "designed"
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"
    scene.post(f"/elements/{piece}/confirm-anchors", status=200)
    assert scene.refusal(request) == ["anchors_unconfirmed"]


def test_a_mistaken_record_can_be_put_right(scene):
    piece = scene.strong_piece()
    order = scene.get("elements", piece)["order"]
    record(scene, piece, "SRA12x195")
    assert scene.get("orders", order)["status"] == "attention"
    record(scene, piece, "TF18x150", reinforcement_confirmed=False)
    assert (gate(scene, piece), scene.get("orders", order)["status"]) == ([], "designed")
    assert [event["data"]["passed"] for event in scene.events("element.anchors_recorded")] == [False, True]


def test_a_revision_checks_the_recorded_anchors_even_if_they_failed(scene):
    piece = scene.strong_piece()
    record(scene, piece, "SRA12x195")
    assert revise(scene, piece, 2, weight_kn=16)["lines"][0]["status"] == "designed"
    assert "anchors_unconfirmed" in gate(scene, piece)


def test_a_revision_passes_on_recorded_anchors_that_are_stronger_than_the_designs(scene):
    piece, plain = scene.strong_piece(), scene.strong_piece()
    record(scene, piece, "TF24x200")
    for one in (piece, plain):
        revise(scene, one, 2, weight_kn=22)
    assert scene.get("elements", piece)["design"]["anchor"]["article"] == "TF24x200"
    assert (gate(scene, piece), gate(scene, plain)) == ([], ["no_design", "on_hold"])


def test_a_recorded_thread_is_the_one_that_devices_must_have(scene):
    piece = scene.strong_piece()
    with_rd = scene.lift_request(piece)
    record(scene, piece, "TF18x150", thread="M")
    assert scene.refusal(with_rd) == ["device_mismatch"] * 2


def test_a_piece_cast_without_a_design_needs_its_positions(scene):
    piece = scene.strong_piece(BEAM | {"systems": ["deha-hd"]})
    assert record(scene, piece, "SRA18x305", 422)["errors"][0]["field"] == "positions_mm"
    record(scene, piece, "SRA18x305", positions_mm=[[490, 250], [1890, 250]])
    assert gate(scene, piece) == []


def test_only_a_cast_piece_takes_a_record(scene):
    (piece,) = scene.pieces()
    assert "not cast yet" in record(scene, piece, "SRA20x360", 409)["detail"]


def test_the_lines_sheet_names_the_piece_that_differs(scene, api):
    order = scene.order(BEAM | {"quantity": 2})
    piece, other = (element["id"] for element in order["elements"])
    scene.pour(piece, other)
    record(scene, piece, "SRA20x360")
    assert f"Not for {piece}: each" in pdf_text(api.get(f"/orders/{order['id']}/sheets/FB-1?format=pdf"))
    assert "2 × SRA20x360" in pdf_text(api.get(f"/elements/{piece}/sheet?format=pdf"))
