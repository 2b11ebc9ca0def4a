"""Mistakes in the register, as the fitter meets them on the pages."""

import re

import pytest


@pytest.fixture
def fitter(web_as):
    return web_as("maintenance")


def shown(page):
    return re.search(r'name="shown" value="(\w+)"', page.text)[1]


def test_a_correction_is_shown_with_its_lifts_and_only_what_was_shown_is_saved(scene, fitter):
    request = scene.lift_request(scene.strong_piece())
    lift = scene.post("/lifts", request)["id"]
    scene.post(f"/lifts/{lift}/complete", status=200)
    address = f"/devices/{request['devices'][0]}"
    typed = {"article": "TLL16", "thread": "Rd", "maker": "", "reason": "Misread"}
    first = fitter.post(f"{address}/correct", data=typed)
    assert all(text in first.text for text in ("article from TLL18 to TLL16", lift, "will be held"))
    second = fitter.post(f"{address}/correct", data=typed | {"article": "TLL14", "shown": shown(first)})
    assert scene.get(*address.split("/")[1:])["article"] == "TLL18"
    saved = fitter.post(f"{address}/correct", data=typed | {"article": "TLL14", "shown": shown(second)})
    assert all(text in saved.text for text in ("now held for an engineer: 1", "Article from TLL18 to TLL14"))


def test_a_pass_is_voided_from_the_history(scene, fitter):
    serial = scene.device()
    address = re.search(r'href="([^"]+/void)"', fitter.get(f"/devices/{serial}").text)[1]
    would = fitter.post(address, data={"reason": "It was the other loop"})
    assert scene.get("devices", serial)["status"] == "in_service"
    saved = fitter.post(address, data={"reason": "It was the other loop", "shown": shown(would)})
    assert "(void)" in saved.text
    assert scene.get("devices", serial)["status"] == "uninspected"


def test_a_load_that_looks_like_kilograms_is_asked_about_before_it_is_saved(scene, fitter):
    typed = {"article": "HOOK", "serials": "H-1", "capacity_kn": "2000"}
    asked = fitter.post("/devices/register/add", data=typed)
    assert (asked.status_code, "the working load is 20 kN" in asked.text) == (422, True)
    fitter.post("/devices/register/add", data=typed | {"capacity_confirmed": "true"})
    assert scene.get("devices", "H-1").items() >= {"capacity_kn": 2000, "doubts": []}.items()


def test_limits_are_adopted_and_report_details_entered(scene, fitter):
    page = fitter.post(
        "/devices/register/limits/HOOK/plan", data={"limit_set": "hook-de", "interval_months": "6"}
    )
    assert all(text in page.text for text in ("6 months", "Throat wider"))
    typed = {"premises": "Quarry Lane 2", "examiners[0].user": "maintenance-1", "examiners[1].user": ""}
    assert "Examiner 1" in fitter.post("/devices/register/rounds", data=typed).text
    assert scene.get("register", "report-details")["premises"] == "Quarry Lane 2"


def test_the_form_says_why_a_device_is_quarantined_whoever_did_it(scene, fitter):
    dropped, rusty = (scene.device("HOOK", capacity_kn=20) for _ in range(2))
    scene.post(f"/devices/{dropped}/quarantine", {"reason": "Fell off the crane"})
    assert "Fell off the crane" in fitter.get(f"/devices/{dropped}/inspect").text
    saved = fitter.post(f"/devices/{rusty}/inspect", data={"findings.defects": "light_rust"})
    assert "Quarantined for repair. Take it away" in saved.text
    assert re.search(r"Quarantined by .*?Light surface rust", fitter.get(f"/devices/{rusty}/inspect").text)
