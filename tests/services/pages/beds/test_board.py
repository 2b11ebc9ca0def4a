"""The board by bed, and the beds' own pages."""

import re

from sqlalchemy import Engine, event

from services.plant.lifts.lifecycle import end_lapsed_approvals
from services.store.tables.orders import Piece
from tests.services.pages.board.reading import Shown
from tests.support.scenes import BEAM

MARKUP = """<marquee a='1'>"/?#&%41{{7*7}}"""


def test_trouble_comes_first_and_a_stalled_bed_names_its_probe(hall, web_as):
    for bed in ("B10", "B2", "Ready", "Curing", "Late", "Silent"):
        hall.bed(bed)
    hall.pour("Ready")
    hall.cure(14, "Ready-T")
    for bed, hours in (("Curing", 22), ("Late", 12), ("Silent", 22)):
        hall.pour(bed, strip_in_h=hours)
    hall.cure(6, "Ready-T", "Curing-T", "Late-T")
    web = web_as("viewer")
    for beds in (Shown(web.get("/")).text("beds"), Shown(web.get("/wall")).text()):
        order = ["Silent Stalled", "Late Late", "Ready Ready", "Curing Curing", "B2 Empty", "B10 Empty"]
        assert sorted(order, key=beds.index) == order
        assert "Probe Silent-T is silent" in beds
        # 18.75 h after 20:00. The probe's wobble reads as a slight trend, which moves that by minutes.
        assert re.search(r"Late Late Today 14:4\d Plan today 08:00", beds)


def test_a_bed_is_not_ready_on_the_stored_word_alone(hall, scene, plant):
    hall.bed()
    (piece,) = hall.pour()["elements"]
    hall.cure(10)
    with plant.transaction() as tx:
        tx.db.get(Piece, piece).readiness = "ready"
    (pour,) = scene.get("beds", "B1")["pours"]
    assert (pour["state"], pour["ready"]) == ("curing", 0)


def test_a_stalled_pour_without_a_bed_leads_however_many_are_curing(hall, scene, web):
    *sound, stalled = scene.pieces(BEAM | {"quantity": 14})
    for piece in sound:
        hall.pour(None, [piece], sensors=[f"T{piece}"])
    hall.cure(1, *(f"T{piece}" for piece in sound))
    hall.pour(None, [stalled], sensors=["Cut"])
    hall.cure(5, "Cut", *(f"T{piece}" for piece in sound))
    hall.cure(2, *(f"T{piece}" for piece in sound))
    curing = Shown(web.get("/")).text("curing")
    assert curing.index(stalled) < curing.index("Probe Cut is silent") < curing.index(sound[0])


def test_a_scrapped_piece_leaves_the_board_but_still_fills_its_bed(hall, scene, web):
    hall.bed()
    (piece,) = hall.pour()["elements"]
    scene.post(f"/elements/{piece}/scrap", {"reason": "Honeycombed", "recast": False}, 200)
    board = Shown(web.get("/"))
    assert piece not in board.text()
    assert "B1 Not cleared 1 scrapped piece to clear" in board.text("beds")
    assert piece in Shown(web.get("/cast/B1")).text("still-holds")


def test_the_board_shows_a_doubt_that_stops_a_lift_and_a_lift_that_nobody_closed(hall, scene, web_as, plant):
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece()))
    hall.bed()
    hall.pour()
    hall.cure(2)
    hall.pour()
    hall.cure(20)
    end_lapsed_approvals(plant)
    board = Shown(web_as("viewer").get("/"))
    assert "B1-T" in board.text("doubts")
    assert lift["id"] in board.text("follow-ups")


