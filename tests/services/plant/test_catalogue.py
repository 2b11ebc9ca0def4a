import pytest

from services.plant.orders import designer
from tests.support.documents import load_catalogue, pdf_text
from tests.support.scenes import BEAM, answer, codes

CHEAP_SRA = "article,price,stock\nSRA20x360,1.50,4\n"
WIDER_EDGE = "article,use,cube_mpa,edge_mm\nTF18x150,wall,15,600\n"
OWN_HOOK = "article,device_kind,fits,axial_kn\nBig hook,hook,loop,80\n"


def test_a_design_keeps_the_version_that_it_used(scene, api):
    before = scene.order()
    assert load_catalogue(api, CHEAP_SRA)["version"] == 1
    (new,), (old,) = scene.order()["lines"], scene.get("orders", before["id"])["lines"]
    assert (new["catalogue_version"], new["anchor"]["article"]) == (1, "SRA20x360")
    assert (old["catalogue_version"], old) == (0, before["lines"][0])
    assert "Catalogue built in" in pdf_text(api.get(f"/orders/{before['id']}/sheets.pdf"))


def test_a_new_file_replaces_the_rows_and_the_old_version_can_still_be_read(scene, api):
    load_catalogue(api, CHEAP_SRA)
    load_catalogue(api, OWN_HOOK)
    assert [row["article"] for row in scene.get("catalogue")["rows"]] == ["Big hook"]
    assert scene.get("catalogue", version=1)["rows"] == [{"article": "SRA20x360", "price": 1.5, "stock": 4}]
    assert [one["version"] for one in scene.get("catalogue", "versions")["items"]] == [2, 1]
    assert [event["data"]["version"] for event in scene.events("catalogue.changed")] == [1, 2]
    assert api.get("/catalogue?version=3").status_code == 404


def test_loading_the_download_back_makes_no_new_version(api):
    assert load_catalogue(api, api.get("/catalogue?format=csv").content)["version"] == 0
    load_catalogue(api, CHEAP_SRA)
    assert load_catalogue(api, api.get("/catalogue?format=xlsx").content)["version"] == 1
    assert load_catalogue(api, api.get("/catalogue?format=xlsx&version=0").content)["version"] == 2


def test_a_file_with_a_fault_stores_nothing(scene, api):
    problem = load_catalogue(api, CHEAP_SRA + "SRA18x305,-1,\n", 422)
    assert [error["field"] for error in problem["errors"]] == ["row 3, column 'price'"]
    assert scene.get("catalogue")["version"] == 0


def test_lowering_a_devices_rating_withdraws_an_open_lift(scene, api):
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece()))
    load_catalogue(api, "article,axial_kn\nTLL18,10\n")
    assert [event["subject"] for event in scene.events("lift.withdrawn")] == [lift["id"]]


@pytest.mark.parametrize(
    ("figures", "held"),
    [("edge_mm\nTF18x150,wall,15,260", False), ("edge_mm\nTF18x150,wall,15,600", True),
     ("axial_kn,angled_kn,lateral_kn\nTF18x150,wall,15,12,12,6", True)],
)  # fmt: skip
def test_a_piece_is_held_when_its_anchors_new_figures_do_not_support_its_design(scene, api, figures, held):
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece()))
    scene.pieces(BEAM | {"pinned_anchor": {"article": "SRA18x305"}})
    load_catalogue(api, f"article,use,cube_mpa,{figures}\n")
    holds = [(hold["element"], hold["cause"]) for hold in scene.get("holds")["items"]]
    assert holds == [(lift["element"], "catalogue")] * held
    assert scene.get("lifts", lift["id"])["status"] == ("withdrawn" if held else "approved")


def test_an_article_that_devices_are_registered_as_cannot_be_dropped(scene, api):
    load_catalogue(api, OWN_HOOK)
    scene.device("Big hook")
    assert "leaves out Big hook" in load_catalogue(api, CHEAP_SRA, 409)["detail"]
    assert scene.get("catalogue")["version"] == 1


def test_figures_that_the_plant_supplies_give_a_waiting_line_its_design(scene, api):
    order = scene.order(BEAM | {"systems": ["deha-hd"]})
    assert (order["status"], order["lines"][0]["status"]) == ("attention", "needs_input")
    load_catalogue(
        api,
        "article,use,cube_mpa,length_mm,thickness_mm,edge_mm,spacing_mm\nHD Rd24,wall,25,360,140,300,600\n",
    )
    design = answer(api.post(f"/orders/{order['id']}/lines/FB-1/design", json={}))
    assert (design["anchor"]["article"], design["stages"]["demould"]["required_cube_mpa"]) == ("HD Rd24", 25)
    assert scene.get("orders", order["id"])["status"] == "designed"


def test_a_design_made_while_the_catalogue_changes_is_made_again(scene, api, monkeypatch):
    design_line = designer.design_line_as_accepted

    def overtaken(*arguments):
        monkeypatch.undo()
        load_catalogue(api, WIDER_EDGE)
        return design_line(*arguments)

    monkeypatch.setattr(designer, "design_line_as_accepted", overtaken)
    (line,) = scene.order()["lines"]
    assert line["catalogue_version"] == 1
    assert (line["anchor"]["article"], line["anchor"]["positions_mm"][0][0]) == ("TF18x150", 600)


@pytest.fixture
def erected(scene):
    """The request for another lift on site of a piece that has been through its last stage."""
    request = scene.lift_request(scene.strong_piece())
    for stage in ("demould", "site"):
        scene.post(f"/lifts/{scene.post('/lifts', request | {'stage': stage})['id']}/complete", status=200)
    return request | {"stage": "site"}


def test_a_finished_piece_is_checked_against_a_newer_catalogue_when_it_is_to_be_lifted_again(
    scene, api, erected
):
    load_catalogue(api, WIDER_EDGE)
    assert scene.get("holds")["items"] == []
    assert scene.refusal(erected) == ["on_hold"]
    scene.post("/holds/1/end", {"reason": "Checked by hand"}, 200)
    scene.post("/lifts", erected)


def test_a_newer_catalogue_withdraws_the_approval_of_a_finished_piece_only_if_it_fails(scene, api, erected):
    load_catalogue(api, CHEAP_SRA)
    lift = scene.post("/lifts", erected)
    load_catalogue(api, WIDER_EDGE)
    assert scene.get("lifts", lift["id"])["status"] == "withdrawn"


def test_a_finished_piece_shows_as_ready_only_while_its_lift_would_be_approved(scene, api, erected):
    def site():
        return scene.get("elements", erected["element"])["gate"]["site"]

    load_catalogue(api, CHEAP_SRA)
    assert site()["ready"]
    load_catalogue(api, WIDER_EDGE)
    assert (site()["ready"], codes(site()["reasons"])) == (False, ["on_hold"])
    assert "version 2 of the catalogue" in site()["reasons"][0]["message"]
    load_catalogue(api, CHEAP_SRA)
    assert site()["ready"]
    load_catalogue(api, WIDER_EDGE)
    assert scene.refusal(erected) == codes(site()["reasons"]) == ["on_hold"]
    scene.post("/holds/1/end", {"reason": "Checked by hand"}, 200)
    assert site()["ready"]


def test_a_finished_piece_is_not_announced_as_ready_on_an_outdated_design(scene, api, erected):
    hold = scene.post("/holds", {"element": erected["element"], "reason": "Chipped"})
    load_catalogue(api, WIDER_EDGE)
    announced = scene.events("element.ready")
    scene.post(f"/holds/{hold['id']}/end", {"reason": "Repaired"}, 200)
    assert scene.events("element.ready") == announced
