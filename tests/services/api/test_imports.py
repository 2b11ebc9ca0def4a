import pytest
from sqlmodel import delete, select

from services.plant.core.jobs import MOST_FAILURES
from services.plant.orders import import_files, importing
from services.store.tables.imports import ImportContent, ImportPart
from tests.services.formats.files import zipped
from tests.support.jobs import run_due_jobs
from tests.support.processes import eventually
from tests.support.scenes import Scene, answer, unique

HEADER = "Mark;Type;Qty;Concrete;Length (m);Width (mm);Thickness (mm)\n"
SHEET = HEADER + "S-1;slab;2;C30/37;5,0;2000;200\n"
LONG = ";;;;;;\n" * 20_000
"""Empty rows, enough to have a worker read the file."""


def upload(api, content, name="PO-7.csv", headers=None, **fields):
    return api.post("/imports", files={"file": (name, content)}, data=fields, headers=headers)


def test_a_small_file_is_stored_at_once_and_its_name_is_recorded(api, scene):
    done = answer(upload(api, SHEET), 202)
    assert (done["status"], done["order"]["id"], done["order"]["pieces"]) == ("stored", "PO-7", 2)
    assert len(scene.get("orders", "PO-7")["elements"]) == 2
    assert [event["data"]["file"] for event in scene.events("order.imported")] == ["PO-7.csv"]


def test_a_small_file_with_faults_is_refused_at_once_and_stores_nothing(api, scene):
    problem = answer(upload(api, SHEET + "S-2;slab;x;C30/37;5000;2000;200\n"), 422)
    assert [error["field"] for error in problem["errors"]] == [
        "row 3, column 'Qty'",
        "row 3, column 'Length (m)'",
    ]
    assert scene.get("orders")["items"] == []


@pytest.mark.parametrize("padding", ["", LONG], ids=["small", "long"])
def test_a_preview_stores_no_order_until_it_is_confirmed(api, plant, scene, padding):
    path = f"/imports/{answer(upload(api, SHEET + padding, preview='true'), 202)['id']}"
    run_due_jobs(plant)
    assert answer(api.get(path))["status"] == "preview"
    assert answer(api.get(f"{path}/order"))["lines"][0]["length_mm"] == 5000
    assert scene.get("orders")["items"] == []
    assert [answer(api.post(f"{path}/confirm"))["status"] for _ in range(2)] == ["stored", "stored"]
    assert len(scene.events("order.imported")) == 1


def test_a_long_files_faults_are_polled_and_it_cannot_be_confirmed(api, plant):
    started = answer(upload(api, SHEET + LONG + "S-2;slab;1;C31;5;2000;200\n"), 202)
    path = f"/imports/{started['id']}"
    assert (started["status"], api.post(f"{path}/confirm").status_code) == ("reading", 409)
    run_due_jobs(plant)
    done = answer(api.get(path))
    assert (done["status"], done["errors"][0]["field"]) == ("refused", "row 20003, column 'Concrete'")
    assert api.post(f"{path}/confirm").status_code == 409


def test_a_large_file_is_kept_in_small_parts_until_it_is_read(api, plant, clock, monkeypatch):
    monkeypatch.setattr(import_files, "PART_BYTES", 100)
    path = f"/imports/{answer(upload(api, SHEET + LONG), 202)['id']}"

    def parts(kind):
        with plant.reading() as tx:
            return [len(part.data) for part in tx.db.exec(select(ImportPart).filter_by(kind=kind))]

    assert len(parts("file")) > 2
    assert max(parts("file")) == 100
    run_due_jobs(plant)
    assert (parts("file"), answer(api.get(f"{path}/order"))["lines"][0]["mark"]) == ([], "S-1")
    clock.advance(days=8)
    importing.forget_old_imports(plant)
    assert (parts("order"), api.get(path).status_code) == ([], 404)


def test_a_preview_that_the_first_release_left_can_be_confirmed(api, plant):
    started = answer(upload(api, SHEET, preview="true"), 202)
    whole = api.get(f"/imports/{started['id']}/order").content
    with plant.transaction() as tx:
        tx.db.exec(delete(ImportPart))
        tx.db.add(ImportContent(import_id=started["id"], data=whole))
    assert answer(api.post(f"/imports/{started['id']}/confirm"))["status"] == "stored"