def test_more_designs_on_a_bed_cost_the_wall_no_more_queries(hall, scene, web):
    def queries():
        asked = []

        def note(*_):
            asked.append(1)

        Shown(web.get("/wall"))
        event.listen(Engine, "before_cursor_execute", note)
        Shown(web.get("/wall"))
        event.remove(Engine, "before_cursor_execute", note)
        return len(asked)

    hall.bed()
    first, *others = scene.pieces(*(BEAM | {"mark": f"M{n}", "length_mm": 2380 + n} for n in range(10)))
    pour = hall.pour(pieces=[first])["id"]
    hall.cure(0.5)
    with_one = queries()
    scene.post(f"/pours/{pour}/elements", {"elements": others, "anchors_as_designed": True}, 200)
    assert queries() == with_one


def test_an_engineer_sets_up_a_bed_whose_name_stays_text_on_every_page(hall, scene, web):
    form = {"id": MARKUP, "mix": "C30", "strip_at": "05:00", "tilts": "false", "sensors": "T-1\r\nT-2"}
    page = Shown(web.post("/new-bed", data=form))
    assert (scene.get("beds", MARKUP)["sensors"], scene.get("beds", MARKUP)["tilts"]) == (
        ["T-1", "T-2"],
        False,
    )
    pour = hall.pour(MARKUP)["id"]
    own = [link for link in page.links if "marquee" in link]
    for address in (
        "/",
        "/beds",
        "/wall",
        "/cast",
        f"/pours/{pour}",
        f"/pours/{pour}/plan",
        "/new-pour",
        *own,
    ):
        shown = Shown(web.get(address))
        assert (MARKUP in shown.text(), "marquee" in shown.tags) == (True, False), address
    before = scene.get("beds", MARKUP)
    (setup,) = (link for link in own if link.endswith("/setup"))
    Shown(web.post(setup, data=Shown(web.get(setup)).forms[setup]))
    assert scene.get("beds", MARKUP) == before


def test_a_plan_is_changed_or_taken_away_on_its_page(hall, scene, web_as):
    hall.bed()
    pour, web = hall.pour(strip_in_h=20)["id"], web_as("operator")
    Shown(web.post(f"/pours/{pour}/plan", data={"bed": "B1", "strip_by": "2026-06-02T09:30"}))
    assert scene.get("pours", pour)["strip_by"] == "2026-06-02T09:30:00Z"
    Shown(web.post(f"/pours/{pour}/plan", data={"bed": "", "strip_by": ""}))
    assert (scene.get("pours", pour)["bed"], scene.get("pours", pour)["strip_by"]) == (None, None)


def test_a_bed_is_not_blocked_while_the_worker_catches_up(hall, scene):
    hall.bed()
    hall.pour()
    hall.cure(20)
    assert scene.get("beds", "B1")["state"] in ("curing", "ready")


def test_probes_that_are_typed_as_a_list_are_several(web, scene):
    web.post("/new-bed", data={"id": "B", "sensors": "T1, T2; T3\r\nhall 2,4\r\n"})
    assert scene.get("beds", "B")["sensors"] == ["T1", "T2", "T3", "hall 2,4"]


def test_the_usual_time_to_strip_follows_a_corrected_cast_time_and_a_chosen_one_stays(hall, web, scene):
    """It is 06:00 on 1 June, and both pours were typed with the day before."""
    for bed, chosen_h, right in (("B1", None, "2026-06-02T05:00:00Z"), ("B2", 9, "2026-06-01T15:00:00Z")):
        scene.post("/beds", {"id": bed, "strip_at": "05:00"})
        pour = hall.pour(bed, strip_in_h=chosen_h, cast_at=hall.in_hours(-24))["id"]
        web.post(
            f"/pours/{pour}/correct", data={"cast_at": "2026-06-01T06:00", "reason": "Date", "seen": "yes"}
        )
        assert scene.get("pours", pour)["strip_by"] == right


def test_a_bed_whose_probe_is_in_doubt_is_not_said_to_be_cold_and_waits_for_a_test(hall, web):
    hall.bed()
    hall.pour(sensors=["hall/air"])
    hall.cure(3, "hall/air")
    assert "Stalled Probe hall/air is in doubt, and earns nothing." in Shown(web.get("/")).text("beds")
    assert "Curing with sensors" not in Shown(web.get("/laboratory")).text("morning")
