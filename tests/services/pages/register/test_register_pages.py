"""The register's pages, as a browser without scripts uses them."""

import re

import pytest

from tests.support.documents import pdf_pages
from tests.support.pictures import picture
from tests.support.scenes import BEAM, SOUND_LOOP

MEASURED = {f"findings.{name}": "0" for name in SOUND_LOOP if name != "defects"}
SOUND = MEASURED | {"no_defects": "true"}


@pytest.fixture
def fitter(web_as):
    return web_as("maintenance")


@pytest.fixture
def status(scene):
    scene.device(serial="A", inspected_days_ago=None)
    return lambda: scene.get("devices", "A")["status"]


def words(response):
    return " ".join(re.sub(r"<[^>]*>", " ", response.text).split())


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        (SOUND, "Pass"),
        (SOUND | {"findings.outer_wear_pct": "7,0"}, "Pass"),
        (SOUND | {"findings.outer_wear_pct": "7,1"}, "Discard"),
        (SOUND | {"findings.broken_wires": "1", "findings.core_wear_pct": "6"}, "Discard"),
        (SOUND | {"findings.defects": "kink"}, "Discard"),
        (SOUND | {"stricter": "true"}, "Discard"),
        ({"findings.broken_wires": "3", "verdict": "pass"}, "Discard"),
        (MEASURED, "No verdict yet"),
        (SOUND | {"findings.core_wear_pct": " "}, "No verdict yet"),
        (SOUND | {"findings.core_wear_pct": "nan"}, "No verdict yet"),
        (SOUND | {"findings.core_wear_pct": "-1"}, "No verdict yet"),
        (SOUND | {"inspected_at": "2026-06-02T08:00"}, "No verdict yet"),
    ],
)
def test_the_verdict_shown_while_typing_is_the_one_that_is_recorded(fitter, status, typed, verdict):
    assert words(fitter.post("/devices/A/verdict", data=typed)).startswith(verdict)
    assert status() == "uninspected"
    fitter.post("/devices/A/inspect", data=typed | {"confirmed": "true"})
    assert (
        status() == {"Pass": "in_service", "Discard": "discarded", "No verdict yet": "uninspected"}[verdict]
    )


@pytest.mark.parametrize(
    ("action", "typed"), [("inspect", {"findings.broken_wires": "3"}), ("discard", {"reason": "Bent"})]
)
def test_nothing_is_discarded_until_that_is_confirmed(fitter, status, action, typed):
    refused = fitter.post(f"/devices/A/{action}", data=typed)
    assert (refused.status_code, status()) == (422, "uninspected")
    assert "Discard A for ever. This cannot be undone." in refused.text
    assert "Recall: 0 lifts" in fitter.post(f"/devices/A/{action}", data=typed | {"confirmed": "true"}).text


@pytest.mark.parametrize(
    ("contents", "cause"),
    [([picture(), b"%PDF-1.7"], "is not a whole JPEG"), ([picture()] * 7, "at most 6 photos")],
    ids=["type", "count"],
)
def test_an_inspection_with_a_bad_photo_is_not_stored_and_keeps_what_was_typed(
    fitter, status, contents, cause
):
    files = [("photos", ("photo.jpg", content, "image/jpeg")) for content in contents]
    refused = fitter.post("/devices/A/inspect", data=SOUND | {"findings.core_wear_pct": "1,5"}, files=files)
    assert (refused.status_code, status()) == (422 if len(contents) == 2 else 413, "uninspected")
    assert cause in refused.text
    assert 'value="1,5"' in refused.text


def test_a_pass_dated_before_a_quarantine_says_that_it_does_not_end_it(fitter, status):
    fitter.post("/devices/A/quarantine", data={"reason": "Dropped"})
    shown = fitter.post("/devices/A/inspect", data=SOUND | {"inspected_at": "2026-05-30T08:00"})
    assert "A is still quarantined" in shown.text
    assert status() == "quarantined"


def test_serials_are_numbered_on_from_the_first(fitter, scene):
    fitter.post("/devices/register/add", data={"article": "TLL30", "serials": "T-099", "count": "3"})
    assert [device["serial"] for device in scene.get("devices")["items"]] == ["T-099", "T-100", "T-101"]
    for serials in ("No number", "X-1\nX-2"):
        typed = {"article": "TLL30", "serials": serials, "count": "3"}
        assert fitter.post("/devices/register/add", data=typed).status_code == 422


