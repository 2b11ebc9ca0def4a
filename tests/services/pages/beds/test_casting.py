"""Casting on the tablet."""

import pytest

from services.plant.core.settings import PLANT, PlantSettings
from tests.services.pages.board.reading import Shown
from tests.support.scenes import BEAM, MIX


class Caster:
    def __init__(self, web_as, bed="B1"):
        self.web_as, self.address = web_as, f"/cast/{bed}"

    @property
    def web(self):
        """Signed in afresh, since the days pass."""
        return self.web_as("operator")

    @property
    def page(self):
        return Shown(self.web.get(self.address))

    def scan(self, *codes, status=200):
        return [Shown(self.web.post(f"{self.address}/scan", data={"code": code}), status) for code in codes][
            -1
        ]

    def press(self, path="", page=None, status=200, **changes):
        form = (page or self.page).forms[self.address + path]
        return Shown(self.web.post(self.address + path, data=form | changes), status)

    def cast(self, *codes, **changes):
        self.scan(*codes)
        self.press("/anchors")
        return self.press(**changes)

    @property
    def offered_mix(self):
        page = self.page
        return page.forms[self.address]["mix"][0] if "Mix on the ticket must be" in page.text() else None


@pytest.fixture
def caster(web_as, hall):
    hall.bed(strip_at="05:00")
    return Caster(web_as)


def test_everything_follows_from_the_bed_and_the_time_is_that_of_the_button(caster, scene, clock):
    pieces = scene.pieces(BEAM | {"quantity": 2, "piece_ids": ["own-1"]})
    caster.scan("OWN-1", pieces[1], pieces[1])
    caster.press("/anchors")
    clock.advance(hours=3)
    assert "Pour 2026-06-01 B1 is cast" in caster.press().text()
    pour = scene.get("pours", "2026-06-01 B1")
    assert (pour["elements"], pour["mix"], pour["sensors"][0]["id"]) == (pieces, "C30", "B1-T")
    assert (pour["cast_at"], pour["strip_by"]) == ("2026-06-01T09:00:00Z", "2026-06-02T05:00:00Z")
    assert all(scene.get("elements", piece)["anchors_confirmed"] for piece in pieces)
    assert scene.get("doubts")["items"] == []


def test_a_piece_that_is_only_prepared_earns_and_releases_nothing(caster, hall, scene):
    (piece,) = scene.pieces()
    caster.scan(piece)
    caster.press("/anchors")
    hall.cure(30)
    assert scene.refusal(scene.lift_request(piece)) == ["not_cast"]
    assert (scene.get("pours")["items"], scene.get("beds", "B1")["state"]) == ([], "prepared")
    assert "Is it still on this bed?" in caster.page.text("prepared")


def test_a_confirmation_covers_only_the_pieces_and_designs_that_were_seen(caster, scene):
    lines = [BEAM | {"mark": mark} for mark in "ABC"]
    seen, revised, later = (piece["id"] for piece in scene.order(*lines, id="PO")["elements"])
    stale = caster.scan(seen)
    caster.scan(revised)
    assert "have changed" in caster.press("/anchors", stale, 409).text("faults")
    caster.press("/anchors")
    lines[1] |= {"length_mm": 4760, "weight_kn": 33}
    scene.order(*lines, id="PO", revision=2)
    assert "Its design changed" in caster.scan(later).text("prepared")
    caster.press()
    confirmed = [scene.get("elements", piece)["anchors_confirmed"] for piece in (seen, revised, later)]
    assert confirmed == [True, False, False]


def test_the_button_casts_only_the_list_that_was_seen_and_only_once(caster, scene):
    first, second = scene.pieces(BEAM | {"quantity": 2})
    stale, fresh = caster.scan(first), caster.scan(second)
    assert "have changed" in caster.press(page=stale, status=409).text("faults")
    caster.press(page=fresh)
    assert "already cast, as pour" in caster.press(page=fresh, status=409).text("faults")
    assert len(scene.get("pours")["items"]) == 1


