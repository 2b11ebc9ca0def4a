"""Importing and exporting the register. Today is 2026-06-01."""

import io

import openpyxl
import pytest

from tests.support.scenes import answer


def upload(api, file, **options):
    return api.post("/register/import", files={"file": file}, data=options)


def send(api, *lines, status=200, **options):
    return answer(upload(api, "\n".join(lines).encode(), **options), status)


def faults(api, *lines):
    return {error["field"]: error["message"] for error in send(api, *lines, status=422)["errors"]}


def register(scene):
    return {device.pop("serial"): device for device in scene.get("devices")["items"]}


def test_a_spreadsheet_imports_as_its_keeper_wrote_it(api, scene):
    send(
        api,
        "Serial no;Type;Thread;Location;WLL (t);Last inspection;Result;Status",
        "0017;tll 18;m;Hall 1;;14.05.2026;OK;",
        "H-1;Hook;;;3,2;20.06.2025;;In use",
        "H-2;HOOK;;;3,2;14.05.2026;Failed;",
        "J-1;JL30;Rd;;;;;Lost",
        "J-2;JL30;Rd;;;14.05.2024;Pass;",
        "J-3;JL30;Rd;;;;;",
    )
    devices = register(scene)
    statuses = ["in_service", "due_soon", "discarded", "missing", "overdue", "uninspected"]
    assert [device["status"] for device in devices.values()] == statuses
    assert (
        devices["0017"].items()
        >= {"article": "TLL18", "thread": "M", "next_inspection": "2027-05-14"}.items()
    )
    assert devices["H-1"]["capacity_kn"] == 32


def test_the_history_says_that_a_pass_was_imported_and_by_whom(api_as, scene):
    send(api_as("maintenance"), "serial,article,last passed,inspector", "A,TLL18,2026-05-14,Test house")
    passed = scene.get("devices", "A")["history"][-1]
    told = {
        "verdict": "pass",
        "imported": True,
        "entered_by": "maintenance",
        "inspector": "Test house",
        "findings": None,
    }
    assert passed.items() >= told.items()
    assert scene.api.get(f"/devices/A/inspections/{passed['id']}/certificate.pdf").status_code == 409


def test_a_preview_says_what_the_import_does_and_stores_nothing(api, scene):
    scene.device(serial="A")
    before = register(scene)
    lines = ("serial,article,place,status", "A,TLL18,Yard,quarantined", "B,TLL18,,")
    preview = send(api, *lines, preview=True)
    assert register(scene) == before
    assert [(row["action"], row["changes"], row["warnings"]) for row in preview["rows"]] == [
        ("changed", ["moved to Yard", "quarantined"], []),
        ("added", [], ["No thread is given, so it is taken as Rd"]),
    ]
    assert send(api, *lines) == preview | {"stored": True}
    assert (register(scene)["A"]["place"], send(api, *lines)["unchanged"]) == ("Yard", 2)


def test_every_fault_is_told_at_once_and_no_row_is_stored(api, scene):
    scene.device(serial="K", inspected_days_ago=None)
    found = faults(
        api,
        "serial,article,thread,status,last passed",
        "A,TLL18,Rd,,2026-05-14",
        "a,TLL18,Rd,,",
        "B,TLL19,Rd,,",
        "C,HOOK,,,",
        "D,TLL18,UNC,,",
        "E,TLL18,Rd,in service,",
        "F,TLL18,Rd,,2026-06-02",
        "G,TLL18,Rd,fine,",
        "K,TLL18,M,,",
        ",TLL18,Rd,,",
    )
    columns = ["serial", "article", "capacity_kn", "thread", "status", "", "status", "thread", "serial"]
    assert list(found) == [f"row {row}" + (key and f", column '{key}'") for row, key in enumerate(columns, 3)]
    assert list(register(scene)) == ["K"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("status", "in service"),
        ("status,next inspection", "in service,2027-01-01"),
        ("last inspection", "2026-05-14"),
        ("last inspection,result", "2026-05-14,"),
        ("last inspection,result,status", "2026-05-14,fail,in service"),
        ("last passed,status", "2025-11-01,overdue"),
        ("last passed,next due", "2025-11-01,2026-05-01"),
    ],
)
def test_nothing_but_a_dated_pass_that_the_file_does_not_contradict_puts_a_device_in_service(
    api, heading, cells
):
    assert len(faults(api, f"serial,article,{heading}", f"A,TLL18,{cells}")) == 1


@pytest.mark.parametrize("action", ["quarantine", "missing", "discard"])
def test_an_import_brings_no_device_back_under_any_spelling(api, scene, clock, action):
    heading = "serial,article,status,last passed"
    send(api, heading, "TLL 1,TLL18,,2026-05-14")
    scene.post(f"/devices/TLL 1/{action}", {"reason": "Dropped"})
    before = register(scene)
    clock.advance(days=3)
    for row in ("tll1,TLL18,in service,2026-05-14", "ＴＬＬ 1,TLL18,,2026-06-03"):
        assert "'TLL 1' is" in faults(api, heading, row)["row 2"]
    assert send(api, heading, "TLL 1,TLL18,uninspected,")["unchanged"] == 1
    assert register(scene) == before


def test_a_device_inspected_on_the_form_is_not_renewed_by_a_date_in_a_file(api, scene):
    scene.device(serial="A", inspected_days_ago=400)
    assert "on its form" in faults(api, "serial,article,last passed", "A,TLL18,2026-05-14")["row 2"]


def test_an_imported_quarantine_withdraws_an_open_approval(api, scene):
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece()))
    send(api, "serial,article,status", f"{lift['request']['devices'][0]},TLL18,quarantined")
    assert len(scene.events("lift.withdrawn")) == 1


@pytest.fixture
def varied(scene):
    scene.device(serial="=SUM(A1)", thread="M", place="+Hall; 2")
    scene.device("HOOK", serial="007", capacity_kn=31.125, pin_mm=25.5, inspected_days_ago=400)
    scene.device("JL30", serial="Лк-1", inspected_days_ago=None)
    for action in ("quarantine", "missing", "discard"):
        scene.post(f"/devices/{scene.device()}/{action}", {"reason": "Two\nlines"})


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_imports_back_unchanged_and_rebuilds_the_register_elsewhere(
    api, scene, plant, varied, kind
):
    before, file = register(scene), api.get("/register/export", params={"format": kind}).content
    assert answer(upload(api, file))["unchanged"] == 6
    with plant.transaction() as tx:
        for table in ("device_entries", "devices"):
            tx.db.connection().exec_driver_sql(f"DELETE FROM {table}")
    assert answer(upload(api, file))["added"] == 6
    assert register(scene) == before


def test_an_exported_serial_stays_text(api, varied):
    file = api.get("/register/export", params={"format": "xlsx", "q": "sum"}).content
    (cell,) = openpyxl.load_workbook(io.BytesIO(file)).active["A"][1:]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")


def test_a_file_past_the_limit_is_refused(api):
    assert upload(api, b"x" * 5_000_001).status_code == 413


def test_a_preview_asked_for_in_the_query_is_refused_and_stores_nothing(api, scene):
    sent = api.post("/register/import?preview=true", files={"file": b"serial,article\nA,TLL18"})
    assert answer(sent, 422)["errors"][0]["field"] == "preview"
    assert scene.get("devices")["items"] == []
