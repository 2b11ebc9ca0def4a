"""Orders by form and by file."""

import pytest

from domain.bolts.request import BoltRequest, Erection
from domain.elements.order import OrderLine
from domain.elements.parts import AnchorZone, GivenDesign, LoopOptions, PinnedAnchor
from services.plant.orders.importing import READ_AT_ONCE_BYTES
from services.plant.orders.lines import stored_order
from services.store.tables.orders import OrderRow
from tests.services.pages.board.busy import TOO_THIN
from tests.services.pages.board.reading import Shown
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM

BOLTS = {
    "code": "csa", "count": 6, "tension_kn": 10, "compression_kn": 20, "shear_kn": 5.5, "concrete": "C30/37",
    "edge_mm": 300, "thickness_mm": 900, "edge_reinforced": True, "cone_reinforced": True,
    "erection": {
        "weight_kn": 40, "moment_knm": 8, "shear_kn": 3, "column_mm": 400, "bolt_edge_mm": 50, "plate_mm": 20,
        "joint_mm": 50,
    },
}  # fmt: skip
EVERY_KEY = {
    "mark": "false", "type": "ribbed", "quantity": 2, "length_mm": 4000, "width_mm": 2000.5,
    "thickness_mm": 300,
    "outline_mm": [[0, 0], [4000, 0], [4000, 2000.5], [0, 1800]],
    "openings": [{"x_mm": 500, "y_mm": 400, "length_mm": 300, "width_mm": 200}],
    "anchor_zone": {"width_mm": 200, "depth_mm": 300, "y_mm": [400, 1500.25]},
    "concrete": "B22.5", "concrete_kind": "light", "density_kn_m3": 18, "weight_kn": 30.123456789,
    "centre_of_gravity_mm": [2000, 950], "mould": "rough_timber", "tilting_table": True, "contact_area_m2": 9,
    "systems": ["jenka", "tr-94"], "anchor_count": 2, "rigging": "equalised", "sling_angle_deg": {"site": 0},
    "equipment": "tower", "thread": "M",
    "pinned_anchor": {
        "article": "SRA18x305", "system": "jenka",
        "positions_mm": [[800, 400], [3200, 400]], "embedment_mm": 250,
    },
    "loops": {
        "steel": "1.4301", "leg_angles_deg": [80, 100], "pin_mm": 50, "sleeved": True, "bond": "good",
        "hooks_behind_bars": True, "cascade_casting": True,
    },
    "min_cube_mpa": {"demould": 18, "site": 30},
    "crack_free": True, "turned_on_site": True, "russian_check": True,
    "bolts": [BOLTS | {"family": "PPM", "length": "long"}, BOLTS | {"article": "HPM 24 L"}],
    "remarks": ["One", "Two"], "question": "Which way up?",
}  # fmt: skip
OTHER_KEYS = {
    "adhesion_multiple": 2, "sling_angle_deg": 0, "equipment": {"yard": "mobile"},
    "recesses": [{"outline_mm": [[100, 100], [300.5, 100], [200, 300]]}],
    "given_design": {
        "reference": "Drawing 4", "points": 2, "turning_points": 1, "devices": ["HOOK", "Hall 2 clamp"],
        "cube_mpa": {"demould": 20, "site": 30},
    },
    "cast_date": "2026-06-03", "bed": "B1", "drawing": "D-4", "piece_ids": ["A 1"], "notes": {"a.b": "Text"},
}  # fmt: skip
HEADER = "Mark;Type;Length (m);Width (mm);Thickness (mm);Concrete\n"


def typed(line, row=0):
    return {f"lines[{row}].{key}": value for key, value in line.items()}


@pytest.fixture
def stored(plant):
    def read(id="PO"):
        with plant.reading() as tx:
            return stored_order(tx, tx.db.get(OrderRow, id))

    return read


def revision_form(web, **query):
    return Shown(web.get("/orders/PO/revise", params=query)).forms["/orders/PO/revise"]


def test_the_untouched_fields_of_a_new_line_mean_the_defaults(web, stored):
    blank = Shown(web.get("/new-order")).forms["/new-order"]
    spare_line = {name.replace("[0]", "[5]", 1): texts for name, texts in blank.items()}
    Shown(web.post("/new-order", data=blank | spare_line | typed(TOO_THIN) | {"id": "PO"}))
    assert [line.model_dump(exclude_unset=True) for line in stored().lines] == [TOO_THIN]


def test_a_revision_by_form_loses_no_key_of_a_line(web, scene, stored):
    lines = [EVERY_KEY, BEAM | OTHER_KEYS]
    for model, given in (
        (OrderLine, lines[0] | lines[1]),
        (AnchorZone, EVERY_KEY["anchor_zone"]),
        (PinnedAnchor, EVERY_KEY["pinned_anchor"]),
        (GivenDesign, OTHER_KEYS["given_design"]),
        (LoopOptions, EVERY_KEY["loops"]),
        (BoltRequest, EVERY_KEY["bolts"][0] | EVERY_KEY["bolts"][1]),
        (Erection, BOLTS["erection"]),
    ):
        assert set(given) == set(model.model_fields), "a new key needs a field on the form"
    scene.order(*lines, id="PO")
    before = stored().model_dump()
    Shown(web.post("/orders/PO/revise", data=revision_form(web)))
    assert stored().model_dump() == before | {"revision": 2}