def test_progress_can_be_polled_while_the_worker_reads(api, plant, monkeypatch):
    path, seen = f"/imports/{answer(upload(api, SHEET + LONG), 202)['id']}", []

    def slowly(data, name, options, progress):
        progress(3, 8)
        seen.append(answer(api.get(path)))
        raise MemoryError

    monkeypatch.setattr(importing, "read_order", slowly)
    run_due_jobs(plant)
    assert (seen[0]["status"], seen[0]["done"], seen[0]["total"]) == ("reading", 3, 8)


def test_a_file_that_fails_the_worker_again_and_again_is_refused(api, plant, clock, monkeypatch):
    path = f"/imports/{answer(upload(api, SHEET + LONG), 202)['id']}"
    monkeypatch.setattr(importing, "read_order", None)
    for _ in range(MOST_FAILURES + 1):
        run_due_jobs(plant)
        clock.advance(minutes=10)
    assert answer(api.get(path))["status"] == "refused"


def test_a_changed_file_needs_a_higher_revision_and_an_older_one_is_told_so(api, plant):
    changed = SHEET.replace(";2;", ";3;")
    answer(upload(api, SHEET, revision="2"), 202)
    assert [upload(api, changed, revision=revision).status_code for revision in "123"] == [409, 409, 202]
    late = answer(upload(api, SHEET + LONG, revision="3"), 202)
    run_due_jobs(plant)
    assert answer(api.get(f"/imports/{late['id']}"))["errors"][0]["field"] == "revision"


def test_options_come_in_the_form_and_none_goes_unheeded(api):
    noted = HEADER.replace("\n", ";Note;Bed\n") + "S-1;slab;2;C30/37;5;2000;200;x;4\n"
    assert answer(upload(api, noted, ignore=["note", "bed"], id="A/1"), 202)["order"]["id"] == "A/1"
    assert answer(upload(api, SHEET, previw="true"), 422)["errors"][0]["field"] == "previw"
    in_query = api.post("/imports?preview=true", files={"file": ("a.csv", SHEET)})
    assert answer(in_query, 422)["errors"][0]["field"] == "preview"
    assert answer(api.post("/imports", content=SHEET), 422)["errors"][0]["field"] == "file"


def test_an_upload_sent_again_with_its_key_is_one_import(api):
    first, again = (answer(upload(api, SHEET, headers={"Idempotency-Key": "k"}), 202) for _ in range(2))
    assert first["id"] == again["id"]


def test_an_import_is_forgotten_after_a_week_and_its_order_is_not(api, plant, clock):
    path = f"/imports/{answer(upload(api, SHEET), 202)['id']}"
    statuses = []
    for days in (6, 2):
        clock.advance(days=days)
        importing.forget_old_imports(plant)
        statuses.append(api.get(path).status_code)
    assert (statuses, api.get("/orders/PO-7").status_code) == ([200, 404], 200)


def designed_from(stack, content, name):
    scene = Scene(stack.api("scheduler"))
    started = answer(upload(scene.api, content, name), 202)
    done = eventually(lambda: (now := scene.get("imports", started["id"]))["status"] != "reading" and now)
    assert (started["status"], done["status"]) == ("reading", "stored"), done["errors"]
    order = eventually(
        lambda: (now := scene.get("orders", done["order"]["id"]))["status"] != "pending" and now
    )
    return {design["mark"]: (design["status"], design["weight_kn"]) for design in order["lines"]}


def test_the_real_worker_reads_and_designs_a_long_spreadsheet(stack):
    designs = designed_from(stack, (SHEET + LONG).encode("utf-16"), f"{unique('sheet')}.csv")
    assert designs == {"S-1": ("designed", 50)}


def test_the_real_worker_reads_an_ifczip_and_asks_about_its_stair(stack):
    model = pytest.importorskip(
        "tests.services.formats.ifc_models", reason="needs the extra 'ifc'"
    ).IfcModel()
    model.box("IfcSlab", "S", (4000, 2000, 200))
    model.box("IfcStairFlight", "T", (2000, 1000, 200))
    designs = designed_from(stack, zipped({"a.ifc": model.saved()}), f"{unique('model')}.ifczip")
    assert designs == {"S": ("designed", 40), "T": ("needs_input", 10)}
