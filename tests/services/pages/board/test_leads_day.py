"""The production lead's day, in real Chromium against a running plant."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import PORTRAIT, assert_accessible, click_through
from tests.support.processes import eventually

pytestmark = pytest.mark.browser

SIZES = ("Length (mm)", "Width (mm)", "Thickness (mm)")


def press(place, name):
    place.get_by_role("button", name=name).click()


def fill_line(line, mark, kind, sizes):
    line.get_by_label("Mark", exact=True).fill(mark)
    line.get_by_label("Type").select_option(kind)
    line.get_by_label("Concrete", exact=True).fill("C25/30")
    for label, size in zip(SIZES, sizes, strict=True):
        line.get_by_label(label, exact=True).fill(size)


def enter_order(page):
    page.goto("/")
    click_through(page.get_by_role("link", name="New order"))
    page.get_by_label("Order number").fill("Day/1")
    fill_line(page.locator("[data-row='lines[0]']"), "Day beam", "beam", ("2380", "500", "580"))
    press(page, "Add a line")
    slab = page.locator("[data-row='lines[1]']")
    fill_line(slab, "Day slab", "slab", ("4", "2000", "200"))
    slab.get_by_text("Openings", exact=True).click()
    press(slab, "Add an opening")
    for label, value in (
        ("Corner along", 1800),
        ("Corner across", 800),
        ("Opening length", 400),
        ("Opening width", 400),
    ):
        slab.get_by_label(label).fill(str(value))
    press(page, "Store and design")
    expect(page.locator("#faults")).to_contain_text("Line 2, Length (mm): must be 100 to 60000 mm")
    assert_accessible(page)
    slab.get_by_label("Length (mm)", exact=True).fill("4000")
    press(page, "Store and design")
    # 4 m × 2 m less 0.16 m², 0.2 m thick, at 25 kN/m³.
    expect(page.locator("#lines")).to_contain_text("39.2 kN")
    assert_accessible(page)


def calibrate_mix(page):
    """At 20 °C its safe strength is 0.8 MPa for each hour, from the fifth."""
    page.goto("/new-mix")
    page.get_by_label("Mix", exact=True).fill("Day mix")
    page.get_by_label("Specimens").select_option("cube")
    page.get_by_label("They cured at").fill("20")
    expect(page.get_by_label("Datum temperature")).to_be_hidden()
    page.get_by_label("Maturity function").select_option("nurse_saul")
    page.get_by_label("Datum temperature").fill("0")
    for row, figure in enumerate(("5", "20", "50")):
        page.get_by_label("Age (h)").nth(row).fill(figure)
        page.get_by_label("Strength", exact=True).nth(row).fill(figure)
    press(page, "Store the calibration")
    expect(page.locator("#curve canvas")).to_be_visible()
    assert_accessible(page)


def register_pour(page, cast_at):
    page.goto("/new-pour")
    page.get_by_label("Name of the pour").fill("Day pour")
    page.get_by_label("Mix", exact=True).select_option("Day mix")
    page.get_by_label("Cast at").fill(f"{cast_at:%Y-%m-%dT%H:%M}")
    for search, text, choice in (
        ("Find by piece", "day beam", "Day beam ·"),
        ("Find a sensor", "day-", "day-probe"),
    ):
        with page.expect_response(re.compile("find_")):
            page.get_by_label(search).fill(text)
            page.get_by_label(search).press("Enter")
        expect(page.locator(".htmx-request, .htmx-swapping")).to_have_count(0)
        page.get_by_label(choice).check()
    expect(page.get_by_label("Day slab")).to_have_count(0)
    page.get_by_label("I saw the anchors").check()
    assert_accessible(page)
    click_through(page.get_by_role("button", name="Register the pour"))
    expect(page.get_by_role("alert")).to_contain_text("20 h before it was entered")
    click_through(page.get_by_role("button", name="Save it in doubt"))


def test_from_an_order_to_a_piece_that_turns_ready_is_held_and_is_freed(browse, stack):
    cast_at = datetime.now(UTC) - timedelta(hours=20)

    def publish(first_hour, last_hour):
        times = [cast_at + timedelta(minutes=m) for m in range(60 * first_hour, 60 * last_hour + 1, 30)]
        readings = [{"time": time.isoformat(), "celsius": 20} for time in times]
        stack.publish([("liftgate/sensors/day-probe/temperature", readings)])

    page = browse(stack, "engineer")
    publish(0, 10)
    enter_order(page)
    calibrate_mix(page)
    eventually(lambda: stack.api().get("/sensors/day-probe").is_success)
    register_pour(page, cast_at)
    (doubt,) = stack.api().get("/doubts", params={"pour": "Day pour"}).json()["items"]
    stack.api().post(f"/doubts/{doubt['id']}/confirm", json={"reason": "As on the ticket"}).raise_for_status()
    page.reload()
    expect(page.locator("#pieces")).to_contain_text("8.0 of 15.0 MPa")
    expect(page.locator("#plots canvas")).to_have_count(2)

    board = browse(stack, "viewer", viewport=PORTRAIT)
    board.goto(page.locator("#pieces th a").get_attribute("href"))
    expect(board.locator("#verdict")).to_contain_text("do not lift")
    page.get_by_text("Record a test").click()
    page.get_by_label("Specimen 1").fill("19,5")
    page.get_by_label("Specimen 2").fill("21")
    publish(10, 20)
    expect(board.locator("#verdict")).to_contain_text("ready to lift")
    expect(page.locator("#pieces")).to_contain_text("16.0 of 15.0 MPa")
    assert_accessible(page)

    click_through(page.get_by_role("button", name="Record the test"))
    expect(page.locator("#pieces")).to_contain_text("19.5 of 15.0 MPa")
    page.get_by_text("Place a hold").click()
    page.get_by_label("Reason for the hold").fill("Honeycombing")
    press(page, "Place hold")
    expect(board.locator("#verdict")).to_contain_text("Honeycombing")
    assert_accessible(board)
    board.goto("/")
    assert_accessible(board)

    click_through(page.get_by_role("link", name="End the hold"))
    page.get_by_label("Why it is safe now").fill("Repaired")
    press(page, "End hold")
    expect(page.locator("#pieces .badge")).to_have_text("Ready")
    expect(board.locator("#stopped")).not_to_contain_text("Day beam")


def test_a_refused_file_stays_chosen_while_an_option_settles_it(browse, stack):
    page = browse(stack, "scheduler")
    page.goto("/upload-order")
    rows = b"Mark;Type;Length (m);Width (mm);Thickness (mm);Concrete\nB-9;beam;2,380;500;580;C25/30\n"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "Day-2.csv", "mimeType": "text/csv", "buffer": rows}
    )
    press(page, "Preview")
    expect(page.locator("#faults")).to_contain_text("2.38 or 2380")
    assert_accessible(page)
    page.get_by_label("Decimal mark").select_option("comma")
    press(page, "Preview")
    expect(page.locator("#import")).to_contain_text("2380 × 500 × 580")
    press(page, "Store and design")
    expect(page.get_by_role("heading", level=1)).to_have_text("Day-2")
    expect(page.locator("#summary")).to_contain_text("Designed")