def test_the_value_for_all_lifts_fills_the_stages_that_have_none(web, stored):
    angles = {"sling_angle_deg": "45", "sling_angle_deg.site": "15", "sling_angle_deg.yard": ""}
    Shown(web.post("/new-order", data={"id": "PO"} | typed(BEAM | angles)))
    assert stored().lines[0].sling_angle_deg == {"demould": 45, "yard": 45, "turn": 45, "site": 15}


def test_a_refused_order_comes_back_with_every_fault_and_all_that_was_typed(web, scene):
    opening = {"openings[3].x_mm": "100", "openings[3].y_mm": "high"}
    sent = {"id": "PO"} | typed(BEAM | {"length_mm": "2,38"}) | typed(TOO_THIN | opening, row=4)
    page = Shown(web.post("/new-order", data=sent), 422)
    assert "check the unit" in page.text("faults")
    assert "Lines, no. 5, openings, no. 4, y mm : must be a number" in page.text("faults")
    again = page.forms["/new-order"]
    assert {name: again[name][-1] for name in sent if "systems" not in name} == {
        name: str(value) for name, value in sent.items() if "systems" not in name
    }
    assert again["lines[0].systems"] == ["", "jenka"]
    assert scene.get("orders")["items"] == []


def test_a_new_order_cannot_take_the_id_of_another(web, scene):
    scene.order(id="PO")
    sent = {"id": "PO", "revision": "2"} | typed(TOO_THIN)
    assert "already an order" in Shown(web.post("/new-order", data=sent), 409).text("faults")


def test_revising_one_line_of_a_long_order_keeps_the_others_in_place(web, scene, stored):
    marks = [f"B-{number}" for number in range(12)]
    scene.order(*(BEAM | {"mark": mark} for mark in marks), id="PO")
    form = revision_form(web, mark="B-10")
    clash = Shown(web.post("/orders/PO/revise", data=form | {"lines[0].mark": "B-2"}), 422)
    assert "already the mark of another line" in clash.text("faults")
    Shown(web.post("/orders/PO/revise", data=form | {"lines[0].quantity": "3"}))
    assert [(line.mark, line.quantity) for line in stored().lines] == [
        (m, 3 if m == "B-10" else 1) for m in marks
    ]

    without_line = {name: texts for name, texts in revision_form(web, mark="B-0").items() if "[" not in name}
    Shown(web.post("/orders/PO/revise", data=without_line))
    assert [line.mark for line in stored().lines] == marks[1:]


def test_a_form_does_not_overwrite_a_revision_that_came_while_it_was_open(web, scene, stored):
    scene.order(id="PO")
    form = revision_form(web)
    scene.order(BEAM | {"quantity": 5}, id="PO", revision=2)
    refused = Shown(web.post("/orders/PO/revise", data=form | {"revision": "9"}), 409)
    assert "2 came while this form was open" in refused.text("faults")
    assert stored().lines[0].quantity == 5


def test_an_orders_page_shows_designs_and_remedies_and_cancels(web, scene):
    order = scene.order(BEAM, TOO_THIN, id="PO")
    lines = Shown(web.get("/orders/PO")).text("lines")
    assert f"2 × {order['lines'][0]['anchor']['article']}" in lines
    assert all(reason in lines for reason in order["lines"][1]["reasons"])
    assert "Set by" not in Shown(web.get("/orders/PO?status=no_fit")).text("lines")
    assert "Cancelled" in Shown(web.post("/orders/PO/cancel")).text("summary")


def test_the_example_file_is_previewed_and_stored_only_when_confirmed(web, scene):
    example = web.get("/static/board/order-example.csv").content
    preview = Shown(web.post("/upload-order", files={"file": ("PO.csv", example)}))
    assert "2380 × 500 × 580 mm" in preview.text("import")
    assert scene.get("orders")["items"] == []
    (confirm,) = set(preview.forms) - {"/sign-out"}
    Shown(web.post(confirm))
    assert len(scene.get("orders", "PO")["elements"]) == 5


def test_a_files_faults_come_all_at_once_and_an_option_settles_what_is_ambiguous(web):
    def upload(rows, **options):
        return web.post("/upload-order", files={"file": ("PO.csv", HEADER + rows)}, data=options)

    faults = Shown(upload("A;beam;2;500;580;<marquee>\nB;boat;2;500;580;C25/30\n"), 422)
    assert "Row 2" in faults.text("faults")
    assert "Row 3" in faults.text("faults")
    ambiguous = "<marquee>;beam;2,380;500;580;C25/30\n"
    assert "'decimal'" in Shown(upload(ambiguous), 422).text("faults")
    preview = Shown(upload(ambiguous, decimal="comma", ignore="", sheet=""))
    assert "<marquee> Beam 1 2380 × 500" in preview.text("import")
    assert "marquee" not in faults.tags | preview.tags


@pytest.mark.parametrize(("concrete", "outcome"), [("C25/30", "Lines 1000"), ("C9", "Row 1001")])
def test_a_long_file_shows_progress_and_then_its_preview_or_its_faults(web, plant, concrete, outcome):
    padding = "x" * (READ_AT_ONCE_BYTES // 1200)
    rows = [f"{padding}{n};beam;2;500;580;{concrete if n == 999 else 'C25/30'}\n" for n in range(1000)]
    waiting = web.post("/upload-order", files={"file": ("PO.csv", HEADER + "".join(rows))})
    assert "progress" in Shown(waiting).tags
    run_due_jobs(plant)
    assert outcome in Shown(web.get(waiting.url)).text("import")
