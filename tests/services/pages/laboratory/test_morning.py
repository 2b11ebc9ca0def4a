"""The laboratory's morning, in real Chromium against a running plant."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import PORTRAIT, assert_accessible, click_through
from tests.support.lab import proven_mix
from tests.support.scenes import BEAM, Scene, unique

pytestmark = pytest.mark.browser


def test_twenty_pours_are_released_from_the_number_pad_and_a_slip_is_caught(stack, browse):
    scene, mix = Scene(stack.api()), unique("Morning")
    pieces = scene.pieces(BEAM | {"quantity": 20})
    cast_at = (datetime.now(UTC) - timedelta(days=2)).replace(hour=12, minute=0)
    pours = [f"{mix}/{n:02}" for n in range(20)]
    for n, (pour, piece) in enumerate(zip(pours, pieces, strict=True)):
        body = {"id": pour, "mix": mix, "cast_at": (cast_at + timedelta(minutes=n)).isoformat()}
        scene.post("/pours", body | {"elements": [piece], "anchors_as_designed": True})

    page = browse(stack, "lab")
    page.goto("/laboratory")
    assert_accessible(page)
    page.get_by_label("Specimens", exact=True).select_option("cube")
    page.get_by_label(f"Specimens for {pours[0]}").select_option(pours[1])
    page.get_by_label(f"Specimen 1 of {pours[1]}").focus()
    for n in range(1, 20):
        page.keyboard.type(f"{'1,85' if n == 7 else '18,5'}\n{19 + n / 10}\n\n")
    click_through(page.get_by_role("button", name="Record the results"))
    expect(page.get_by_role("alert")).to_contain_text(f"pour {pours[7]} (1.85, 19.7 MPa) is hard to believe")
    click_through(page.get_by_role("button", name="Go back and change it"))
    page.get_by_label(f"Specimen 1 of {pours[7]}").fill("18,5")
    click_through(page.get_by_role("button", name="Record the results"))
    expect(page.get_by_text("Results are recorded for 20 pours.")).to_be_visible()
    expect(page.locator("main")).not_to_contain_text(mix)
    assert {scene.get("elements", piece)["readiness"] for piece in pieces} == {"ready"}

    page.goto(f"/mixes/{proven_mix(scene, id=unique('Proven'))['id']}")
    expect(page.locator("#margin canvas")).to_be_visible()
    expect(page.locator("#margin")).to_contain_text("12.1 %")
    page.set_viewport_size(PORTRAIT)
    assert_accessible(page)
