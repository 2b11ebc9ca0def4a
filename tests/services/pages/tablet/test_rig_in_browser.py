"""A shift with one rig, and taps in a dead spot, in real Chromium against real processes."""

import json
from datetime import datetime
from functools import partial

import pytest
from playwright.sync_api import expect

from tests.services.pages.tablet.test_in_browser import CUT, assert_fit_for_gloves, green, red, scan, tap
from tests.support.browser import PORTRAIT
from tests.support.lifting import lifted, rigged
from tests.support.processes import eventually
from tests.support.scenes import BEAM, Scene, unique

pytestmark = pytest.mark.browser

COUNT_TAPS = 'addEventListener("pointerdown", () => { localStorage.taps = +(localStorage.taps ?? 0) + 1; })'
ASK = "Checked: ask for approval"


@pytest.fixture
def tablet(browse, stack):
    """Of a new operator, since it asks about any lift that its operator has left open."""
    return partial(browse, stack, "operator", user=unique("crane"))


@pytest.fixture
def scene(stack):
    return Scene(stack.api())


def ready_pieces(scene, count):
    pieces = scene.pieces(BEAM | {"quantity": count})
    scene.test(scene.pour(*pieces), 30)
    return pieces


def take_a_rig(page, scene, piece):
    loose = scene.lift_request(piece)
    more = scene.device("CHAIN-SLING", capacity_kn=20), scene.device("MASTER-LINK", capacity_kn=50)
    rig = rigged(scene, loose, *more)["rig"]
    page.goto("/tablet")
    scan(page, rig)
    expect(page.get_by_text("0 of 4 scanned")).to_be_visible()
    scan(page, *loose["devices"], *more)
    expect(page.get_by_role("heading", name="RIG IN HAND")).to_be_visible()
    return rig


def ask_for(page, piece):
    scan(page, piece)
    tap(page, ASK)
    expect(green(page)).to_be_visible()


def lifts_of(scene, piece):
    return scene.get("lifts", element=piece)["items"]


def test_ten_lifts_with_one_rig_take_ten_scans_and_twenty_taps(tablet, scene):
    page, pieces = tablet(viewport=PORTRAIT), ready_pieces(scene, 10)
    page.add_init_script(COUNT_TAPS)
    rig = take_a_rig(page, scene, pieces[0])
    assert_fit_for_gloves(page)
    for piece in pieces:
        ask_for(page, piece)
        tap(page, "Lift completed")
        expect(page.get_by_text(f"of {piece} is completed")).to_be_visible()
    assert page.evaluate("localStorage.taps") == "20"
    for piece in pieces:
        (lift,) = lifts_of(scene, piece)
        assert (lift["status"], lift["request"]["rig"]) == ("completed", rig)


@pytest.mark.parametrize("reload", ["after the tap", "before the tap", "once the network is back"])
def test_a_tap_in_a_dead_spot_completes_the_lift_once(tablet, scene, reload):
    page, (piece,) = tablet(tolerate=f"{CUT}|ERR_FAILED"), ready_pieces(scene, 1)
    take_a_rig(page, scene, piece)
    ask_for(page, piece)
    page.wait_for_function("navigator.serviceWorker.controller !== null")
    page.context.set_offline(True)
    if reload == "before the tap":
        page.reload()
    tap(page, "Lifted" if reload == "before the tap" else "Lift completed")
    if reload == "after the tap":
        page.reload()
    expect(page.get_by_text(f"Saved on this tablet: {piece} lifted")).to_be_visible()
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)
    assert lifts_of(scene, piece)[0]["status"] == "approved"
    # The page allows for the time that the server's answer took, so a tap is dated a little late.
    saved = page.evaluate("Object.entries(localStorage).filter(([key]) => key.startsWith('liftgate-tap:'))")
    times = [time for name, time in json.loads(saved[0][1])["fields"].items() if name.startswith("done_")]
    eventually(lambda: scene.now > max(map(datetime.fromisoformat, times)))
    scene.post("/holds", {"element": piece, "reason": "Found after the lift"})

    if reload == "once the network is back":
        page.goto("about:blank")
    page.context.set_offline(False)
    if reload == "once the network is back":
        page.goto(f"/tablet/lifts/{lifts_of(scene, piece)[0]['id']}")
    expect(page.get_by_text(f"of {piece} is completed")).to_be_visible()
    page.reload()
    (lift,) = lifts_of(scene, piece)
    assert (lift["status"], lift["follow_up"]) == ("completed", "reported_after_withdrawal")
    assert [event["subject"] for event in scene.events("lift.completed", element=piece)] == [lift["id"]]


def test_scanning_the_next_piece_asks_about_the_last(tablet, scene):
    page, (first, second) = tablet(), ready_pieces(scene, 2)
    take_a_rig(page, scene, first)
    ask_for(page, first)
    scan(page, second)
    expect(page.get_by_role("heading", name=f"Was {first} lifted?")).to_be_visible()
    assert_fit_for_gloves(page)
    tap(page, "Not lifted")
    expect(page.get_by_role("button", name=ASK)).to_be_enabled()
    assert_fit_for_gloves(page)
    assert lifts_of(scene, first)[0]["status"] == "cancelled"


def test_a_piece_that_may_not_leave_is_refused_as_it_is_scanned(tablet, scene):
    page, (fit, in_mould) = tablet(), ready_pieces(scene, 2)
    lifted(scene, scene.lift_request(fit))
    page.goto("/loads")
    tap(page, "Start a load")
    expect(page.get_by_role("heading", name="LOADING")).to_be_visible()
    scan(page, fit, in_mould)
    expect(page.get_by_text("still in its mould")).to_be_visible()
    expect(page.get_by_text("1 piece, 1.7 t")).to_be_visible()
    assert_fit_for_gloves(page)
    page.on("dialog", lambda question: question.accept())
    tap(page, "Dispatch the load")
    expect(page.get_by_role("heading", name="DISPATCHED")).to_be_visible()
    assert scene.get("elements", fit)["readiness"] == "dispatched"
