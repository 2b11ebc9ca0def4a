import pytest

from domain.design.designer import design_line
from tests.domain.design.cases import EVERYDAY, FAULTS, case
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM

GIVEN = {
    "reference": "Drawing 114 <C>",
    "points": 4,
    "devices": ["hook"],
    "cube_mpa": {"demould": 25, "yard": 25},
}
PLATE = EVERYDAY["F1-filigree-50"] | {"mark": "F", "given_design": GIVEN}


def given(line=PLATE, **changes):
    return line | {"given_design": GIVEN | changes}


def accept(scene, order, status=200, mark="F", revision=None):
    return scene.post(
        f"/orders/{order['id']}/lines/{mark}/accept", {"revision": revision or order["revision"]}, status
    )


def design_of(scene, order):
    return scene.get("elements", order["elements"][0]["id"])["design"]


def request(scene, piece, stage="demould", kn=200):
    count = scene.get("elements", piece)["design"]["stages"][stage]["device_count"]
    return scene.lift_request(
        piece,
        stage,
        devices=[scene.device("HOOK", capacity_kn=kn, capacity_confirmed=True) for _ in range(count)],
    )


def cast(scene, order, cube_mpa=40):
    piece = order["elements"][0]["id"]
    scene.test(scene.pour(piece), cube_mpa)
    # The pour is dated before the acceptance, so its word on the anchors does not count.
    scene.post(f"/elements/{piece}/confirm-anchors", status=200)
    return piece


def test_a_given_design_waits_for_an_engineer_and_then_gates_the_piece(scene, api_as, web):
    order = scene.order(PLATE)
    reasons = order["lines"][0]["reasons"]
    assert (order["lines"][0]["status"], reasons[0]) == (
        "needs_input",
        "Liftgate's own design of this line fails.",
    )
    path = f"/orders/{order['id']}/lines/F/accept"
    assert api_as("operator").post(path, json={"revision": 1}).status_code == 403
    accept(scene, order, 409, revision=2)

    stages = accept(scene, order)["stages"]
    # Four points on plain slings count as two: (G + Fadh)·z/2, with G = 18 and Fadh = 14.4.
    assert stages["demould"]["load_kn"] == pytest.approx(32.4 / 3**0.5, abs=0.01)
    assert (list(stages), scene.get("orders", order["id"])["status"]) == (["demould", "yard"], "designed")
    piece = cast(scene, order)
    good = request(scene, piece)
    assert "device_mismatch" in scene.refusal(request(scene, piece, kn=18))
    assert "device_mismatch" in scene.refusal(
        good | {"devices": [scene.device("SHACKLE", capacity_kn=99), *good["devices"][1:]]}
    )
    assert "no_design" in scene.refusal(good | {"stage": "site"})
    assert "Liftgate did not check its anchors" in web.get(f"/pieces/{piece}/sheet").text
    scene.post("/lifts", good)
    assert scene.get("orders", order["id"], "parts")["parts"][0]["kind"] == "device"


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"quantity": 3, "bed": "B2"}, "designed"),
        ({"thickness_mm": 60}, "needs_input"),
        ({"sling_angle_deg": 45}, "needs_input"),
        ({"given_design": GIVEN | {"reference": "Drawing 114 D"}}, "needs_input"),
    ],
)
def test_an_acceptance_lasts_while_the_piece_and_its_design_stay_the_same(scene, change, status):
    order = scene.order(PLATE | {"quantity": 2})
    accept(scene, order)
    cast(scene, order)
    revised = scene.order(PLATE | {"quantity": 2} | change, id=order["id"], revision=2)
    assert (revised["lines"][0]["status"], design_of(scene, revised)["status"]) == (status, status)


def test_a_given_design_never_lowers_what_a_cast_piece_needs_and_ends_no_hold(scene):
    order = scene.order(PLATE)
    before = accept(scene, order)["stages"]["demould"]
    piece = cast(scene, order)
    revised = scene.order(given(PLATE | {"thickness_mm": 40}, cube_mpa=16), id=order["id"], revision=2)
    assert accept(scene, revised)["stages"]["demould"]["required_cube_mpa"] == 16
    after = design_of(scene, revised)["stages"]
    assert (after["demould"]["load_kn"], after["site"]["required_cube_mpa"]) == (before["load_kn"], 25)
    assert {"on_hold", "anchors_unconfirmed"} <= set(scene.refusal(request(scene, piece)))


