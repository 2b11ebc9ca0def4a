"""The board, and the pages of pieces, lifts and holds."""

from sqlalchemy import Engine, event

from services.plant.overview.floor import survey_floor
from services.settings import Settings
from services.store.tables.orders import Piece
from tests.services.pages.board.busy import TOO_THIN, read_for
from tests.services.pages.board.reading import Shown
from tests.support.scenes import BEAM


def test_the_guide_ticks_off_its_steps_and_goes_with_the_first_approval(web, scene):
    assert "(done)" not in Shown(web.get("/")).text("guide")
    piece = scene.strong_piece()
    assert Shown(web.get("/")).text("guide").count("(done)") == 4
    lift = scene.post("/lifts", scene.lift_request(piece))
    board = Shown(web.get("/"))
    assert "first lift" not in board.text()
    assert lift["id"] in board.text("open-lifts")


def test_a_demo_with_no_lift_yet_says_that_it_is_being_set_up(app, web):
    app.state.settings = Settings(demo=True)
    assert "is being set up" in Shown(web.get("/")).text("board")


def test_a_piece_under_an_approval_is_not_shown_as_waiting_for_one(web, scene):
    piece = scene.strong_piece()
    lift = scene.post("/lifts", scene.lift_request(piece))
    assert f"has the approval {lift['id']}" in Shown(web.get(f"/pieces/{piece}")).text("verdict")
    assert "Already in a lift" in Shown(web.get("/tablet")).text(f"tile-{piece}")


def test_a_piece_with_no_design_is_not_advised_to_be_cast(web, scene):
    (piece,) = scene.pieces(TOO_THIN)
    verdict = Shown(web.get(f"/pieces/{piece}")).text("verdict")
    assert verdict == "Do not cast or lift. The piece has no passing design. See why"


def test_an_operator_is_not_told_which_other_anchors_would_pass(web, scene):
    (piece,) = scene.pieces(TOO_THIN)
    verdict = Shown(web.get(f"/tablet/pieces/{piece}")).text("verdict")
    assert "The piece has no passing design. Ask the engineer. The piece is in no pour." in verdict


def test_a_pour_is_not_offered_its_own_sensors(web, scene):
    here, other = (scene.pour(*scene.pieces(), sensors=[name]) for name in ("T-1", "T-2"))
    offered = Shown(web.get(f"/pours/{here}/add")).text("sensors-picker")
    assert offered == f"T-2 Would leave pour {other} · never heard"


def test_demoulding_leads_what_is_ready(web, scene):
    in_yard, in_mould = scene.strong_piece(), scene.strong_piece()
    lift = scene.post("/lifts", scene.lift_request(in_yard))
    scene.post(f"/lifts/{lift['id']}/complete", status=200)
    ready = Shown(web.get("/")).text("ready")
    assert ready.index(in_mould) < ready.index(in_yard)


def test_curing_pieces_show_strength_need_and_forecast_in_the_plants_zone_soonest_first(web, scene, plant):
    scene.api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"})
    young, older = scene.pieces(BEAM | {"quantity": 2})
    for piece, hours in ((young, 8), (older, 10)):
        scene.pour(piece, hours_ago=hours, sensors=[f"T-{hours}"])
        read_for(plant, f"T-{hours}", hours)
    curing = Shown(web.get("/")).text("curing")
    # It is 09:00 there, and the mix has 15 MPa 18.75 h after casting.
    assert "8.0 of 15.0 MPa today 17:45" in curing
    assert curing.index(older) < curing.index(young)


def test_each_pour_in_a_list_is_judged_on_all_its_own_sensors(web, scene, plant):
    warm, mixed = scene.pieces(BEAM | {"quantity": 2})
    scene.pour(warm, hours_ago=20, sensors=["A-1", "A-2"])
    scene.pour(mixed, hours_ago=20, sensors=["B-1", "B-2"])
    for sensor, hours in (("A-1", 20), ("A-2", 20), ("B-1", 20), ("B-2", 10)):
        read_for(plant, sensor, hours)
    board = Shown(web.get("/"))
    assert (warm in board.text("ready"), mixed in board.text("ready")) == (True, False)
    assert "8.0 of 15.0 MPa" in board.text("curing")


def test_a_pour_with_no_mix_asks_for_a_test_only_until_it_has_one(web, scene):
    pour = scene.pour(*scene.pieces(BEAM), mix=None)
    assert "Test two specimens" in Shown(web.get(f"/pours/{pour}")).text("warnings")
    scene.test(pour, 30)
    assert "Test two specimens" not in web.get(f"/pours/{pour}").text


def test_a_held_piece_is_told_apart_from_its_twin(web, scene):
    held, twin = scene.pieces(BEAM | {"quantity": 2})
    scene.test(scene.pour(held, twin), 30)
    web.post(f"/pieces/{held}/hold", data={"reason": "Crack by the anchor"})
    board = Shown(web.get("/"))
    assert held not in board.text("ready")
    assert twin in board.text("ready")
    assert "Crack by the anchor" in board.text("stopped")
    assert Shown(web.get("/pieces")).text("list").count("Crack by the anchor") == 1


