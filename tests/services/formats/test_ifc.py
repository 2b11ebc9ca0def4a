import re

import pytest

from domain.errors import TooLarge
from services.formats.ifc import source
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import read_order
from tests.services.formats.files import faults_of, zipped
from tests.shared_files import shared_file

pytest.importorskip("ifcopenshell", reason="needs the extra 'ifc'")

from services.formats.ifc.model import read_model
from tests.services.formats.ifc_models import IfcModel

PRECAST = "Pset_PrecastConcreteElementGeneral"
SLAB = (4000, 2000, 200)
"""1.6 m³, so 40 kN."""


def read(model, **options):
    data = model if isinstance(model, bytes) else model.saved()
    return {line.mark: line for line in read_model(data, OrderOptions(**options))[0]}


def real(name):
    return read(shared_file(f"samples/ifc/{name}.ifc").read_bytes())


def size(line):
    return line.type, line.length_mm, line.width_mm, line.thickness_mm


def slab_model(**units):
    model = IfcModel(**units)
    return model, model.box("IfcSlab", "S", SLAB)


def test_a_tekla_balcony_is_one_piece_checked_at_its_least_thickness():
    lines = real("tekla-balconies")
    assert list(lines) == ["BP-01-01", "BP-01-02", "BP-01-03"]
    balcony = lines["BP-01-01"]
    assert (size(balcony), balcony.concrete) == (("slab", 2920, 2040, 151), "C45/55")
    assert balcony.weight_kn == pytest.approx(35.76, abs=0.005)


def test_a_tekla_stair_weighs_all_its_parts_and_asks_how_it_is_cast():
    lines = real("tekla-stairs-and-landings")
    assert [line.quantity for line in lines.values()] == [1, 3, 2, 1, 2]
    assert lines["TR-02-01"].weight_kn == pytest.approx(11.64, abs=0.005)
    assert [mark for mark, line in lines.items() if line.question] == ["TR-02-01", "TR-02-02", "TR-02-03"]


def test_an_itconcrete_plate_has_its_body_in_a_child():
    lines = real("itconcrete-floor-plates")
    assert list(lines) == [str(mark) for mark in range(301, 314)]
    assert (size(lines["302"]), lines["302"].concrete) == (("slab", 6400, 2397, 60), "C30/37")
    assert lines["302"].weight_kn == 23.93
    assert not any(line.question for line in lines.values())


@pytest.mark.parametrize("prefix", ["MILLI", None])
@pytest.mark.parametrize(
    ("kind", "box", "expected"),
    [
        ("IfcSlab", (2000, 4000, 200), ("slab", 4000, 2000, 200)),
        ("IfcWall", (1500, 200, 3000), ("wall", 1500, 3000, 200)),
        ("IfcBeam", (6000, 300, 600), ("beam", 6000, 300, 600)),
        ("IfcColumn", (400, 400, 5000), ("column", 5000, 400, 400)),
    ],
)
def test_a_piece_is_measured_as_it_lies_in_the_mould_wherever_it_stands(kind, box, expected, prefix):
    model = IfcModel(length_prefix=prefix)
    model.box(kind, "A", box, at=(385e6, 6672e6, 9000), turned=37)
    line = read(model)["A"]
    assert (size(line), line.outline_mm, line.question) == (expected, None, None)
    assert line.weight_kn == pytest.approx(box[0] * box[1] * box[2] * 25e-9, abs=0.002)


def test_a_walls_window_lightens_it_and_moves_its_centre_of_gravity():
    model = IfcModel()
    model.cut(model.box("IfcWall", "W", (5000, 200, 3000)), (1000, 400, 1500), at=(3000, -100, 1000))
    wall = read(model)["W"]
    assert [opening.box for opening in wall.openings] == [(3000, 1000, 4000, 2500)]
    assert wall.weight_kn == pytest.approx((15 - 1.5) * 0.2 * 25)
    centre = ((15 * 2500 - 1.5 * 3500) / 13.5, (15 * 1500 - 1.5 * 1750) / 13.5)
    assert wall.centre_of_gravity_mm == pytest.approx(centre, abs=0.5)


