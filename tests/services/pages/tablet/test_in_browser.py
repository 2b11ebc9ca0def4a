"""The operator's screen in real Chromium, against real processes."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import LANDSCAPE, PORTRAIT, assert_accessible, click_through
from tests.support.processes import eventually
from tests.support.scenes import Scene, unique
from tests.support.stack import Stack

pytestmark = pytest.mark.browser

PASSWORD = "wet concrete sets"
CUT = "ERR_INTERNET_DISCONNECTED|ERR_NETWORK_CHANGED"
SMALL_TARGETS = """() => [...document.querySelectorAll("a:not(.skip), button, select, input, summary")]
    .map((one) => one.closest("label") ?? one)
    .filter((one) => one.checkVisibility() && Math.min(one.offsetWidth, one.offsetHeight) < 48)
    .map((one) => one.outerHTML)"""
CAMERA = """
window.BarcodeDetector = class { async detect() { return window.inView.map((rawValue) => ({rawValue})); } };
window.inView = [];
navigator.mediaDevices.getUserMedia = async () => {
    const canvas = document.createElement("canvas");
    setInterval(() => canvas.getContext("2d").fillRect(0, 0, 9, 9), 50);
    return window.film = canvas.captureStream();
};
"""


@pytest.fixture
def scene(stack):
    return Scene(stack.api())


@pytest.fixture
def wanted(scene):
    return scene.lift_request(scene.strong_piece())


@pytest.fixture
def lift(scene, wanted):
    return f"/tablet/lifts/{scene.post('/lifts', wanted)['id']}"


def green(page):
    return page.get_by_role("heading", name="LIFT", exact=True)


def red(page):
    return page.get_by_role("heading", name="DO NOT LIFT", exact=True)


def scan(page, *codes):
    """As a scanner does it: keystrokes to wherever the focus is."""
    page.wait_for_load_state()
    page.keyboard.type("".join(f"{code}\n" for code in codes))


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def tap(page, name):
    button(page, name).click()


def assert_fit_for_gloves(page):
    assert_accessible(page)
    assert page.evaluate(SMALL_TARGETS) == []


def test_a_new_plant_is_set_up_and_its_operator_lifts_a_piece_in_three_taps(browse, tmp_path):
    with Stack(tmp_path / "data") as plant:
        page = browse(plant, viewport=PORTRAIT, timezone_id="Europe/Helsinki", has_touch=True)
        page.goto(eventually(lambda: re.search(r"http\S+/setup/\S+", plant.log.read_text()))[0])
        expect(page.get_by_label("time zone")).to_have_value("Europe/Helsinki")
        assert_accessible(page)
        page.get_by_label("Your name").fill("Production lead")
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_label("The same again").fill(PASSWORD)
        tap(page, "Set up")
        expect(page.get_by_text("Liftgate is set up")).to_be_visible()

        page.goto("/settings/users")
        new_user = page.locator("form", has_text="Add a user")
        new_user.get_by_label("Name").fill("Crane operator")
        new_user.get_by_label("Role").select_option("operator")
        new_user.get_by_label("PIN").fill("4821")
        tap(page, "Add user")
        expect(page.get_by_role("link", name="Crane operator")).to_be_visible()
        assert_accessible(page)
        click_through(page.get_by_role("link", name="Tablets"))
        page.get_by_label("Name").fill("Hall 2")
        click_through(button(page, "Enrol"))

        page.get_by_label("Crane operator").check()
        assert_fit_for_gloves(page)
        for key in [*"4821", "Enter"]:
            tap(page, key)
        expect(page.get_by_text("No piece waits")).to_be_visible()

        scene = Scene(plant.api())
        (piece,) = scene.pieces()
        pour, wanted = scene.pour(piece), scene.lift_request(piece)
        expect(page.get_by_role("link", name=piece)).to_be_visible()
        assert_fit_for_gloves(page)
        scan(page, piece)
        expect(red(page)).to_be_visible()
        scene.test(pour, 30)
        expect(page.get_by_text("Not approved yet")).to_be_visible()
        scan(page, *wanted["devices"])
        expect(page.get_by_text("2 of 2 scanned")).to_be_visible()
        assert_fit_for_gloves(page)
        assert green(page).count() == 0

        page.get_by_label("I have checked").check()
        tap(page, "Ask for approval")
        expect(green(page)).to_be_visible()
        expect(page.locator("#go")).to_have_css("opacity", "1")
        expect(red(page)).to_be_hidden()
        assert_fit_for_gloves(page)
        tap(page, "Lift completed")
        expect(page.get_by_text("is completed")).to_be_visible()

        (made,) = scene.get("lifts")["items"]
        assert (made["status"], made["closed_by"], made["request"]) == ("completed", "Crane operator", wanted)
        page.go_back()
        expect(page.get_by_role("heading", name="COMPLETED")).to_be_visible()
        page.goto("about:blank")
    assert PASSWORD not in plant.log.read_text()


def test_green_goes_within_ten_seconds_of_a_cut_connection_and_comes_back_with_it(browse, stack, lift):
    page = browse(stack, "operator", tolerate=CUT)
    page.clock.install()
    page.goto(lift)
    expect(green(page)).to_be_visible()
    page.context.set_offline(True)
    page.clock.run_for(10_000)
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)
    expect(page.get_by_text("Offline.")).to_be_visible()
    page.context.set_offline(False)
    page.clock.run_for(2_000)
    expect(green(page)).to_be_visible()


def test_green_does_not_outlast_a_sleep(browse, stack, lift):
    page = browse(stack, "operator", tolerate=CUT)
    page.clock.install()
    page.goto(lift)
    expect(green(page)).to_be_visible()
    page.context.set_offline(True)
    page.clock.set_system_time(page.evaluate("Date.now() / 1000 + 60"))
    page.clock.run_for(100)
    assert not green(page).is_visible()


@pytest.mark.parametrize(
    "changes", [{"nonce": "an earlier one"}, {"lift": "another"}, {"left_s": None}, "late"]
)
def test_only_a_fresh_answer_about_this_lift_lights_the_green(browse, stack, lift, changes):
    page, asked = browse(stack, "operator"), []
    page.route("**/confirmation*", lambda route: asked.append(route))
    page.clock.install()
    page.goto(lift)
    eventually(lambda: page.title() and asked)
    answer = asked[0].fetch().json()
    assert answer["status"] == "approved"
    if changes == "late":
        page.clock.set_system_time(page.evaluate("Date.now() / 1000 + 10"))
    with page.expect_event("requestfinished", lambda request: request == asked[0].request):
        asked[0].fulfill(json=answer if changes == "late" else answer | changes)
    page.wait_for_timeout(200)
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)


def test_without_scripts_an_approval_reads_do_not_lift(browse, stack, lift):
    page = browse(stack, "operator", java_script_enabled=False)
    page.goto(lift)
    assert (green(page).is_visible(), red(page).is_visible()) == (False, True)


def test_a_withdrawn_approval_turns_red_and_says_why(browse, stack, scene, wanted, lift):
    page = browse(stack, "operator", viewport=LANDSCAPE)
    page.goto(lift)
    expect(green(page)).to_be_visible()
    scene.post("/holds", {"element": wanted["element"], "reason": "Crack beside an anchor"})
    expect(page.get_by_text("Crack beside an anchor")).to_be_visible()
    assert (green(page).count(), red(page).is_visible()) == (0, True)
    assert_fit_for_gloves(page)


def test_a_change_of_rigging_or_devices_must_be_affirmed_again(browse, stack, scene, wanted):
    page, (first, second), spare = browse(stack, "operator"), wanted["devices"], scene.device()
    affirmed, angle = page.get_by_label("I have checked"), page.get_by_label("Sling angle")
    page.goto(f"/tablet/pieces/{wanted['element']}")
    scan(page, first, second)
    affirmed.check()
    angle.focus()
    angle.select_option(label="Up to 45°")
    expect(affirmed).not_to_be_checked()
    affirmed.check()
    scan(page, spare)
    expect(red(page)).to_be_visible()
    expect(affirmed).not_to_be_checked()

    click_through(page.get_by_label(f"Report damage: {first}", exact=True))
    page.get_by_label("Broken wires").check()
    assert_fit_for_gloves(page)
    click_through(button(page, f"Quarantine {first}"))
    click_through(page.get_by_label(f"Take off {first}", exact=True))
    expect(page.get_by_text("2 of 2 scanned")).to_be_visible()
    affirmed.check()
    tap(page, "Ask for approval")
    expect(page.get_by_text("The slings are 45° from the vertical")).to_be_visible()


def test_a_live_update_keeps_the_focus_and_what_was_typed_or_chosen(browse, stack, scene, wanted):
    page, serial = browse(stack, "operator"), unique("late")
    page.goto(f"/tablet/pieces/{wanted['element']}?device={serial}")
    page.get_by_label("Lifted by").select_option("tower")
    box = page.get_by_label("Scan or type a device")
    box.fill("half a ser")
    scene.device(serial=serial)
    expect(page.get_by_text("Suits this lift")).to_be_visible()
    expect(box).to_be_focused()
    assert (box.input_value(), page.get_by_label("Lifted by").input_value()) == ("half a ser", "tower")


def test_the_camera_takes_one_label_at_a_time_and_stops_when_all_are_read(browse, stack, wanted):
    """Chromium on Linux has no BarcodeDetector, so the test supplies one, and a camera."""
    page = browse(stack, "operator")
    page.add_init_script(CAMERA)
    page.goto(f"/tablet/pieces/{wanted['element']}")
    tap(page, "Camera")
    for count, serial in enumerate(wanted["devices"], 1):
        page.evaluate("(serial) => { window.inView = [serial]; }", serial)
        expect(page.get_by_text(f"{count} of 2 scanned")).to_be_attached()
    expect(page.get_by_role("dialog")).to_be_hidden()
    assert page.evaluate("window.film.active") is False


def test_a_user_who_is_signed_out_loses_the_open_page(browse, stack):
    watching, admin = browse(stack, "scheduler", tolerate="status of 401"), browse(stack, "admin")
    watching.goto("/tablet")
    admin.goto("/settings/users?q=scheduler-1")
    click_through(admin.get_by_role("link", name="scheduler-1"))
    tap(admin, "Sign out everywhere")
    expect(watching.get_by_role("heading", name="Sign in")).to_be_visible()


def test_hearing_of_its_own_completion_does_not_keep_the_tablet_from_moving_on(browse, stack, lift):
    page = browse(stack, "operator")

    def answer_slowly(route):
        answer = route.fetch(max_redirects=0)
        page.wait_for_timeout(700)
        route.fulfill(response=answer)

    page.route("**/complete", answer_slowly)
    page.goto(lift)
    expect(green(page)).to_be_visible()
    tap(page, "Lift completed")
    expect(page).to_have_url(f"{stack.url}/tablet")
