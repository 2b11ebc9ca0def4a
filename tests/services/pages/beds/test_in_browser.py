"""Casting with a scanner that types, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PORTRAIT, assert_accessible, click_through
from tests.support.scenes import BEAM, MIX, Scene, unique

pytestmark = pytest.mark.browser


def scan(page, code):
    page.keyboard.type(f"{code}\n")


def test_five_pieces_are_cast_in_six_scans_and_two_taps(stack, browse):
    scene, bed, mix = Scene(stack.api()), unique("Bed"), unique("C30")
    scene.post("/mixes", {"id": mix, **MIX})
    scene.post("/beds", {"id": bed, "sensors": [f"{bed}-T"], "mix": mix, "strip_at": "05:00"})
    pieces = scene.pieces(BEAM | {"quantity": 5})
    page = browse(stack, "operator", viewport=PORTRAIT, has_touch=True)
    page.goto("/tablet")

    with page.expect_event("load"):
        scan(page, bed)
    for piece in pieces:
        scan(page, piece)
    click_through(page.get_by_role("button", name="I saw the listed anchors in all 5 moulds"))
    expect(page.locator("#mix")).to_contain_text(mix)
    assert_accessible(page)
    click_through(page.get_by_role("button", name="The last concrete is in, and the probes are in it"))

    (on_bed,) = scene.get("beds", bed)["pours"]
    pour = scene.get("pours", on_bed["id"])
    assert (pour["elements"], pour["mix"], pour["sensors"][0]["id"]) == (pieces, mix, f"{bed}-T")
    assert (on_bed["state"], scene.get("doubts", pour=pour["id"])["items"]) == ("curing", [])
    assert_accessible(page)


def test_a_refused_scan_stays_in_view_after_the_next(stack, browse):
    scene, bed = Scene(stack.api()), unique("Bed")
    scene.post("/beds", {"id": bed})
    (piece,) = scene.pieces()
    page = browse(stack, "operator", tolerate="status of 404")
    page.goto(f"/cast/{bed}")
    scan(page, "smudged")
    scan(page, piece)
    expect(page.locator("#prepared")).to_contain_text(piece)
    expect(page.locator("#refused")).to_contain_text("Not added: no piece has the label 'smudged'")


def test_scans_on_new_pour_tick_their_pieces(stack, browse):
    own = unique("own")
    pieces = Scene(stack.api()).pieces(BEAM | {"quantity": 3, "piece_ids": [own]})
    page = browse(stack, "operator")
    page.goto("/new-pour")
    page.get_by_label("Find by piece, mark or order").focus()
    scan(page, own)
    scan(page, pieces[2].lower())
    ticked = page.locator("[name=elements]:checked")
    expect(ticked).to_have_count(2)
    page.keyboard.type("no such mark")
    expect(page.locator("[name=elements][type=checkbox]")).to_have_count(2)
    assert sorted(ticked.evaluate_all("boxes => boxes.map((box) => box.value)")) == [pieces[0], pieces[2]]