@pytest.mark.parametrize(("prefix", "stated"), [("KILO", 4100.0), (None, 4.1e6), ("KILO", 4.1e6)])
def test_a_weight_in_grams_is_known_whether_declared_or_not(prefix, stated):
    model, slab = slab_model(mass_prefix=prefix)
    model.state(slab, PRECAST, ElementWeight=("IfcMassMeasure", stated))
    assert read(model)["S"].weight_kn == pytest.approx(41, abs=0.002)


@pytest.mark.parametrize(
    ("stated", "weight_kn", "warned"), [(3000, 40, True), (4100, 41, False), (4800, 48, True)]
)
def test_the_larger_weight_counts_with_a_warning_past_five_per_cent(stated, weight_kn, warned):
    model, slab = slab_model()
    model.state(model.assembly("S", slab), "Other", Weight=("IfcMassMeasure", float(stated)))
    line = read(model)["S"]
    assert (line.weight_kn, bool(line.remarks), line.question) == (weight_kn, warned, None)


def test_a_weight_that_the_size_does_not_allow_is_a_question():
    model, slab = slab_model()
    model.state(slab, "Other", Weight=("IfcMassMeasure", 9000.0))
    assert "more than its size allows" in read(model)["S"].question


@pytest.mark.parametrize("material", [None, "Concrete", "Concrete C30/99"])
def test_a_class_is_asked_for_and_never_guessed(material):
    model = IfcModel()
    model.box("IfcSlab", "S", SLAB, material=material)
    unknown, told = read(model)["S"], read(model, concrete="C35/45")["S"]
    assert "option 'concrete'" in unknown.question
    assert (unknown.weight_kn, told.concrete, told.question) == (40, "C35/45", None)


@pytest.mark.parametrize("scale", [1e6, 1])
def test_the_models_strengths_are_demanded_as_cylinder_strengths_unless_told(scale):
    model, slab = slab_model()
    stated = {"FormStrippingStrength": 16, "LiftingStrength": 20, "TransportationStrength": 25}
    model.state(
        slab, PRECAST, **{name: ("IfcPressureMeasure", float(mpa * scale)) for name, mpa in stated.items()}
    )
    assert read(model)["S"].min_cube_mpa == {"demould": 25, "yard": 30}
    assert read(model, basis="cube")["S"].min_cube_mpa == {"demould": 20, "yard": 25}


def test_what_is_hollow_ribbed_or_could_lie_either_way_is_a_question_with_its_weight():
    model = IfcModel()
    model.cut(model.box("IfcSlab", "hollow", SLAB), (5000, 150, 100), at=(-500, 900, 50))
    model.cut(model.box("IfcSlab", "ribbed", SLAB), (5000, 1600, 110), at=(-500, 200, -10))
    model.box("IfcColumn", "oblong", (600, 400, 5000))
    model.assembly(
        "halves", model.box("IfcSlab", "a", SLAB), model.box("IfcSlab", "b", SLAB, at=(0, 2000, 0))
    )
    weights = {mark: line.weight_kn for mark, line in read(model).items() if line.question}
    assert weights == pytest.approx({"hollow": 38.5, "ribbed": 24, "oblong": 30, "halves": 80})


def test_a_corbel_adds_its_weight_and_a_facing_of_unknown_weight_is_a_question():
    model = IfcModel()
    corbel = model.box("IfcBuildingElementPart", None, (200, 400, 400), at=(400, 0, 3000), material=None)
    model.join(model.box("IfcColumn", "column", (400, 400, 5000)), corbel)
    bricks = model.box("IfcCovering", None, (5000, 85, 3000), at=(0, 200, 0), material="Brick")
    model.assembly("faced", model.box("IfcWall", None, (5000, 200, 3000)), bricks)
    lines = read(model)
    assert (lines["column"].weight_kn, lines["column"].question) == (pytest.approx((0.8 + 0.032) * 25), None)
    assert "not concrete" in lines["faced"].question


