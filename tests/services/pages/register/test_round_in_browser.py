"""A round of inspections with no network, in real Chromium against `liftgate up`."""

import itertools
from datetime import datetime

import pytest
from playwright.sync_api import expect

from domain.devices.articles import built_in_articles
from domain.devices.criteria import inspection_form, judge, repair_grounds
from domain.errors import BadInput
from tests.support.browser import PORTRAIT, assert_accessible
from tests.support.scenes import SOUND_LOOP, Scene, unique

pytestmark = pytest.mark.browser

ROUND = "/devices/register/round"


def scan(page, serial):
    page.keyboard.type(serial)
    page.keyboard.press("Enter")
    expect(page.locator("#device")).to_have_text(serial)


def measure(page, *values):
    for value in values:
        page.keyboard.type(str(value))
        page.keyboard.press("Enter")


def test_five_devices_are_inspected_offline_and_each_arrives_once(stack, browse):
    scene, page = Scene(stack.api()), browse(stack, "maintenance", tolerate="net::ERR_", viewport=PORTRAIT)
    sound, worn, dropped = (scene.device("TLL52", None, serial=unique("Round")) for _ in range(3))
    rusty, hook = (scene.device("HOOK", None, serial=unique("Round"), capacity_kn=7) for _ in range(2))
    asked = []

    def refuse_only_the_first(box):
        asked.append(box.message)
        (box.accept if asked[1:] else box.dismiss)()

    page.on("dialog", refuse_only_the_first)
    page.goto(ROUND)
    expect(page.locator("#sending")).to_have_text("None yet.")
    page.context.set_offline(True)
    scene.post(f"/devices/{dropped}/quarantine", {"reason": "Dropped while the fitter was out"})

    for serial in (sound, dropped):
        scan(page, serial)
        measure(page, 0, "1,5", 0, 0, 2, 2)
        expect(page.locator("#judged")).to_contain_text("No verdict yet")
        page.get_by_label("found none").check()
    scan(page, worn)
    measure(page, 9)
    assert_accessible(page)
    for _ in ("thinks again", "confirms"):
        page.get_by_role("button", name="Discard for ever").click()
    assert [f"Discard {worn} for ever?" in question for question in asked] == [True, True]
    expect(page.locator("#told")).to_contain_text(f"Take {worn} away now")
    scan(page, rusty)
    page.get_by_label("Light surface rust").check()
    page.get_by_role("button", name="Quarantine for repair").click()
    scan(page, hook)
    page.get_by_label("found none").check()
    page.get_by_role("button", name="Record the pass").click()
    expect(page.locator("#sending")).to_contain_text("5 not sent yet")
    serials = (sound, dropped, worn, rusty, hook)
    assert not any(line["verdict"] for one in serials for line in scene.get("devices", one)["history"])

    # The first arrives, but its answer is lost. Then the page is loaded anew.
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    back_at = scene.now
    page.route(f"**{ROUND}", lose_the_answer)
    with page.expect_event("requestfailed"):
        page.context.set_offline(False)
    page.unroute_all(behavior="wait")
    page.reload()
    expect(page.locator("#sending")).to_have_text("All are sent.")
    expect(page.locator("#made li", has_text=dropped)).to_contain_text("the device is quarantined")
    devices = [scene.get("devices", serial) for serial in serials]
    assert [one["status"] for one in devices] == [
        "in_service",
        "quarantined",
        "discarded",
        "quarantined",
        "in_service",
    ]
    made = [line for one in devices for line in one["history"] if line["verdict"]]
    assert [line["verdict"] for line in made] == ["pass", "pass", "discard", "repair", "pass"]
    assert made[0]["findings"]["core_wear_pct"] == 1.5
    assert all(datetime.fromisoformat(line["at"]) < back_at for line in made)


def servers_verdict(form, findings):
    try:
        return "discard" if judge(form, findings) else "repair" if repair_grounds(form, findings) else "pass"
    except BadInput:
        return "incomplete"


def test_the_page_and_the_server_judge_alike(stack, browse):
    loop, lifter = (inspection_form(built_in_articles()[name]) for name in ("TLL18", "JL18"))
    answers = [{}, {"defects": []}, {"defects": ["corrosion"]}, {"defects": ["marking_differs"]}]
    rope = {name: value for name, value in SOUND_LOOP.items() if name != "defects"}
    cases = [
        (loop, rope | {"broken_wires": wires, "core_wear_pct": core, "outer_wear_pct": outer} | defects)
        for wires, core, outer, defects in itertools.product(
            (0, 1, 1.5, 2, 3), (0, 1, 4, 10.1), (0, 0.7, 2.8), answers
        )
    ]
    length, thickness = (one.at_most or one.at_least for one in lifter.measures)
    cases += [
        (lifter, {"link_length_mm": length * a, "link_thickness_mm": thickness * b} | defects)
        for a, b, defects in itertools.product((0.1, 1, 1.001), (0.999, 1, 10), answers)
    ]
    cases += [(lifter, defects) for defects in answers]
    page = browse(stack, "maintenance")
    page.goto(ROUND)
    verdicts = page.evaluate(
        """async (cases) => {
            const { judge } = await import("/static/register/judging.js");
            return cases.map(([form, findings]) => judge(form, findings).verdict);
        }""",
        [(form.model_dump(mode="json"), findings) for form, findings in cases],
    )
    assert verdicts == [servers_verdict(form, findings) for form, findings in cases]
    assert set(verdicts) == {"pass", "repair", "discard", "incomplete"}
