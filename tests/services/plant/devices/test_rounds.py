"""Rounds as the server takes them, repairs, adopted limits and reports. Today is 2026-06-01."""

import html
import json
import re
from datetime import timedelta

import pytest

from tests.support.documents import pdf_text
from tests.support.scenes import SOUND_LOOP, answer, unique

ROUND = "/devices/register/round"


class Round:
    def __init__(self, web):
        self.web = web
        self.pack = json.loads(html.unescape(re.search(r'id="pack">(.*?)</div>', web.get(ROUND).text)[1]))

    def send(self, serial, findings=SOUND_LOOP, judged="pass", status=200, **more):
        sent = {name: self.pack[name] for name in ("round", "inspector", "opened_at", "saw_up_to")}
        sent |= {"serial": serial, "findings": findings, "judged": judged, "reference": unique("r"), **more}
        return answer(
            self.web.post(ROUND, data={"inspection": json.dumps(sent)}, headers={"X-Live": "1"}), status
        )


@pytest.fixture
def fitter(web_as):
    return web_as("maintenance")


def inspect(scene, serial, status=201, **inspection):
    return scene.post(f"/devices/{serial}/inspections", inspection, status)


def plan(api, article, status=200, **chosen):
    return answer(api.put(f"/articles/{article}/plan", json=chosen), status)


def test_an_inspection_is_dated_when_it_was_made_and_stored_once(scene, clock, fitter):
    serial, round = scene.device(inspected_days_ago=None), Round(fitter)
    made = (scene.now + timedelta(minutes=5)).isoformat()
    clock.advance(hours=3)
    first, again = (round.send(serial, inspected_at=made, reference="one") for _ in range(2))
    assert first == again == {"verdict": "pass", "usable": True, "message": "Passed, and in service."}
    _, entry = scene.get("devices", serial)["history"]
    assert (entry["at"], entry["entered_at"]) == ("2026-06-01T06:05:00Z", "2026-06-01T09:00:00Z")


@pytest.mark.parametrize(("days", "dated"), [(-30, "06:00"), (30, "07:00")])
def test_a_tablets_wrong_clock_dates_nothing_outside_the_round(scene, clock, fitter, days, dated):
    serial, round = scene.device(inspected_days_ago=None), Round(fitter)
    clock.advance(hours=1)
    round.send(serial, inspected_at=(scene.now + timedelta(days=days)).isoformat())
    assert scene.get("devices", serial)["history"][-1]["at"] == f"2026-06-01T{dated}:00Z"


@pytest.mark.parametrize(
    ("action", "body", "stays"),
    [
        ("quarantine", {}, "quarantined"),
        ("missing", {}, "missing"),
        ("correct", {"thread": "M"}, "uninspected"),
    ],
)
def test_a_pass_answers_only_what_its_page_had_loaded(scene, clock, fitter, action, body, stays):
    known, unknown = scene.device(), scene.device()
    assert scene.api.post(f"/devices/{known}/{action}", json={"reason": "Before", **body}).is_success
    round = Round(fitter)
    assert scene.api.post(f"/devices/{unknown}/{action}", json={"reason": "After", **body}).is_success
    clock.advance(hours=1)
    receipts = [round.send(serial, inspected_at=scene.now.isoformat()) for serial in (known, unknown)]
    assert [receipt["usable"] for receipt in receipts] == [True, False]
    assert scene.get("devices", unknown)["status"] == stays


def test_the_ordinary_form_ends_no_quarantine_that_came_while_it_was_open(scene, clock, fitter):
    serial = scene.device("HOOK", capacity_kn=20)
    saw = re.search(r'name="saw_up_to" value="(\d+)"', fitter.get(f"/devices/{serial}/inspect").text)[1]
    scene.post(f"/devices/{serial}/quarantine", {"reason": "Dropped"})
    clock.advance(minutes=5)
    page = fitter.post(f"/devices/{serial}/inspect", data={"saw_up_to": saw, "no_defects": "true"})
    assert f"{serial} is still quarantined" in page.text


def test_the_server_judges_by_todays_limits_and_loses_no_bad_news(scene, api, fitter):
    def limits(**given):
        answer(api.put("/articles/HOOK/limits", json={"limits": given}))

    worn, unmeasured, failed, changed = (scene.device("HOOK", capacity_kn=20) for _ in range(4))
    limits(a={"label": "A", "at_least": 10}, old={"label": "Old", "at_least": 5})
    round = Round(fitter)
    limits(a={"label": "A", "at_least": 12}, b={"label": "B", "at_most": 3})
    scene.post(f"/devices/{changed}/correct", {"reason": "A loop", "article": "TLL18", "thread": "M"}, 200)
    receipts = [
        round.send(worn, {"a": 11, "old": 5, "defects": []}),
        round.send(unmeasured, {"a": 13, "old": 5, "defects": []}),
        round.send(failed, {"old": 4}, "discard"),
        round.send(changed, {"defects": ["light_rust"]}, "repair"),
    ]
    assert [receipt["verdict"] for receipt in receipts] == ["discard", None, "discard", "repair"]
    assert scene.get("devices", failed)["history"][-1]["note"] == "old: 4.0"
    assert scene.get("devices", changed)["status"] == "quarantined"


def test_the_page_carries_why_a_device_is_out_of_service(scene, fitter):
    dropped, rusty = scene.device(), scene.device("HOOK", capacity_kn=20)
    scene.post(f"/devices/{dropped}/quarantine", {"reason": "Dropped </div>"})
    inspect(scene, rusty, findings={"defects": ["light_rust"]})
    told = {device["serial"]: device["why"] for device in Round(fitter).pack["devices"]}
    assert told == {dropped: "Dropped </div>", rusty: "Light surface rust, with no pitting"}


