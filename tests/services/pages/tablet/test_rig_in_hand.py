"""The tablet with a rig, and the operator's word on a lift."""

import re
from datetime import timedelta

import pytest

from services.demo.tackle import equip_visitor
from services.plant.lifts.rigs import require_rig
from services.plant.lifts.taking import rig_in_hand, scan_member
from tests.services.pages.tablet.test_tablet import ask, rig, shown
from tests.support.lifting import lifted, open_holds, rigged

READY = '">Checked: ask for approval'


@pytest.fixture
def tablet(web_as):
    return web_as("operator")


@pytest.fixture
def loose(scene):
    return scene.lift_request(scene.strong_piece())


@pytest.fixture
def wanted(scene, loose):
    return rigged(scene, loose)


def take(tablet, wanted, *codes):
    for code in codes:
        page = tablet.post(f"/tablet/rigs/{wanted['rig']}", data={"code": code})
    return page


def test_a_rig_is_in_hand_only_when_each_member_is_scanned(tablet, scene, loose, wanted):
    first, second = loose["devices"]
    assert rig(tablet, wanted, code=wanted["rig"]).url.path == f"/tablet/rigs/{wanted['rig']}"
    assert "1 of 2 scanned" in take(tablet, wanted, first, first.lower()).text
    assert "is not in rig" in take(tablet, wanted, scene.device()).text
    assert "Scan its members again" in ask(tablet, wanted).text
    assert scene.get("lifts")["items"] == []
    assert shown(take(tablet, wanted, second)) == ["RIG IN HAND"]
    page = rig(tablet, wanted).text
    assert all(words in page for words in (first, second, READY))
    assert ask(tablet, wanted).url == ask(tablet, wanted).url
    assert [lift["status"] for lift in scene.get("lifts")["items"]] == ["approved"]


@pytest.mark.parametrize("end", ["another sign-in", "a member", "borrowed", "put down", "taken apart"])
def test_a_rig_must_be_taken_again(tablet, web_as, scene, api, loose, wanted, end):
    take(tablet, wanted, *loose["devices"])
    if end == "another sign-in":
        tablet = web_as("operator")
    elif end == "a member":
        api.put(f"/rigs/{wanted['rig']}", json={"devices": [loose["devices"][0], scene.device()]})
    elif end == "borrowed":
        take(web_as("admin"), rigged(scene, loose), loose["devices"][0])
    elif end == "put down":
        tablet.post("/tablet/put-down")
    else:
        api.delete(f"/rigs/{wanted['rig']}")
    assert READY not in rig(tablet, wanted).text
    ask(tablet, wanted)
    assert scene.get("lifts")["items"] == []


def test_a_rig_is_kept_for_twelve_hours_and_half_a_taking_is_not(plant, clock, loose, wanted):
    def scan(serial):
        return plant.write(lambda tx: scan_member(tx, "tablet", require_rig(tx, wanted["rig"]), serial))

    first, second = loose["devices"]
    scan(first)
    clock.advance(minutes=30)
    assert (scan(second), scan(first)) == (False, True)
    for span, kept in ((timedelta(hours=12, seconds=-1), True), (timedelta(seconds=1), False)):
        clock.now += span
        with plant.reading() as tx:
            assert (rig_in_hand(tx, "tablet") is not None) == kept


def test_a_device_from_outside_the_rig_is_not_taken_as_part_of_it(tablet, scene, loose, wanted):
    take(tablet, wanted, *loose["devices"])
    assert READY in rig(tablet, wanted, code=loose["devices"][0]).text
    page = rig(tablet, wanted, code=scene.device()).text
    assert (READY in page, "This lift is without rig" in page) == (False, True)


def test_a_weak_sling_shows_before_the_operator_asks(tablet, scene, loose):
    sling = scene.device("WEBBING-SLING", capacity_kn=5)
    wanted = rigged(scene, loose, sling)
    take(tablet, wanted, sling, *loose["devices"])
    page = rig(tablet, wanted)
    assert (shown(page), READY in page.text) == (["DO NOT LIFT"], False)


