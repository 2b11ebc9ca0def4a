import pytest

from tests.services.pages.board.reading import Shown
from tests.support.lifting import WHY, lifted

SAVE = {"seen": "yes"}


@pytest.fixture
def wanted(scene):
    return scene.lift_request(scene.strong_piece())


def test_a_rig_is_made_up_by_scanning_and_has_a_label(web_as, scene):
    fitter, first, second = web_as("maintenance"), scene.device(), scene.device()
    refused = fitter.post("/rigs", data={"id": "<R> 1", "devices": f"{first}\r\nstray\r\n"})
    assert (refused.status_code, "&#39;stray&#39; is not in the register" in refused.text) == (422, True)
    assert "Rig &lt;R&gt; 1" in fitter.post("/rigs", data={"id": "<R> 1", "devices": f"{first}\r\n\r\n"}).text
    fitter.post("/rigs/<R> 1/members", data={"devices": f"{first}\n{second}"})
    assert scene.get("rigs", "<R> 1")["devices"] == [first, second]
    assert fitter.get("/labels/rigs/<R> 1?format=pdf").content.startswith(b"%PDF")
    assert "No rigs yet" in fitter.post("/rigs/<R> 1/retire").text


def test_undoing_a_lift_shows_what_changes_first(web_as, scene, wanted):
    engineer, lift = web_as("engineer"), lifted(scene, wanted)
    assert "this lift was not made" not in web_as("operator").get(f"/lifts/{lift}").text
    assert "is in its mould, and its next lift" in engineer.post(f"/lifts/{lift}/undo", data=WHY).text
    assert scene.get("lifts", lift)["status"] == "completed"
    assert WHY["reason"] in engineer.post(f"/lifts/{lift}/undo", data=WHY | SAVE).text
    assert "undid this lift" in engineer.get(f"/tablet/lifts/{lift}").text


def test_a_piece_is_moved_dispatched_and_scrapped_on_its_page_and_each_is_taken_back(web, scene, wanted):
    page = f"/pieces/{wanted['element']}"
    move = {"stage": "demould", "at": "2026-06-01T06:00", **WHY}
    assert "still in its mould" in web.post(f"{page}/dispatch").text
    assert "Its safe strength was 30.0 MPa" in web.post(f"{page}/moved", data=move).text
    assert "Moves without approval" in web.post(f"{page}/moved", data=move | SAVE).text
    (moved,) = scene.get("elements", wanted["element"])["moves"]
    assert "Undone by admin-1" in web.post(f"{page}/moves/{moved['id']}/undo", data=WHY | SAVE).text
    lifted(scene, wanted)
    assert "Dispatched." in web.post(f"{page}/dispatch").text
    assert "Dispatched." not in web.post(f"{page}/dispatch/undo", data=WHY | SAVE).text
    assert "Cast P-00002 in its place" in web.post(f"{page}/scrap", data=WHY | {"recast": "true"}).text
    assert "P-00002 is cancelled" in web.post(f"{page}/scrap/undo", data=WHY).text
    assert "Yard: ready to lift" in web.post(f"{page}/scrap/undo", data=WHY | SAVE).text


def test_pieces_are_scanned_onto_a_load(web_as, scene, wanted):
    operator, piece = web_as("operator"), wanted["element"]
    load = operator.post("/loads", data={"note": "Truck 4"}).url.path
    assert "still in its mould" in operator.post(load, data={"code": piece}).text
    lifted(scene, wanted)
    assert "1 piece, 1.7 t." in operator.post(load, data={"code": piece.lower()}).text
    assert "DISPATCHED" in operator.post(f"{load}/dispatch").text
    assert "Truck 4" in operator.get("/loads").text
    scene.post("/holds", {"element": piece, "reason": "Weak test"})
    assert "TELL THE SITE" in operator.get(load).text
    assert "DO NOT SEND" in web_as("engineer").post(f"{load}/undo", data=WHY | SAVE).text


def test_a_lift_that_nobody_closed_is_on_the_board_until_it_is_answered(web, scene, clock, wanted):
    clock.advance(seconds=30)
    lift = scene.post("/lifts", wanted)["id"]
    clock.advance(minutes=5)
    scene.post("/holds", {"element": wanted["element"], "reason": "Crack"})
    assert f'href="/lifts/{lift}"' in web.get("/").text
    assert (
        "An engineer must look" in web.post(f"/lifts/{lift}/made", data={"done_at": "2026-06-01T06:00"}).text
    )
    web.post(f"/lifts/{lift}/review", data=WHY)
    assert f'href="/lifts/{lift}"' not in web.get("/").text


def test_the_hold_of_a_piece_found_in_its_mould_leads_through_the_undoing(web_as, scene, wanted):
    engineer, undo = web_as("engineer"), f"/lifts/{lifted(scene, wanted)}/undo"
    web_as("operator").post(f"/tablet/pieces/{wanted['element']}/in-mould")
    after = Shown(engineer.post(undo, data=Shown(engineer.get("/holds/1")).forms[undo] | SAVE))
    assert (undo in after.forms, "/holds/1/end" in after.forms) == (False, True)
    engineer.post("/holds/1/end", data=WHY)
    piece = scene.get("elements", wanted["element"])
    assert (piece["readiness"], piece["next_stage"]) == ("ready", "demould")


def test_a_rig_with_an_unfit_member_says_that_it_cannot_lift(web, scene):
    sound, new = scene.device(), scene.device(inspected_days_ago=None)
    made = Shown(web.post("/rigs", data={"id": "R", "devices": f"{sound}\n{new}"}))
    assert f"This rig cannot lift. Inspect or change {new}." in made.text("members")
    assert "cannot lift" not in web.post("/rigs/R/members", data={"devices": sound}).text


def test_the_tablet_blames_a_slow_clock_and_not_the_concrete(web_as, wanted, clock):
    clock.advance(days=-60)
    verdict = Shown(web_as("operator").get(f"/tablet/pieces/{wanted['element']}")).text("verdict")
    assert verdict.startswith("DO NOT LIFT The server's clock is behind")
