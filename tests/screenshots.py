"""The manual's pictures, taken from the simulated plant: `python -m tests.screenshots [NAME...]`."""

import io
import os
import shutil
import sys
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from services.demo import concrete, hall, products, tackle
from tests.services.ingest.samples import CHIRPSTACK, chirpstack
from tests.support.browser import CHROMIUM_FLAGS, LANDSCAPE, stack_cookie
from tests.support.processes import eventually
from tests.support.scenes import Scene
from tests.support.stack import Stack

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PATIENCE_S = 120


class Studio:
    def __init__(self, demo, browser):
        self.demo, self.browser, self.scene = demo, browser, Scene(demo.api())

    def open(self, role, address, height=LANDSCAPE["height"]):
        for earlier in self.browser.contexts:
            earlier.close()
        context = self.browser.new_context(base_url=self.demo.url, viewport=LANDSCAPE | {"height": height})
        context.set_default_timeout(PATIENCE_S * 1000)
        name, secret = stack_cookie(self.demo, role)
        context.add_cookies([{"name": name, "value": secret, "url": self.demo.url}])
        page = context.new_page()
        page.goto(address)
        return page


def save(page, name):
    """A palette makes the file about a third of the size."""
    page.evaluate("async () => { await document.fonts.ready; }")
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)
    print(f"docs/images/{name}.png", flush=True)


def scan(page, *codes):
    page.wait_for_load_state()
    page.keyboard.type("".join(f"{code}\n" for code in codes))


def board(studio):
    eventually(lambda: studio.scene.get("alarms", open=True)["items"], PATIENCE_S)
    save(studio.open("admin", "/"), "board")


def order(studio):
    save(studio.open("engineer", f"/orders/{products.NOT_YET_CAST.id}"), "order")


def lift(studio):
    scene = studio.scene
    piece = scene.get("elements", pour="SIM-02", readiness="ready")["items"][0]["id"]
    needs = scene.get("elements", piece)["design"]["stages"]["demould"]
    sound = scene.get("devices", article=needs["devices"][0], status="in_service")["items"]
    serials = [one["serial"] for one in sound if one["place"] == tackle.VISITOR][: needs["device_count"]]
    serials.append(scene.device("SPREADER", serial="SP-1", capacity_kn=200))
    scene.post("/rigs", {"id": "RIG-1", "devices": serials})
    page = studio.open("operator", "/tablet/rigs/RIG-1")
    scan(page, *serials)
    expect(page.get_by_role("heading", name="RIG IN HAND")).to_be_visible()
    scan(page, piece)
    ask = page.get_by_role("button", name="Checked: ask for approval")
    expect(ask).to_be_visible()
    page.wait_for_load_state()
    save(page, "rigging")
    ask.click()
    expect(page.locator("#go")).to_have_css("opacity", "1")
    save(page, "tablet")


def casting(studio):
    line = products.ROUTINE[0] | {"quantity": 3}
    pieces = studio.scene.order(line, id="PO-2103")["elements"]
    page = studio.open("operator", f"/cast/{hall.VISITORS_BED}")
    for piece in pieces:
        scan(page, piece["id"])
        expect(page.locator("#prepared")).to_contain_text(piece["id"])
    save(page, "casting")


def inspection(studio):
    serial = studio.scene.get("devices", article="TLL18", status="due_soon")["items"][0]["serial"]
    page = studio.open("maintenance", "/devices/register/round")
    expect(page.locator("#sending")).to_have_text("None yet.")
    scan(page, serial)
    expect(page.locator("#device")).to_have_text(serial)
    scan(page, 1, 2, 1, 0, 2, 1)
    page.get_by_label("found none").check()
    page.evaluate("scrollTo(0, 0)")
    save(page, "inspection")


def mix(studio):
    page = studio.open("lab", f"/mixes/{concrete.MIX.id}")
    expect(page.locator("#curve-plot > *").first).to_be_visible()
    save(page, "mix")


def sensor(studio):
    uplink = chirpstack({"probe_a": 31.4, "temperature": 19.5}, datetime.now(UTC).isoformat())
    studio.demo.publish([(CHIRPSTACK, uplink)])
    (device,) = eventually(lambda: studio.scene.get("unread-messages")["items"], PATIENCE_S)
    save(studio.open("engineer", f"/unread-messages/{device['id']}"), "not-understood")


def doubt(studio):
    """A probe that is still in the demo's youngest pour is named for another."""
    scene = studio.scene
    (piece,) = scene.order(products.ROUTINE[0] | {"quantity": 1}, id="PO-2104")["elements"]
    pour = {
        "id": "H2-14",
        "mix": concrete.MIX.id,
        "cast_at": scene.now.isoformat(),
        "elements": [piece["id"]],
    }
    (raised,) = scene.post("/pours", pour | {"sensors": hall.sensors_of(8)[:1]})["doubts"]
    save(studio.open("engineer", f"/doubts/{raised['id']}", height=1080), "doubt")


def given(studio):
    strengths = {"demould": 25, "yard": 25, "site": 35}
    design = {"reference": "Drawing 114, revision C", "points": 2, "devices": ["HOOK"], "cube_mpa": strengths}
    size = {"length_mm": 6000, "width_mm": 1200, "thickness_mm": 200, "weight_kn": 21}
    line = {"mark": "HC-1", "type": "hollow_core", "concrete": "C40/50", **size, "given_design": design}
    studio.scene.order(line, id="PO-2105")
    save(studio.open("engineer", "/orders/PO-2105/given", height=720), "given-design")


# The board comes first, before the others change the plant.
SCENES = (board, order, lift, casting, inspection, mix, sensor, doubt, given)


def main(names):
    known = [scene.__name__ for scene in SCENES]
    if unknown := set(names) - set(known):
        sys.exit(f"Unknown: {', '.join(sorted(unknown))}. Choose from {', '.join(known)}.")
    if (chromium := shutil.which(os.environ.get("LIFTGATE_CHROMIUM") or "chromium")) is None:
        sys.exit("Chromium is not on PATH, and LIFTGATE_CHROMIUM does not name it.")
    expect.set_options(timeout=PATIENCE_S * 1000)
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(Path(folder) / "demo", command="demo") as demo,
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)) as browser,
    ):
        eventually(lambda: "is ready at" in demo.log.read_text(), PATIENCE_S)
        studio = Studio(demo, browser)
        for scene in SCENES:
            if not names or scene.__name__ in names:
                scene(studio)


if __name__ == "__main__":
    main(sys.argv[1:])