def test_a_limit_entered_on_its_page_is_on_the_form_and_an_emptied_row_removes_it(fitter, scene):
    scene.device("HOOK", serial="H", capacity_kn=32)
    fitter.post(
        "/devices/register/limits/HOOK", data={"rows[1].label": "Throat [a.1]", "rows[1].at_most": "44,5"}
    )
    assert "Throat [a.1] (mm) Limit: at most 44.5 mm" in words(fitter.get("/devices/H/inspect"))
    typed = {"findings.throat_a_1_mm": "44,6"}
    assert words(fitter.post("/devices/H/verdict", data=typed)).startswith("Discard")
    fitter.post("/devices/register/limits/HOOK", data={"rows[0].label": "", "rows[0].at_most": ""})
    assert "no measured limits" in fitter.get("/devices/H/inspect").text


def test_articles_are_found_by_name_or_type(fitter):
    found = words(fitter.get("/devices/register/limits?q=link+lifter"))
    assert ("JL20" in found, "TLL18" in found) == (True, False)
    assert "TLL18" in words(fitter.get("/devices/register/limits?q=tll"))


def test_only_the_file_that_was_previewed_is_imported(fitter, scene):
    def send(serial, **typed):
        file = ("register.csv", f"serial,article\n{serial},TLL18\n".encode())
        return fitter.post("/devices/register/import", data=typed, files={"file": file}).text

    digest = re.search(r'name="previewed" value="(\w+)"', send("A"))[1]
    assert "1 to add" in send("B", previewed=digest)
    assert "Imported: 1 added" in send("A", previewed=digest)
    assert [device["serial"] for device in scene.get("devices")["items"]] == ["A"]


def test_anyone_may_quarantine_but_only_maintenance_may_do_more(web_as, status):
    viewer = web_as("viewer")
    assert "/inspect" not in viewer.get("/devices/A").text + viewer.get("/devices").text
    for action in ("inspect", "discard", "missing", "move"):
        assert viewer.post(f"/devices/A/{action}", data=SOUND).status_code == 403
    viewer.post("/devices/A/quarantine", data={"reason": "Dropped"})
    assert status() == "quarantined"


def test_a_serial_is_text_on_every_page_and_may_be_any_word(fitter, scene):
    scene.device(serial="<i>a/b</i>", inspected_days_ago=360), scene.device(serial="register")
    own = "/devices/%3Ci%3Ea%2Fb%3C%2Fi%3E"
    for path in ("/devices", "/devices/register/due", "/labels/devices", own, f"{own}/inspect"):
        page = fitter.get(path).text
        assert "&lt;i&gt;a/b&lt;/i&gt;" in page
        assert "<i>" not in page
    assert "Inspect register" in fitter.get("/devices/register/inspect").text


def test_labels_fill_sheets_of_21_from_the_first_free_sticker(fitter, scene):
    order = scene.order(BEAM | {"quantity": 21, "mark": "#x *1*"}, id="2026/114")
    pieces = [element["id"] for element in order["elements"]]
    sheets = pdf_pages(fitter.get("/labels/pieces?order=2026%2F114&format=pdf&start=3").content)
    assert [[piece for piece in pieces if piece in sheet] for sheet in sheets] == [pieces[:19], pieces[19:]]
    assert "Mark #x *1* Order 2026/114" in sheets[0]
    shown = words(fitter.get("/labels/pieces", params={"pour": scene.pour(*pieces[:2])}))
    assert [piece for piece in pieces if piece in shown] == pieces[:2]
    assert fitter.get("/labels/pieces").status_code == 422


def test_a_discarded_device_gets_no_label(fitter, scene):
    kept, gone = scene.device(serial="KEPT"), scene.device(serial="GONE")
    scene.post(f"/devices/{gone}/discard", {"reason": "Kinked"})
    assert pdf_pages(fitter.get("/labels/devices?format=pdf").content) == [
        f"{kept} TLL18 Rd thread Rating 16 kN"
    ]