@pytest.mark.parametrize("minutes", [1, 20])
@pytest.mark.parametrize(("answer", "next_stage"), [("complete", "yard"), ("cancel", "demould")])
def test_the_next_piece_asks_about_the_open_lift(tablet, scene, clock, loose, answer, next_stage, minutes):
    lift, other = ask(tablet, loose).url.path, f"/tablet/pieces/{scene.strong_piece()}"
    clock.advance(minutes=minutes)
    assert shown(tablet.get(other)) == [f"Was {loose['element']} lifted?"]
    assert shown(tablet.get(other, params={"going_on": "L-00001"})) == ["READY TO RIG"]
    assert shown(tablet.post(f"{lift}/{answer}", data={"next": other})) == ["READY TO RIG"]
    assert scene.get("elements", loose["element"])["next_stage"] == next_stage


def test_the_stage_stays_yard_until_the_piece_is_dispatched(tablet, scene, loose):
    for stage in ("demould", "yard", "yard"):
        lifted(scene, loose, stage=stage)
        assert 'name="stage" value="yard"' in rig(tablet, loose).text
    assert "is not dispatched" in rig(tablet, loose, stage="site").text
    scene.post(f"/elements/{loose['element']}/dispatch", status=200)
    assert 'name="stage" value="site"' in rig(tablet, loose).text
    lists = {stage: tablet.get("/tablet", params={"stage": stage}).text for stage in ("yard", "site")}
    assert [stage for stage, text in lists.items() if f"tile-{loose['element']}" in text] == ["site"]


def test_an_operator_who_finds_the_piece_in_its_mould_stops_it(tablet, scene, loose):
    lifted(scene, loose)
    assert "It is still in its mould" in rig(tablet, loose).text
    assert shown(tablet.post(f"/tablet/pieces/{loose['element']}/in-mould")) == ["DO NOT LIFT"]
    assert len(open_holds(scene)) == 1


@pytest.mark.parametrize(
    ("steady", "by_clock", "taken"),
    [(2, 2, 2), (2, 8, 8), (2, 10.01, 10), (2, 600, 2), (2, -600, 2), (-1, -1, 0), (11, 11, 10)],
    ids=[
        "agreed",
        "slept",
        "slept, and sent at once",
        "clock set ahead",
        "clock set back",
        "rounded down",
        "overshot",
    ],
)
def test_the_time_of_a_tap_is_the_latest_that_it_can_have_been(
    tablet, scene, clock, loose, steady, by_clock, taken
):
    lift, start = ask(tablet, loose).url.path, clock.now
    clock.advance(minutes=10)
    times = {"done_at": steady, "done_by": by_clock}
    tablet.post(
        f"{lift}/complete", data={k: (start + timedelta(minutes=m)).isoformat() for k, m in times.items()}
    )
    assert scene.get("lifts", "L-00001")["closed_at"] == f"2026-06-01T06:{taken:02d}:00Z"


def test_a_stated_vehicle_does_not_slip_back_to_the_designs_crane_for_the_next_piece(
    tablet, web, scene, loose
):
    ask(tablet, loose, equipment="rough_terrain")
    other = {"element": scene.strong_piece()}
    assert "selected>Vehicle on rough ground" in rig(tablet, other).text
    assert "selected>Overhead crane" in rig(web, other).text


def test_an_operators_menu_is_short(tablet):
    menu = tablet.get("/tablet").text.partition('aria-label="Main"')[2].partition("</nav>")[0]
    assert re.findall(r"<span>(\w+)", menu) == ["Lift", "Cast", "Loads", "Rigs", "Board"]


def test_two_operators_may_have_one_rig_in_hand(tablet, web, loose, wanted):
    for operator in (tablet, web):
        take(operator, wanted, *loose["devices"])
    assert READY in rig(tablet, wanted).text


@pytest.mark.parametrize("demo", [False, True])
def test_only_the_demo_offers_a_rig_and_its_members_without_a_scan(app, tablet, plant, scene, demo):
    app.state.settings = app.state.settings.model_copy(update={"demo": demo})
    plant.write(lambda tx: equip_visitor(tx, "TLL18", 2))
    assert ("Rig 2xTLL18" in rig(tablet, {"element": scene.strong_piece()}).text) == demo
    assert ('name="code" value="SP-105"' in tablet.get("/tablet/rigs/Rig 2xTLL18").text) == demo


def test_whoever_lifts_a_scrapped_piece_is_told_that_it_is(tablet, scene, loose):
    assert "is scrapped" not in rig(tablet, loose).text
    scene.post(f"/elements/{loose['element']}/scrap", {"reason": "Cracked"}, 200)
    assert "This piece is scrapped." in rig(tablet, loose).text
