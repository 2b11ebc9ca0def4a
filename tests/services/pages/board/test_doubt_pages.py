"""Doubts and corrections on the pages. The clock stands at 06:00 UTC on 1 June 2026."""

import pytest
from playwright.sync_api import expect

from tests.services.pages.board.busy import read_for
from tests.services.pages.board.reading import Shown
from tests.support.browser import assert_accessible, click_through
from tests.support.scenes import BEAM, MIX, Scene


def press(web, page, address, **button):
    return Shown(web.post(address, data=page.forms[address] | button))


@pytest.fixture
def form(scene, plant):
    """For a pour cast now, typed with the evening before, on a probe that lay in a warm hall."""
    scene.post("/mixes", {"id": "M", **MIX})
    read_for(plant, "T", 24)
    chosen = {"elements": scene.pieces(), "sensors": "T", "anchors_as_designed": "true"}
    return {"id": "A", "mix": "M", "cast_at": "2026-05-31T10:00", **chosen}


@pytest.fixture
def doubted(web, form):
    Shown(web.post("/new-pour", data=form | {"seen": "yes"}))
    return form["elements"][0]


def test_a_doubt_is_shown_with_its_consequence_before_anything_is_saved(web_as, scene, form):
    web = web_as("operator")
    asked = Shown(web.post("/new-pour", data=form))
    assert "20 h before it was entered" in asked.text()
    assert "earns strength only from 06:00 on 1 Jun 2026" in asked.text()
    assert scene.get("pours")["items"] == scene.get("doubts")["items"] == []
    assert press(web, asked, "/new-pour", seen="back").forms["/new-pour"]["cast_at"] == [form["cast_at"]]
    assert "In doubt." in press(web, asked, "/new-pour", seen="yes").text("warnings")
    assert "Only an engineer" in Shown(web.get("/doubts/1")).text()
    assert "Stops a lift" in Shown(web.get("/doubts?open=true")).text()


def test_an_engineer_sees_what_confirming_releases_and_must_say_how_they_know(web, scene, doubted):
    assert f"May then be lifted: {doubted}" in Shown(web.get("/doubts/1")).text("yes")
    assert "how you know" in Shown(web.post("/doubts/1/confirm", data={"reason": " "}), 422).text()
    assert scene.get("elements", doubted)["readiness"] == "curing"
    done = Shown(web.post("/doubts/1/confirm", data={"checked": "I saw it myself"}))
    assert "Confirmed by admin-1" in done.text()
    assert scene.get("elements", doubted)["readiness"] == "ready"


def test_the_doubts_page_corrects_the_entry_after_showing_the_change(web, scene, doubted):
    asked = press(web, Shown(web.get("/doubts/1")), "/pours/A/correct")
    assert "was cast at 06:00 on 1 Jun 2026, not 10:00 on 31 May 2026" in asked.text()
    assert scene.get("doubts", 1)["outcome"] is None
    press(web, asked, "/pours/A/correct", seen="yes")
    assert scene.get("doubts", 1)["outcome"] == "corrected"
    assert "not 10:00 on 31 May 2026" in Shown(web.get(f"/pieces/{doubted}")).text()


def test_a_late_piece_may_move_the_cast_time_to_now_which_raises_no_doubt(web_as, scene, clock):
    web, pour = web_as("operator"), scene.pour(*scene.pieces(), hours_ago=0, sensors=["T"])
    clock.advance(hours=2)
    address = f"/pours/{pour}/add-pieces"
    asked = Shown(web.post(address, data={"elements": scene.pieces()}))
    assert "move the pour's time to now" in asked.text()
    press(web, asked, address, cast_until_now="true")
    view = scene.get("pours", pour)
    assert (view["cast_at"], len(view["elements"]), view["doubts"]) == ("2026-06-01T08:00:00Z", 2, [])


def test_pieces_that_were_added_together_are_confirmed_together_as_ticked(web, scene, clock):
    pour = scene.pour(*scene.pieces(), hours_ago=0)
    clock.advance(hours=2)
    _, second, third = pieces = scene.pieces(BEAM | {"quantity": 3})
    scene.post(f"/pours/{pour}/elements", {"elements": pieces}, 200)
    assert third in Shown(web.get("/doubts/1")).text("yes")
    Shown(web.post("/doubts/1/confirm", data={"reason": "On the bed's sheet", "also": second}))
    assert [doubt["element"] for doubt in scene.get("doubts", open=True)["items"]] == [third]


