"""PXML and Unitechnik, by each way in."""

import json

from tests.services.formats.cad_files import pxml, unitechnik
from tests.services.pages.board.reading import Shown
from tests.support.jobs import run_due_jobs
from tests.support.scenes import answer
from tests.support.stack import liftgate

FILES = [("file", ("a.pxml", pxml())), ("file", ("B", unitechnik(mark="B")))]
STRONG, WEAK = "TF36x335", "SA-B 14 kN-160"


def designs(api, plant, scene, order, **options):
    answer(api.post("/imports", files=FILES, data={"id": order, **options}), 202)
    run_due_jobs(plant)
    return scene.get("orders", order)["lines"]


def test_drawn_loops_are_checked_once_the_plant_has_mapped_their_name(api, api_as, plant, scene):
    assert [line["status"] for line in designs(api, plant, scene, "ours")] == ["designed"] * 2
    names = {"loops": [{"name": "ПЕТЛЯ 12", "article": WEAK}]}
    assert api_as("scheduler").put("/settings/loops", json=names).status_code == 403
    answer(api.put("/settings/loops", json=names))
    assert [line["status"] for line in designs(api, plant, scene, "weak")] == ["no_fit"] * 2
    anchor = designs(api, plant, scene, "strong", loop=f"Петля 12={STRONG}")[0]["anchor"]
    assert (anchor["article"], anchor["positions_mm"]) == (STRONG, [[800, 2480], [3200, 2480]])


def test_a_name_is_mapped_once_and_to_an_anchor_of_the_catalogue(api):
    names = {"loops": [{"name": "L", "article": "nothing"}, {"name": "l", "article": WEAK}]}
    problem = answer(api.put("/settings/loops", json=names), 422)
    assert [error["field"] for error in problem["errors"]] == ["loops[0].article", "loops[1].name"]


def test_the_pages_list_the_drawn_names_and_learn_one(web):
    assert "not known as loops: Петля 12 (4)" in Shown(web.post("/upload-order", files=FILES)).text()
    Shown(web.post("/settings/loops", data={"loops[0].name": "Петля 12", "loops[0].article": STRONG}))
    assert Shown(web.post("/upload-order", files=FILES)).text().count(f"anchor {STRONG}") == 2
    Shown(web.post("/settings/loops", data={"loops[0].name": "", "loops[0].article": ""}))
    assert STRONG not in Shown(web.post("/upload-order", files=FILES)).text()


def test_the_command_line_takes_several_files_and_a_loop(tmp_path):
    for _, (name, data) in FILES:
        (tmp_path / name).write_bytes(data)
    run = liftgate("design", tmp_path / "a.pxml", tmp_path / "B", "--loop", f"Петля 12={STRONG}", "--json")
    order = json.loads(run.stdout)
    assert (order["id"], [line["anchor"]["article"] for line in order["lines"]]) == ("PO-9", [STRONG] * 2)