def test_equal_pieces_of_a_mark_are_counted_and_a_different_one_is_told_apart():
    model = IfcModel()
    model.cut(model.box("IfcSlab", "S", SLAB), (500, 500, 400), at=(500, 500, -100))
    model.cut(model.box("IfcSlab", "S", SLAB, turned=180), (500, 500, 400), at=(-500, -500, -100), turned=180)
    model.box("IfcSlab", "S", SLAB)
    assert {mark: line.quantity for mark, line in read(model).items()} == {"S": 2, "S (2)": 1}


def test_steel_and_cast_in_place_are_left_out_and_a_group_is_no_piece():
    model = IfcModel()
    model.assembly("floor", *(model.assembly(mark, model.box("IfcSlab", None, SLAB)) for mark in "AB"))
    model.box("IfcBeam", "steel", (6000, 200, 400), material="S355")
    topping = model.box("IfcSlab", "topping", SLAB)
    model.state(topping, "Pset_ConcreteElementGeneral", ConstructionMethod=("IfcLabel", "In-Situ"))
    lines, notes = read_model(model.saved(), OrderOptions())
    assert [line.mark for line in lines] == ["A", "B"]
    assert sorted(notes) == [
        "Left out as cast in place: 1 IfcSlab.",
        "Left out as not concrete: 1 IfcBeam of 'S355'.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_letters_that_an_exporter_did_not_escape_are_kept(encoding):
    assert list(read(slab_model()[0].saved().decode().replace("'S'", "'Seinä'").encode(encoding))) == [
        "Seinä"
    ]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:-200], "cut short"),
        (lambda data: data.replace(b"'IFC4'", b"'IFC9'"), "cannot be read"),
        (lambda data: re.sub(rb"#\d+=IFCSLAB.*", b"", data), "damaged"),
        (lambda data: data.replace(b".LENGTHUNIT.", b".TIMEUNIT."), "no unit of length"),
        (lambda data: data.replace(b"Concrete C30/37", b"Timber"), "no precast concrete piece"),
    ],
)
def test_a_broken_model_is_refused_whole(spoil, cause):
    assert cause in faults_of(read, spoil(slab_model()[0].saved()))[""]


def test_assemblies_that_hold_each_other_are_refused():
    model, slab = slab_model()
    inner = model.assembly("inner", slab)
    model.join(slab, model.assembly("outer", inner))
    model.box("IfcSlab", "other", SLAB)
    assert "circle" in faults_of(read, model)[""]


def test_an_ifczip_is_read_by_a_process_of_its_own_which_reports_progress():
    steps = []
    data = zipped({"model/a.IFC": slab_model()[0].saved()})
    order, _ = read_order(data, "Hall 2.ifczip", progress=lambda *step: steps.append(step))
    assert (order.id, size(order.lines[0]), steps) == ("Hall 2", ("slab", *SLAB), [(1, 1)])


def test_a_model_that_takes_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MAX_IFC_SECONDS", 0)
    assert "minutes to read" in faults_of(read_order, slab_model()[0].saved(), "a.ifc")[""]


def test_an_ifczip_holds_one_model_within_the_limit():
    assert "2 IFC models" in faults_of(read_order, zipped({"a.ifc": "", "b.ifc": ""}), "a.ifczip")[""]
    with pytest.raises(TooLarge, match="100 MB"):
        read_order(zipped({"a.ifc": bytes(100_000_001)}), "a.ifczip")


def test_without_the_extra_the_refusal_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(source, "find_spec", lambda name: None)
    assert "pip install '.[ifc]'" in faults_of(read_order, b"ISO-10303-21;", "a.ifc")[""]