def test_each_form_for_putting_a_pour_right_asks_first(web, scene, clock):
    clock.advance(seconds=17)
    pour = scene.pour(*scene.pieces(), hours_ago=3, sensors=["a", "b"])
    scene.post(f"/pours/{pour}/sensors/a/take-off", {}, 200)
    scene.post(f"/pours/{pour}/sensors/b/discount", {"reason": "Cut"}, 200)
    for path, typed, words in [
        ("correct-take-off", {}, "Sensor a was not taken off"),
        ("undo-discount", {}, "Sensor b counts"),
        ("correct", {"remove_sensors": ["a", "b"], "mix": "."}, "is of no calibrated mix"),
        ("void", {}, "is void"),
    ]:
        address, page = f"/pours/{pour}/{path}", Shown(web.get(f"/pours/{pour}/correct"))
        asked = press(web, page, address, reason="Mistake", **typed)
        assert words in asked.text()
        assert "was cast at" not in asked.text()
        saved = press(web, asked, address, seen="yes")
    assert "This pour is void." in saved.text("warnings")


def test_an_admin_holds_programs_to_the_rules_for_pages(web, scene):
    press(web, Shown(web.get("/settings/doubts")), "/settings/doubts", programs_as_pages="true")
    assert scene.get("settings", "doubts") == {"late_entry_minutes": 60, "programs_as_pages": True}


@pytest.mark.browser
def test_an_engineer_settles_a_doubt_on_a_phone_in_two_taps(stack, browse):
    scene, sensor = Scene(stack.api()), "phone/air"
    pour = scene.pour(*scene.pieces(), sensors=[sensor])
    [doubt] = scene.get("doubts", pour=pour)["items"]
    page = browse(stack, "engineer", viewport={"width": 360, "height": 740})
    for address in (f"/pours/{pour}/correct", "/doubts", f"/doubts/{doubt['id']}"):
        page.goto(address)
        assert_accessible(page)
    page.get_by_label("I saw it myself").check()
    click_through(page.get_by_role("button", name="Confirm the entry"))
    expect(page.locator("#doubt")).to_contain_text("Confirmed by engineer-1")


def test_the_plot_keeps_what_is_in_doubt_apart_from_what_counts(web, scene, plant, clock, doubted):
    """The curve gains 1 MPa an hour, of which 80 % is safe. Ten of the 30 hours came after the entry."""
    clock.advance(hours=10)
    read_for(plant, "T", 10)
    scene.test("A", 70)
    plot = scene.get("pours", "A", "plot")
    assert (plot["safe_cube_mpa"][-1][1], plot["doubted_cube_mpa"][-1][1]) == (8, 24)
    assert {mpa for time, mpa in plot["safe_cube_mpa"] if time <= "2026-06-01T06:00:00Z"} == {0}
    assert (plot["tests_cube_mpa"], plot["doubted_tests_cube_mpa"][0][1]) == ([], 70)
    assert "dashed brown line is in doubt" in Shown(web.get("/pours/A")).text("plots")
    scene.post("/doubts/1/confirm", {"reason": "Seen"}, 200)
    plot = scene.get("pours", "A", "plot")
    assert (plot["safe_cube_mpa"][-1][1], plot["doubted_cube_mpa"]) == (24, [])


def test_the_board_says_that_a_cast_piece_has_lost_its_mark(web, scene):
    (piece,) = scene.order(id="PO")["elements"]
    scene.pour(piece["id"])
    scene.order(BEAM | {"mark": "FB1"}, id="PO", revision=2)
    assert "its mark FB-1 is no longer in the order" in Shown(web.get("/")).text("orders")


def test_a_doubted_test_is_voided_on_the_doubts_page(web_as, scene):
    web, (piece,) = web_as("engineer"), scene.pieces()
    pour = scene.pour(piece, hours_ago=9)
    scene.test(pour, 5)
    scene.test(pour, 52)
    address = f"/pours/{pour}/void-test"
    asked = press(web, Shown(web.get("/doubts/1")), address)
    assert f"Test 2 of pour {pour} (52, 53 MPa) is void" in asked.text()
    press(web, asked, address, seen="yes")
    assert scene.get("doubts", 1)["outcome"] == "corrected"
    assert "is void. Reason: Entered by mistake" in Shown(web.get(f"/pieces/{piece}")).text("history")
