"""A fitter's day, in real Chromium against `liftgate up`."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import PORTRAIT, assert_accessible, click_through
from tests.support.documents import pdf_pages
from tests.support.pictures import picture
from tests.support.scenes import BEAM, Scene

pytestmark = pytest.mark.browser

# No other test of the shared stack has devices of this size, so its shortage is ours alone.
HEAVY_BEAM = BEAM | {
    "length_mm": 6500,
    "width_mm": 800,
    "thickness_mm": 900,
    "weight_kn": 117,
    "anchor_count": 2,
}
MEASURES = ["Broken wires", "core wear", "outer wear", "Diameter gained", "Thread height", "Thread thickness"]


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def downloaded(page, link):
    page.wait_for_load_state()  # A download stops the page from loading.
    with page.expect_download() as download:
        link.click()
    return download.value.path().read_bytes()


def scan_for_inspection(page, serial):
    click_through(page.get_by_role("link", name="To inspect"))
    page.get_by_label("Scan or type the serial").fill(serial)
    with page.expect_event("load"):
        page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("No verdict yet")


def test_a_fitter_ends_a_shortage_then_discards_a_loop_and_gets_its_recall(stack, browse):
    scene, page = Scene(stack.api()), browse(stack, "maintenance")
    piece = scene.strong_piece(HEAVY_BEAM, cube_mpa=40)
    loop = scene.get("elements", piece)["design"]["stages"]["demould"]["devices"][0]
    verdict, shortage = page.locator("#verdict"), page.locator(".notice", has_text=f"2 × {loop}")

    page.goto("/devices")
    expect(shortage).to_contain_text("none is in service")

    click_through(page.get_by_role("link", name="Import"))
    row = f"Serial;Article;Status;Last passed\nBENCH-OLD;{loop};In service;"
    page.get_by_label("File", exact=True).set_input_files(upload("old.csv", row.encode()))
    expect(page.locator("#preview")).to_contain_text("without the date of a passed inspection")
    row += str(scene.now.date() - timedelta(days=60))
    page.get_by_label("File", exact=True).set_input_files(upload("old.csv", row.encode()))
    expect(page.locator("#preview")).to_contain_text("1 to add")
    assert_accessible(page)
    click_through(page.get_by_role("button", name="Import 1 device"))
    expect(shortage).to_contain_text("only 1 is in service")
    assert_accessible(page)

    click_through(page.get_by_role("link", name="Register devices"))
    page.get_by_label("Article").select_option(loop)
    expect(page.get_by_label("Marked working load")).to_be_hidden()
    page.get_by_label("Thread").select_option("Rd")
    page.get_by_label("Serials").fill("BENCH-09")
    page.get_by_label("How many").fill("2")
    assert_accessible(page)
    click_through(page.get_by_role("button", name="Register", exact=True))
    page.get_by_role("link", name="Labels").click()
    expect(page.locator(".sticker strong")).to_have_text(["BENCH-09", "BENCH-10"])
    assert_accessible(page)
    assert "BENCH-10" in pdf_pages(downloaded(page, page.get_by_role("link", name="PDF")))[0]

    page.goto("/devices")
    scan_for_inspection(page, "bench-09")
    for label in MEASURES:
        expect(page.get_by_role("textbox", name=label)).to_be_focused()
        page.keyboard.type("1")
        page.keyboard.press("Enter")
    expect(verdict.get_by_role("listitem")).to_have_text(["Defects"])
    page.get_by_label("Photos").set_input_files([upload("rope.jpg", picture())])
    # Last, since any input after the pass would replace the button that is about to be clicked.
    page.get_by_label("found none").check()
    expect(verdict).to_contain_text("Pass")
    assert_accessible(page)
    page.get_by_role("button", name="Record the pass").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("BENCH-09 In service")
    expect(page.get_by_alt_text("Photo 1")).to_have_js_property("naturalWidth", 64)
    assert "PASS" in pdf_pages(downloaded(page, page.get_by_role("link", name="Certificate")))[0]

    page.goto("/devices")
    expect(shortage).to_have_count(0)
    lift = scene.post("/lifts", scene.lift_request(piece, devices=["BENCH-09", "BENCH-OLD"]))
    scene.post(f"/lifts/{lift['id']}/complete", status=200)
    scene.post("/devices/BENCH-09/quarantine", {"reason": "Caught under the mould side"})
    expect(shortage).to_contain_text("only 1 is in service")

    page.set_viewport_size(PORTRAIT)
    scan_for_inspection(page, "BENCH-09")
    expect(page.get_by_text("Caught under the mould side")).to_be_visible()
    page.get_by_role("textbox", name="outer wear").fill("7,5")
    expect(verdict).to_contain_text("7.5 %, above the limit of 7")
    expect(verdict).to_be_in_viewport()
    expect(page.get_by_text("Past the limit")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Discard for ever").click()
    assert scene.get("devices", "BENCH-09")["status"] == "quarantined"
    page.get_by_label("This cannot be undone").check()
    page.get_by_role("button", name="Discard for ever").click()

    recall = page.get_by_role("region", name="Recall: 1 lift")
    expect(recall.get_by_role("link", name=piece)).to_be_visible()
    assert lift["id"].encode() in downloaded(page, recall.get_by_role("link", name="CSV"))
    assert_accessible(page)
