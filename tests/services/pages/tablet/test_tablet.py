import html
import json
import re

import pytest

from services.settings import Settings
from tests.support.documents import load_catalogue
from tests.support.scenes import BEAM


@pytest.fixture
def tablet(web_as):
    return web_as("operator")


@pytest.fixture
def wanted(scene):
    return scene.lift_request(scene.strong_piece())


def rig(tablet, wanted, **query):
    return tablet.get(f"/tablet/pieces/{wanted['element']}", params=query)


def ask(tablet, wanted, **changes):
    return tablet.post(f"/tablet/pieces/{wanted['element']}", data=wanted | changes)


def shown(page):
    """The words of each verdict that is not hidden."""
    found = re.findall(r'<div class="verdict ([^>]*)>.*?<h2>(.*?)</h2>', page.text, re.DOTALL)
    return [words for attributes, words in found if "hidden" not in attributes]


def can_ask(page):
    return bool(re.search(r'form="ask-\w+">Ask for approval', page.text))


def test_unconfirmed_anchors_lead_those_who_may_confirm_them_to_the_button(tablet, web_as, scene):
    piece = scene.strong_piece(anchors_as_designed=False)
    address, link = f"/tablet/pieces/{piece}", f'href="/pieces/{piece}#casting"'
    assert link in tablet.get(address).text
    assert link not in web_as("viewer").get(address).text
    assert 'href="#casting"' in tablet.get(f"/pieces/{piece}").text
    tablet.post(f"/pieces/{piece}/confirm-anchors")
    assert link not in tablet.get(address).text


def test_a_ready_piece_is_never_shown_as_approved(tablet, wanted):
    for devices in ([], wanted["devices"]):
        page = rig(tablet, wanted, device=devices)
        assert shown(page) == ["READY TO RIG"]
        assert "Not approved yet" in page.text
        assert can_ask(page) == bool(devices)


def test_a_finished_piece_that_a_newer_catalogue_does_not_support_is_not_to_be_lifted(
    tablet, scene, api, wanted
):
    for stage in ("demould", "site"):
        scene.post(f"/lifts/{scene.post('/lifts', wanted | {'stage': stage})['id']}/complete", status=200)
    assert shown(rig(tablet, wanted)) == ["READY TO RIG"]
    load_catalogue(api, "article,use,cube_mpa,edge_mm\nTF18x150,wall,15,600\n")
    page = rig(tablet, wanted, device=wanted["devices"])
    assert (shown(page), can_ask(page)) == (["DO NOT LIFT"], False)
    assert "TF18x150 no longer passes" in page.text


def test_every_reason_against_a_piece_is_shown(tablet, scene):
    piece = scene.strong_piece(cube_mpa=10)
    scene.post("/holds", {"element": piece, "reason": "<crack>"})
    page = tablet.get(f"/tablet/pieces/{piece}")
    assert shown(page) == ["DO NOT LIFT"]
    assert "Safe strength is 10.0 MPa" in page.text
    assert "&lt;crack&gt;" in page.text
    assert not can_ask(page)


def test_a_piece_with_no_design_or_no_such_stage_is_refused(tablet, scene, wanted):
    (piece,) = scene.pieces(
        BEAM | {"type": "slab", "length_mm": 6000, "width_mm": 3000, "thickness_mm": 40, "weight_kn": None}
    )
    assert "no passing design" in tablet.get(f"/tablet/pieces/{piece}").text
    assert piece in tablet.get("/tablet", params={"code": "fb-"}).text
    assert shown(rig(tablet, wanted, stage="turn")) == ["DO NOT LIFT"]


@pytest.mark.parametrize(
    ("device", "why"),
    [
        (None, "is not in the register"),
        ({"article": "TLL12"}, "does not suit"),
        ({"inspected_days_ago": 400}, "is overdue"),
        ({"inspected_days_ago": None}, "is uninspected"),
    ],
)
def test_each_device_gets_its_verdict_as_it_is_scanned(tablet, scene, wanted, device, why):
    page = rig(
        tablet, wanted, device=wanted["devices"][0], code=scene.device(**device) if device else "stray/1"
    )
    assert shown(page) == ["DO NOT LIFT"]
    assert why in page.text
    assert (page.text.count("Suits this lift"), page.text.count("Do not use"), can_ask(page)) == (1, 1, False)


def test_a_device_scanned_twice_counts_once(tablet, wanted):
    serial = wanted["devices"][0]
    page = rig(tablet, wanted, device=serial, code=serial.lower())
    assert "is scanned already" in page.text
    assert "1 of 2 scanned" in page.text


def test_a_device_too_many_stops_the_lift(tablet, scene, wanted):
    page = rig(tablet, wanted, device=wanted["devices"], code=scene.device())
    assert (shown(page), can_ask(page)) == (["DO NOT LIFT"], False)


