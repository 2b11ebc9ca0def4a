import pytest
from playwright.sync_api import expect

from tests.support.browser import PORTRAIT, assert_accessible
from tests.support.scenes import BEAM, Scene

pytestmark = pytest.mark.browser


def test_an_engineer_pins_an_alternative_and_records_what_was_cast(browse, stack):
    scene = Scene(stack.api())
    order = scene.order(BEAM)
    other, piece = order["lines"][0]["alternatives"][0]["article"], order["elements"][0]["id"]
    page = browse(stack, "engineer", viewport=PORTRAIT)
    page.goto(f"/orders/{order['id']}/sheets/FB-1")
    page.get_by_text("Change the anchor").click()
    assert_accessible(page)
    page.get_by_role("button", name=f"Pin {other}").click()
    expect(page.get_by_role("status").filter(has_text=f"take 2 × {other}")).to_be_visible()

    scene.pour(piece)
    page.goto(f"/pieces/{piece}/anchors")
    page.get_by_label("Article").fill("SRA12x195")
    page.get_by_label("Why, and how you know").fill("Read from the socket's cap")
    page.get_by_role("button", name="Record and check").click()
    expect(page.get_by_text("These anchors do not pass")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Lifting sheet").click()
    expect(page.get_by_text("NO DESIGN: no anchor fits")).to_be_visible()

    for address in ("/catalogue", f"/orders/{order['id']}/parts"):
        page.goto(address)
        assert_accessible(page)