def test_a_cast_piece_keeps_anchors_that_pass_and_takes_only_a_higher_strength(scene):
    order = scene.order(BEAM)
    cast(scene, order)
    revised = scene.order(
        given(BEAM, points=2, cube_mpa={"demould": 10, "yard": 20}), id=order["id"], revision=2
    )
    accept(scene, revised, mark=BEAM["mark"])
    design = design_of(scene, revised)
    assert design["anchor"]["system"] == "jenka"
    assert [needs["required_cube_mpa"] for needs in design["stages"].values()] == [15, 20, 20]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (given(devices=["HOK"]), "not in the catalogue"),
        (given(devices=["TLL12"]), "No device of the given design is rated"),
        (given(cube_mpa=45), "never reaches"),
        (given(PLATE | {"type": "hollow_core"}), "Give weight_kn"),
        (given(EVERYDAY["W2-150-plain-flat"] | {"mark": "F"}, devices=["TLL42"]), "sideways"),
        (BEAM | {"mark": "F"}, "has no given design"),
    ],
)
def test_a_design_that_cannot_work_is_not_accepted(scene, line, words):
    assert words in str(accept(scene, scene.order(line), 409))


def test_many_are_accepted_on_one_page_which_says_first_why_liftgates_own_design_fails(scene, web):
    beam = given(
        {key: value for key, value in FAULTS["slender-beam"].items() if key != "pinned_anchor"}, points=2
    )
    order = scene.order(PLATE, beam)
    address = f"/orders/{order['id']}/given"
    assert address in web.get(f"/orders/{order['id']}").text
    page = web.get(address).text
    assert page.index("own design of this line fails") < page.index("Drawing 114 &lt;C&gt;")
    marks = ["F", "slender-beam"]
    assert web.post(address, data={"revision": "1"}).status_code == 422
    assert web.post(address, data={"revision": "2", "marks": marks}).status_code == 409
    web.post(address, data={"revision": "1", "marks": marks})
    assert scene.get("orders", order["id"])["status"] == "designed"
    assert "Nothing to accept" in web.get(address).text


def test_the_order_form_takes_a_given_design_and_a_shaped_opening(scene, web):
    row = {key: str(value) for key, value in EVERYDAY["F1-filigree-50"].items()} | {
        "given_design.reference": "Drawing 7",
        "given_design.points": "4",
        "given_design.devices": "HOOK\r\nSHACKLE",
        "given_design.cube_mpa": "20",
        "given_design.cube_mpa.site": "30",
    }
    for index, corner in enumerate([(100, 100), (900, 100), (500, 700)]):
        row |= {f"openings[0].outline_mm[{index}][{axis}]": str(mm) for axis, mm in enumerate(corner)}
    web.post("/new-order", data={"id": "BY-HAND"} | {f"lines[0].{key}": text for key, text in row.items()})
    run_due_jobs(scene.plant)
    design = accept(scene, {"id": "BY-HAND", "revision": 1}, mark="F1-filigree-50")
    assert [needs["required_cube_mpa"] for needs in design["stages"].values()] == [20, 20, 30]
    assert design["weight_kn"] == pytest.approx((14.4 - 0.24) * 0.05 * 25)
    page = web.get("/orders/BY-HAND/revise").text
    assert ('value="Drawing 7"' in page, 'value="700"' in page) == (True, True)


NOT_IN_THE_SOURCES = {
    "W10-tall-turned": {"points": 2, "turning_points": 4},
    "F1-filigree-50": {},
    "F2-filigree-60": {},
    "C4-400x400x9m-pitched": {"points": 2, "turning_points": 1},
    "C5-600x600x14m-pitched": {"points": 2, "turning_points": 1},
    "HC1-hollow-core-265": {},
    "P1-pipe-DN1000": {"points": 2},
    "LW1-retaining-L-3m": {"points": 2},
}
BY_ITS_REMEDY = {"TT1-double-tee-15m": {"systems": ["tr-94"], "sling_angle_deg": 0}}


def test_the_everyday_pieces_are_designed_where_the_sources_have_an_anchor():
    failing = {
        mark
        for mark in EVERYDAY
        if design_line(case(mark, **BY_ITS_REMEDY.get(mark, {}))).status != "designed"
    }
    assert (len(EVERYDAY), failing) == (39, set(NOT_IN_THE_SOURCES))


@pytest.mark.parametrize("mark", NOT_IN_THE_SOURCES)
def test_the_other_everyday_pieces_pass_the_gate_with_a_given_design(scene, mark):
    order = scene.order(given(EVERYDAY[mark], cube_mpa=25, **NOT_IN_THE_SOURCES[mark]))
    stages = accept(scene, order, mark=mark)["stages"]
    piece = cast(scene, order, 45)
    for stage in stages:
        lift = scene.post("/lifts", request(scene, piece, stage))
        scene.post(f"/lifts/{lift['id']}/complete", status=200)
