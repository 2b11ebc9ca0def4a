"""Screens that are swapped in place, in real Chromium: what may go wrong while an answer is on its way."""

import re

import pytest
from playwright.sync_api import expect

from tests.services.pages.tablet.test_in_browser import CAMERA, button, green, red, scan, tap
from tests.services.pages.tablet.test_rig_in_browser import ASK, lifts_of, ready_pieces, take_a_rig
from tests.support.processes import eventually
from tests.support.scenes import Scene, unique

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def scene(stack):
    return Scene(stack.api())


@pytest.fixture
def pieces(scene):
    return ready_pieces(scene, 2)


@pytest.fixture
def page(browse, stack, scene, pieces):
    """With a rig in hand, at the first piece."""
    page = browse(stack, "operator", user=unique("crane"), tolerate="ERR_FAILED", service_workers="block")
    take_a_rig(page, scene, pieces[0])
    scan(page, pieces[0])
    expect(button(page, ASK)).to_be_enabled()
    return page


def held_up(page, action):
    """The next request for a screen, which `action` causes and the test then has to answer."""
    caught = []

    def catch(route):
        caught.append(route) if "x-screen" in route.request.headers and not caught else route.fallback()

    page.route("**/tablet**", catch)
    action()
    return eventually(lambda: page.title() and caught)[0]


def heading(page):
    return page.get_by_role("heading", level=1)


def test_a_lift_loads_no_page_and_its_green_needs_no_second_answer_but_history_has_none(page, stack, pieces):
    page.evaluate("window.stayed = true")
    page.route("**/confirmation*", lambda route: route.abort())
    tap(page, ASK)
    expect(green(page)).to_be_visible()
    expect(page).to_have_url(re.compile(r"/tablet/lifts/L-\d+$"))
    expect(heading(page)).to_be_focused()
    assert f"of {pieces[0]}" in page.title()
    assert page.evaluate("window.stayed")

    page.go_back()
    expect(page.get_by_role("heading", name="ALREADY IN A LIFT")).to_be_visible()
    expect(page).to_have_url(f"{stack.url}/tablet/pieces/{pieces[0]}")
    with page.expect_event("requestfailed", lambda request: "confirmation" in request.url):
        page.go_forward()
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)


@pytest.mark.parametrize("fault", ["late", "to another question", "withdrawn meanwhile"])
def test_an_approving_answer_that_is_stale_leaves_the_red(page, scene, pieces, fault):
    page.clock.install()
    page.route("**/confirmation*", lambda route: route.fallback() if "withdrawn" in fault else route.abort())
    asked = held_up(page, lambda: tap(page, ASK))
    # Nothing asks by the clock from here on.
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 0.5"))
    answer = asked.fetch(headers=asked.request.headers | ({"x-screen": "old"} if "question" in fault else {}))
    if fault == "late":
        page.clock.set_system_time(page.evaluate("Date.now() / 1000 + 10"))
    if "withdrawn" in fault:
        scene.post("/holds", {"element": pieces[0], "reason": "Crack beside an anchor"})
        page.wait_for_timeout(300)
    asked.fulfill(response=answer)
    expect(page.get_by_text("Crack beside" if "withdrawn" in fault else "has not confirmed")).to_be_attached()
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)


def test_what_is_scanned_during_a_swap_goes_to_the_new_piece_and_a_tap_does_not(page, scene, pieces):
    first, second = scene.device(), scene.device()

    def hurry():
        scan(page, pieces[1])
        tap(page, ASK)
        page.keyboard.type(f"{first}\n{second[:3]}")

    held_up(page, hurry).fallback()
    expect(page.get_by_text("1 of 2 scanned")).to_be_visible()
    page.keyboard.type(f"{second[3:]}\n")
    expect(page).to_have_url(re.compile(f"/{pieces[1]}\\?.*device={first}&device={second}"))
    assert lifts_of(scene, pieces[0]) == lifts_of(scene, pieces[1]) == []


def test_a_tap_does_not_count_for_gear_that_a_scan_has_changed_since(page, scene, pieces):
    held_up(page, lambda: (scan(page, scene.device()), tap(page, ASK))).fallback()
    scan(page, scene.device())
    expect(page.get_by_text("2 of 2 scanned")).to_be_visible()
    assert lifts_of(scene, pieces[0]) == []