def test_the_mix_must_be_chosen_when_the_class_or_the_beds_habit_changes(caster, hall, scene):
    scene.post("/mixes", {"id": "C50", **MIX})
    strong = BEAM | {"concrete": "C50/60"}
    days = [(BEAM, "C30", "C30"), (strong, None, "C50"), (strong, None, "C50"), (BEAM, None, "C30")]
    for line, offered, chosen in [*days, (BEAM, "C30", "C30")]:
        (piece,) = scene.pieces(line)
        caster.scan(piece)
        caster.press("/anchors")
        assert caster.offered_mix == offered
        if offered is None:
            assert "choose the mix" in caster.press(status=422, mix="").text("faults")
        caster.press(mix=chosen)
        hall.cure(20)
        hall.strip(piece)
    assert len({pour["id"] for pour in scene.get("pours")["items"]}) == 5


def test_a_bed_that_still_holds_pieces_says_so_and_shows_the_doubt_before_saving(caster, hall, scene):
    (before,) = hall.pour()["elements"]
    hall.cure(2)
    assert f"This bed still holds 1 piece. {before}" in caster.page.text("still-holds")
    asked = caster.cast(*scene.pieces())
    assert "Nothing is saved yet" in asked.text()
    assert len(scene.get("pours")["items"]) == 1
    caster.press(page=asked, seen="yes")
    assert scene.get("doubts", open=True)["items"]


def test_a_wrong_scan_says_what_was_scanned(caster, scene):
    cast, cancelled = scene.strong_piece(), scene.order(id="PO")["elements"][0]["id"]
    scene.post("/orders/PO/cancel", status=200)
    for code, status, said in [
        (cast, 409, "is already cast"),
        (cancelled, 409, "is cancelled"),
        (scene.device(), 422, "is a device, not a piece"),
        ("nothing", 404, "No piece has the label"),
    ]:
        assert said in caster.scan(code, status=status).text("faults")
    assert scene.get("beds", "B1")["prepared"] == 0


def test_a_piece_is_on_one_bed_at_a_time_and_can_be_removed(caster, hall, scene):
    hall.bed("B2")
    (piece,) = scene.pieces()
    caster.scan(piece)
    other = Caster(caster.web_as, "B2")
    other.scan(piece)
    assert [bed["prepared"] for bed in scene.get("beds")["items"]] == [0, 1]
    other.press("/remove", piece=piece)
    assert [bed["prepared"] for bed in scene.get("beds")["items"]] == [0, 0]


def test_the_orders_plan_offers_pieces_and_warns_of_the_wrong_bed(caster, hall, scene):
    hall.bed("B2", tilts=False)
    wall = {"mark": "W", "type": "wall", "concrete": "C30/37", "tilting_table": True, "bed": "b 1"}
    size = {"length_mm": 4800, "width_mm": 2800, "thickness_mm": 200, "cast_date": "2026-06-01"}
    today, tomorrow = scene.pieces(wall | size, wall | size | {"mark": "V", "cast_date": "2026-06-02"})
    assert (today in caster.page.text("planned"), tomorrow in caster.page.text()) == (True, False)
    warned = Caster(caster.web_as, "B2").scan(today).text("prepared")
    assert "this bed does not tilt" in warned
    assert "The order plans it for b 1" in warned


def test_a_search_for_a_mark_lists_it_before_longer_ones(web, scene):
    scene.order(*(BEAM | {"mark": f"S-{number}"} for number in (*range(100, 170), 1)))
    assert Shown(web.get("/new-pour?find_piece=s-1")).text("elements-picker").startswith("S-1 ·")


def test_a_fault_in_a_list_is_counted_from_one(web):
    page = web.post("/new-bed", data={"id": "Bed 9", "sensors": "TC-1\n" + "x" * 300})
    assert "Sensors, no. 2 : may have at most" in Shown(page, 422).text("faults")


def test_a_second_tap_says_that_the_bed_is_cast(caster, scene):
    caster.scan(*scene.pieces())
    page = caster.press("/anchors")
    caster.press(page=page)
    assert "already cast, as pour 2026-06-01 B1" in caster.press(page=page, status=409).text("faults")


def test_a_mistyped_day_is_answered_in_the_plants_time(web, plant, hall, scene):
    plant.write(lambda tx: PLANT.write(tx, PlantSettings(time_zone="Europe/Helsinki")))
    typed = {"id": "A", "mix": "C30", "elements": scene.pieces(), "cast_at": "2026-06-02T09:00"}
    assert "it is now 09:00 on 1 Jun 2026" in Shown(web.post("/new-pour", data=typed), 422).text("faults")