def test_nobody_sends_anothers_inspection(scene, fitter):
    serial = scene.device(inspected_days_ago=None)
    Round(fitter).send(serial, inspector="somebody", status=409)
    assert scene.get("devices", serial)["status"] == "uninspected"


@pytest.mark.parametrize(
    ("article", "defects", "status"),
    [
        ("HOOK", ["light_rust"], "quarantined"),
        ("HOOK", ["tag_lost"], "quarantined"),
        ("HOOK", ["tag_lost", "crack"], "discarded"),
        ("HOOK", ["no_tag"], "discarded"),
        ("HOOK", ["corrosion"], "discarded"),
        ("WIRE-SLING", ["tag_lost"], "quarantined"),
        ("WIRE-SLING", ["light_rust"], None),
        ("TLL18", ["light_rust"], None),
        ("JL18", ["tag_lost"], None),
        ("TLL18", ["marking_differs"], "quarantined"),
    ],
)
def test_repairs_quarantine_but_never_where_a_source_discards(scene, article, defects, status):
    serial = scene.device(article, capacity_kn=None if "18" in article else 20)
    inspect(scene, serial, 201 if status else 422, findings={"defects": defects}, verdict="pass")
    assert scene.get("devices", serial)["status"] == (status or "in_service")


@pytest.mark.parametrize(
    ("article", "limit_set", "name", "passes", "discards"),
    [
        ("CHAIN-SLING", "chain-dguv", "stretch_pct", 4.9, 5),
        ("CHAIN-SLING", "chain-dguv", "link_loss_pct", 10, 10.1),
        ("WIRE-SLING", "wire-en-13414", "broken_in_6d", 5, 6),
        ("WIRE-SLING", "wire-en-13414", "broken_in_30d", 13, 14),
        ("WIRE-SLING", "wire-en-13414", "broken_side_by_side", 2, 3),
        ("WEBBING-SLING", "webbing-dguv", "cut_pct", 10, 10.1),
        ("HOOK", "hook-us", "throat_gain_mm", 5.9, 6),
        ("SHACKLE", "shackle", "pin_loss_pct", 10, 10.1),
    ],
)
def test_an_adopted_set_discards_where_its_source_does(
    scene, api, article, limit_set, name, passes, discards
):
    form = plan(api, article, limit_set=limit_set)["form"]
    sound = {measure["name"]: 0 for measure in form["measures"]} | {"defects": []}
    serial = scene.device(article, None, capacity_kn=20)
    verdicts = [
        inspect(scene, serial, findings=sound | {name: value})["verdict"] for value in (passes, discards)
    ]
    assert verdicts == ["pass", "discard"]


def test_a_set_for_another_type_is_refused(api):
    assert "choose from hook-us, hook-de" in plan(api, "HOOK", 422, limit_set="chain-dguv")["detail"]


def test_an_articles_shorter_interval_counts_at_once_and_for_it_alone(scene, api):
    loops, lifter = [scene.device(inspected_days_ago=100) for _ in range(2)], scene.device("JL18", 100)
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece(), devices=loops))
    assert plan(api, "TLL18", interval_months=3)["interval_months"] == 3
    statuses = {device["serial"]: device["status"] for device in scene.get("devices")["items"]}
    assert statuses == dict.fromkeys(loops, "overdue") | {lifter: "in_service"}
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"


def test_a_pass_ends_before_a_defect_could_become_a_danger(scene):
    serial, noted = scene.device(), {"findings": SOUND_LOOP, "remedy": "Renew the ferrule"}
    inspect(scene, serial, **noted, dangerous_by="2026-09-01")
    assert scene.get("devices", serial)["next_inspection"] == "2026-08-31"
    assert inspect(scene, serial, **noted, dangerous_by="2026-06-01")["verdict"] == "repair"


def test_a_report_holds_what_was_so_at_the_examination(scene, api, clock, fitter):
    examiner = {
        "user": "maintenance-1",
        "name": "The examiner",
        "qualifications": "Course 7",
        "employer": "Test house",
    }
    details = {"employer": "Precast Ltd, Road 1", "premises": "Quarry Lane 2", "examiners": [examiner]}
    answer(api.put("/register/report-details", json=details))
    loop, hook = scene.device(inspected_days_ago=30, made="2024"), scene.device("HOOK", None, capacity_kn=20)
    round = Round(fitter)
    round.send(loop, tests="Proof load", remedy="Renew the ferrule", dangerous_by="2026-09-01")
    round.send(hook, {"defects": ["light_rust"]}, "repair")
    entry = scene.get("devices", loop)["history"][-1]["id"]
    answer(api.put("/register/report-details", json=details | {"premises": "Elsewhere"}))
    scene.post(f"/devices/{loop}/correct", {"reason": "Misread", "article": "TLL16"}, 200)
    single = pdf_text(api.get(f"/devices/{loop}/inspections/{entry}/certificate.pdf"))
    whole = pdf_text(api.get(f"/register/rounds/{round.pack['round']}/report.pdf"))
    held = [
        "Precast Ltd, Road 1",
        "Quarry Lane 2",
        "The examiner",
        "Course 7",
        "Test house",
        "TLL18",
        "16 kN",
    ]
    held += ["2024", "2026-05-02", "interval of 12 months", "Proof load", "Renew the ferrule", "2026-08-31"]
    assert [text for text in [*held, "DO NOT USE"] if text not in single or text not in whole] == []
    assert all(text in whole for text in (hook, "REPAIR", "Light surface rust", "First examination"))
    assert [one["inspections"] for one in scene.get("register", "rounds")["items"]] == [2]