def test_scans_behind_one_that_failed_are_named_and_not_given_to_the_old_piece(page, scene, pieces):
    device = scene.device()
    held_up(page, lambda: scan(page, pieces[1], device)).abort()
    expect(page.locator("#toast")).to_contain_text(f"Not read: {pieces[1]}, {device},")
    scan(page, pieces[0])
    expect(page).to_have_url(re.compile(f"/{pieces[0]}\\?stage=demould&rigging"))


def test_after_a_lost_scan_the_last_piece_is_not_asked_for_until_the_next_scan(page, scene, pieces):
    page.clock.install()
    held_up(page, lambda: scan(page, pieces[1])).abort()
    expect(page.locator("#toast")).to_contain_text(f"Not read: {pieces[1]},")
    page.clock.fast_forward(9_000)
    assert page.locator("#toast").is_visible()
    button(page, ASK).press("Enter")
    scan(page, pieces[1])
    expect(heading(page)).to_contain_text(pieces[1])
    assert lifts_of(scene, pieces[0]) == []
    expect(page.locator("#toast")).to_be_hidden()
    tap(page, ASK)
    expect(green(page)).to_be_visible()


def test_the_camera_closes_on_a_lost_scan(page, scene, pieces):
    page.add_init_script(CAMERA)
    page.goto(f"/tablet/pieces/{pieces[0]}?device={scene.device()}")
    tap(page, "Camera")
    held_up(page, lambda: page.evaluate("(label) => { inView = [label]; }", pieces[1])).abort()
    expect(page.locator("#toast")).to_contain_text(f"Not read: {pieces[1]},")
    expect(page.locator("#camera")).to_be_hidden()


def test_a_tap_that_is_sent_late_leads_to_the_piece_that_was_scanned_last(page, scene, pieces):
    (third,) = ready_pieces(scene, 1)
    tap(page, ASK)
    expect(green(page)).to_be_visible()
    scan(page, pieces[1])
    page.route("**/complete", lambda route: route.abort())
    tap(page, "Lifted")
    scan(page, third)
    expect(heading(page)).to_have_text(f"Before {third}")
    page.unroute("**/complete")
    expect(button(page, ASK)).to_be_enabled()
    assert third in heading(page).inner_text()


def test_the_green_goes_as_the_next_piece_is_scanned_and_a_device_waits_with_that_piece(page, scene, pieces):
    tap(page, ASK)
    expect(green(page)).to_be_visible()
    scanned = held_up(page, lambda: scan(page, pieces[1], scene.device()))
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)
    scanned.fallback()
    expect(page).to_have_url(re.compile("device="))
    tap(page, "Lifted")
    expect(page.get_by_text("1 of 2 scanned")).to_be_visible()
    expect(heading(page)).to_contain_text(pieces[1])


def test_the_second_half_of_a_double_tap_presses_nothing_on_the_new_screen(page, scene, pieces):
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 0.5"))
    tap(page, ASK)
    expect(green(page)).to_be_visible()
    box = button(page, "Lift completed").bounding_box()
    page.mouse.click(box["x"] + 20, box["y"] + 20)
    assert green(page).is_visible()
    page.clock.resume()
    tap(page, "Cancel, not lifted")
    scan(page, pieces[1])
    expect(heading(page)).to_contain_text(pieces[1])
    expect(button(page, ASK)).to_be_enabled()
    assert [lift["status"] for lift in lifts_of(scene, pieces[0])] == ["cancelled"]


def test_after_an_upgrade_the_next_screen_is_loaded_whole(page, pieces):
    page.evaluate("window.stayed = true")
    scanned = held_up(page, lambda: tap(page, ASK))
    answer = scanned.fetch()
    scanned.fulfill(response=answer, body=answer.text().replace("tablet.css", "newer.css"))
    expect(green(page)).to_be_visible()
    assert page.evaluate("window.stayed") is None


def test_whoever_may_not_lift_sees_the_green_too(browse, stack, scene, pieces):
    page = browse(stack, "viewer")
    page.goto(f"/tablet/lifts/{scene.post('/lifts', scene.lift_request(pieces[0]))['id']}")
    expect(green(page)).to_be_visible()
