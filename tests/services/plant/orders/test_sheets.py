import csv

import pytest

from tests.support.documents import load_catalogue, pdf_text
from tests.support.scenes import BEAM, MIX

BOLTS = {"code": "csa", "concrete": "C30/37", "edge_mm": 400, "thickness_mm": 580, "tension_kn": 70}
THIN = BEAM | {"mark": "T", "thickness_mm": 40, "weight_kn": None}
VAGUE = BEAM | {"mark": "V", "type": "hollow_core"}


def sheet(scene, line, **query):
    order = scene.order(line)
    return pdf_text(
        scene.api.get(f"/orders/{order['id']}/sheets/{line['mark']}", params={"format": "pdf", **query})
    )


def test_a_sheet_holds_all_that_an_engineer_signs(scene):
    line = BEAM | {"bolts": [BOLTS]}
    text, (design,) = sheet(scene, line), scene.order(line)["lines"]
    expected = [
        "12.12 kN",
        "15 MPa cube",
        "TLL18 or JL18",
        "slings at least 1.4 m",
        "4 × HPM 20 L",
        "Approved by",
    ]
    expected += [check[key] for check in design["checks"] for key in ("name", "formula", "source")]
    expected += [bars["description"] for bars in design["reinforcement"]]
    expected += [design["anchor"]["source"], *(one["article"] for one in design["alternatives"])]
    assert [words for words in expected if words.replace(" ", "") not in text.replace(" ", "")] == []


@pytest.mark.parametrize(
    ("line", "alarm"),
    [
        (THIN, "NO DESIGN: no anchor fits"),
        (VAGUE, "NO DESIGN: facts are missing"),
        (BEAM | {"bolts": [BOLTS | {"tension_kn": 900}]}, "INCOMPLETE: no anchor bolt fits"),
    ],
)
def test_a_sheet_without_a_whole_design_cannot_be_signed(scene, line, alarm):
    text = sheet(scene, line)
    assert alarm in text
    assert "Signature" not in text


def test_a_held_piece_and_a_cancelled_order_say_so_on_their_sheets(scene, api):
    piece = scene.strong_piece()
    order = scene.get("elements", piece)["order"]
    scene.post("/holds", {"element": piece, "reason": "Honeycombing"})
    scene.post(f"/orders/{order}/cancel", status=200)
    assert "ON HOLD" in pdf_text(api.get(f"/elements/{piece}/sheet?format=pdf"))
    assert "CANCELLED" in pdf_text(api.get(f"/orders/{order}/sheets.pdf"))


def test_a_mix_turns_each_strength_into_hours(scene, api):
    scene.post("/mixes", {"id": "M", **MIX})
    order = scene.order(BEAM | {"systems": ["jenka", "tr-94"]})["id"]
    view = scene.get("orders", order, "sheets", "FB-1", mix="M")
    assert view["hours_in_mould"] == pytest.approx(18.75)
    others = view["design"]["alternatives"]
    assert {one["needs_b0"] for one in others} | {view["design"]["stages"]["demould"]["needs_b0"]} == {
        True,
        False,
    }
    for one in others:
        assert one["hours_in_mould"] == pytest.approx(
            one["required_cube_mpa"] / (0.778 if one["needs_b0"] else 0.8)
        )
    assert scene.get("orders", order, "sheets", "FB-1")["hours_in_mould"] is None
    assert api.get(f"/orders/{order}/sheets/FB-1?mix=other").status_code == 404


def test_parts_are_counted_against_stock_for_the_pieces_still_to_cast(scene, api):
    load_catalogue(api, "article,price,stock\nTF18x150,2.5,5\n")
    pinned = BEAM | {"pinned_anchor": {"article": "TF18x150"}}
    order = scene.order(
        pinned | {"quantity": 3}, pinned | {"mark": "=B", "quantity": 2, "bolts": [BOLTS]}, THIN
    )
    scene.pour(order["elements"][0]["id"])
    listed = scene.get("orders", order["id"], "parts")
    keys = ("article", "quantity", "to_cast", "stock", "short", "cost")
    assert [tuple(map(part.get, keys)) for part in listed["parts"]] == [
        ("TF18x150", 10, 8, 5, 3, 25),
        ("HPM 20 L", 8, 8, None, None, None),
        ("TLL18 or JL18", 2, None, None, None, None),
    ]
    assert listed["incomplete"] == ["T"]
    address = f"/orders/{order['id']}/parts?format="
    rows = list(csv.DictReader(api.get(address + "csv").content.decode("utf-8-sig").splitlines()))
    assert [(row["kind"], row["marks"]) for row in rows[1::2]] == [("bolt", "'=B"), ("no design", "T")]
    assert "INCOMPLETE" in pdf_text(api.get(address + "pdf"))


def test_an_order_that_is_being_designed_has_no_sheet_and_no_parts(scene, api):
    order = scene.order()["id"]
    assert api.get(f"/orders/{order}/sheets/other").status_code == 404
    scene.post("/orders", {"id": order, "revision": 2, "lines": [BEAM | {"weight_kn": 20}]}, 202)
    for path in ("sheets/FB-1", "sheets.pdf", "parts"):
        assert api.get(f"/orders/{order}/{path}").status_code == 409


def test_one_pdf_holds_at_most_50_sheets(scene, api):
    order = scene.order(*(BEAM | {"mark": f"B{n}"} for n in range(51)))["id"]
    assert api.get(f"/orders/{order}/sheets.pdf").status_code == 413