def test_scanning_another_piece_starts_afresh_with_that_piece(tablet, scene, wanted):
    other = scene.strong_piece()
    assert (
        rig(tablet, wanted, device=wanted["devices"], code=other).url.raw_path.decode()
        == f"/tablet/pieces/{other}"
    )
    assert "0 of 2 scanned" in rig(tablet, wanted, code=wanted["element"]).text


def test_the_server_never_sends_a_page_that_shows_green(tablet, wanted):
    page = ask(tablet, wanted)
    assert tablet.get(f"{page.url.path}/confirmation").json()["status"] == "approved"
    assert shown(page) == ["DO NOT LIFT"]


def test_the_tablets_script_gets_each_screen_and_its_address_in_one_answer(tablet, wanted, clock):
    tablet.headers["X-Screen"], address = "n'1", f"/tablet/pieces/{wanted['element']}"
    page = tablet.get("/tablet", params={"code": wanted["element"]})
    assert (page.history, page.headers["content-location"], shown(page)) == ([], address, ["READY TO RIG"])
    for left_s in (900, 840):
        page = ask(tablet, wanted)
        assert (page.history, page.headers["content-location"]) == ([], "/tablet/lifts/L-00001")
        assert shown(page) == ["DO NOT LIFT"]
        confirmation = json.loads(re.search("data-confirmation='(.*?)'", page.text)[1])
        assert confirmation == {"lift": "L-00001", "status": "approved", "left_s": left_s, "nonce": "n'1"}
        clock.advance(minutes=1)
    assert "data-confirmation" not in ask(tablet, wanted, sling_angle_deg="45").text


def test_a_second_tap_leads_to_the_same_approval_and_another_operator_is_refused(tablet, web, wanted):
    first = ask(tablet, wanted).url
    assert ask(tablet, wanted).url == first
    assert "The lift was refused" in ask(web, wanted).text
    assert shown(rig(web, wanted)) == ["ALREADY IN A LIFT"]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"pre_use_check": ""}, "pre_use_check"),
        ({"sling_angle_deg": "45"}, "rigging"),
        ({"equipment": "rough_terrain"}, "equipment"),
    ],
)
def test_the_gate_decides_on_what_the_operator_states(tablet, scene, wanted, changes, code):
    assert "The lift was refused" in ask(tablet, wanted, **changes).text
    (lift,) = scene.get("lifts")["items"]
    assert ([reason["code"] for reason in lift["reasons"]], lift["requested_by"]) == ([code], "operator-1")


def test_the_stated_rigging_does_not_slip_back_to_the_designs_after_a_refusal(tablet, wanted):
    refusal = ask(tablet, wanted, sling_angle_deg="45", equipment="mobile")
    page = tablet.get(html.unescape(re.search(r'href="([^"]+)">Back to the rigging', refusal.text)[1]))
    assert re.findall(r"selected>([^<]+)", page.text) == ["Plain slings", "Up to 45°", "Mobile crane"]
    assert can_ask(page)


def test_an_approval_is_confirmed_only_for_the_time_that_it_has_left(tablet, wanted, clock):
    address = ask(tablet, wanted).url.path
    clock.advance(minutes=14, seconds=57)
    assert tablet.get(f"{address}/confirmation?nonce=n").json() == {
        "lift": "L-00001",
        "status": "approved",
        "left_s": 3,
        "nonce": "n",
    }
    clock.advance(seconds=3)
    assert tablet.get(f"{address}/confirmation").json()["status"] == "expired"
    late = tablet.get(address)
    assert (shown(late), 'id="go"' in late.text) == (["DO NOT LIFT"], False)
    assert "is completed, late" in tablet.post(f"{address}/complete").text


@pytest.mark.parametrize(("action", "waits_for"), [("complete", "yard"), ("cancel", "demould")])
def test_only_a_completed_lift_moves_the_piece_on(tablet, wanted, action, waits_for):
    tablet.post(f"{ask(tablet, wanted).url.path}/{action}")
    lists = {stage: tablet.get("/tablet", params={"stage": stage}).text for stage in ("demould", "yard")}
    assert [stage for stage, text in lists.items() if f"tile-{wanted['element']}" in text] == [waits_for]


def test_quarantine_takes_a_reason_and_withdraws_the_devices_approval(tablet, scene, wanted):
    lift, serial = ask(tablet, wanted).url.path, wanted["devices"][0]
    address = f"/tablet/devices/{serial}?back={lift}"
    assert tablet.post(address, data={"seen": "", "reason": " "}).status_code == 422
    page = tablet.post(address, data={"seen": ["", "Cracked"], "reason": "By the eye"})
    assert "The approval is withdrawn" in page.text
    assert scene.get("devices", serial)["history"][-1]["note"] == "Cracked. By the eye"
    assert shown(tablet.get("/tablet", params={"code": serial})) == ["DO NOT USE"]


def test_only_the_demo_offers_labels_to_tap(app, tablet, wanted):
    assert wanted["devices"][0] not in rig(tablet, wanted).text
    app.state.settings = Settings(demo=True)
    assert wanted["devices"][0] in rig(tablet, wanted).text