def test_nothing_is_shown_as_ready_on_the_stored_word_alone(web, scene, plant):
    piece = scene.strong_piece(cube_mpa=10)
    with plant.transaction() as tx:
        tx.db.get(Piece, piece).readiness = "ready"
    assert piece not in Shown(web.get("/")).text("ready")
    assert "Blocked" in Shown(web.get("/pieces")).text("list")
    assert "do not lift" in Shown(web.get(f"/pieces/{piece}")).text("verdict")


def test_the_board_names_failing_marks_and_missing_devices(web, scene):
    scene.order(BEAM, TOO_THIN)
    board = Shown(web.get("/"))
    assert "No passing design for S-1." in board.text("orders")
    assert "Shortage. Open orders need 2 ×" in board.text("devices")


def test_more_pieces_in_a_pour_cost_no_more_queries(web, scene, plant):
    def queries():
        asked = []

        def note(*_):
            asked.append(1)

        event.listen(Engine, "before_cursor_execute", note)
        for address in ("/", "/pieces", "/orders", "/pours", f"/pours/{pour}"):
            Shown(web.get(address))
        event.remove(Engine, "before_cursor_execute", note)
        return len(asked)

    first, *others = scene.pieces(BEAM | {"quantity": 12})
    pour = scene.pour(first, hours_ago=10, sensors=["T"])
    read_for(plant, "T", 10)
    with_one = queries()
    web.post(f"/pours/{pour}/add-pieces", data={"elements": others, "anchors_as_designed": "true"})
    assert len(scene.get("pours", pour)["elements"]) == 12
    assert queries() <= with_one


def test_pieces_are_searched_filtered_and_paged(web, scene):
    beams = scene.pieces(BEAM | {"quantity": 30})
    strong = scene.strong_piece(BEAM | {"mark": "other"})
    first = Shown(web.get("/pieces", params={"q": "fb-1"}))
    (onward,) = [link for link in first.links if "cursor=" in link]
    listed = first.text("list") + Shown(web.get(onward)).text("list")
    assert [listed.count(piece) for piece in (*beams, strong)] == [1] * 30 + [0]
    assert Shown(web.get("/pieces?readiness=ready&next_stage=")).text("list").count("P-0") == 1


def test_a_pieces_page_tells_its_story_from_unconfirmed_anchors_to_the_yard(web, scene):
    piece = scene.strong_piece(anchors_as_designed=False)
    assert "Nobody has confirmed" in Shown(web.get(f"/pieces/{piece}")).text("verdict")
    confirmed = Shown(web.post(f"/pieces/{piece}/confirm-anchors"))
    assert "Demoulding: ready to lift" in confirmed.text("verdict")
    lift = scene.post("/lifts", scene.lift_request(piece))["id"]
    scene.post(f"/lifts/{lift}/complete", status=200)
    history = Shown(web.get(f"/pieces/{piece}")).text("history")
    told = [
        f"lift {lift} completed",
        f"lift {lift} approved",
        "Anchors confirmed: 2 ×",
        "Cast in",
        "Designed with",
    ]
    assert sorted(told, key=history.index) == told


def test_a_lifts_page_keeps_the_evidence_of_its_time(web, scene, clock):
    (piece,) = scene.pieces()
    pour = scene.pour(piece)
    scene.test(pour, 21)
    lift = scene.post("/lifts", scene.lift_request(piece))["id"]
    clock.advance(minutes=1)
    scene.test(pour, 12)
    page = Shown(web.get(f"/lifts/{lift}"))
    assert "Withdrawn" in page.text("decision")
    assert "21.0 of 15.0 MPa" in page.text()


def test_only_an_engineer_ends_a_hold_and_only_with_a_reason(web_as, scene):
    piece = scene.strong_piece()
    ending = f"/holds/{scene.post('/holds', {'element': piece, 'reason': 'Crack'})['id']}/end"
    assert web_as("operator").post(ending, data={"reason": "Fine"}).status_code == 403
    assert web_as("engineer").post(ending, data={"reason": " "}).status_code == 422
    assert "ready to lift" in Shown(web_as("engineer").post(ending, data={"reason": "Repaired"})).text(
        "verdict"
    )


def test_no_piece_is_named_as_ready_on_the_stored_word_alone(scene, plant):
    sound, *unconfirmed = pieces = scene.pieces(BEAM | {"quantity": 3})
    scene.test(scene.pour(*pieces), 30)
    with plant.transaction() as tx:
        for piece in unconfirmed:
            tx.db.get(Piece, piece).anchors_confirmed = False
    with plant.reading() as tx:
        assert [piece.id for lot in survey_floor(tx).ready for piece in lot.pieces] == [sound]
