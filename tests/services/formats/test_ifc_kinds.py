"""Pieces that exporters misname, and odd ones that must not spoil the rest."""

import subprocess

import pytest

from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import read_order
from tests.services.formats.files import case

pytest.importorskip("ifcopenshell", reason="needs the extra 'ifc'")

from services.formats.ifc import lines as drafting
from services.formats.ifc.materials import is_concrete
from services.formats.ifc.model import read_model
from tests.services.formats.ifc_models import IfcModel
from tests.services.formats.test_ifc import SLAB, read, size


def test_a_socket_box_is_a_recess_and_not_the_walls_thickness():
    (wall,) = read(case("ifc/wall-with-socket-box.ifc")).values()
    assert (size(wall), wall.question) == (("wall", 4000, 2600, 150), None)
    assert (round(wall.weight_kn, 1), len(wall.recesses), wall.openings) == (39.0, 1, ())


@pytest.mark.parametrize("z", [-20, 120])
def test_a_recess_in_either_side_is_a_place_and_a_large_one_is_the_thickness(z):
    model = IfcModel()
    model.cut(model.box("IfcSlab", "small", SLAB), (200, 300, 100), at=(3000, 1200, z))
    model.cut(model.box("IfcSlab", "large", SLAB), (1500, 1000, 100), at=(2000, 500, z))
    small, large = read(model).values()
    assert (small.thickness_mm, [recess.box for recess in small.recesses]) == (
        200,
        [(3000, 1200, 3200, 1500)],
    )
    assert (large.thickness_mm, large.recesses) == (120, ())


def test_reinforced_concrete_is_concrete_and_what_is_cast_in_place_is_left_out():
    lines, notes = read_model(case("ifc/materials.ifc"), OrderOptions())
    assert [(line.weight_kn, line.question) for line in lines] == [(40, None)] * 6
    assert notes == ["Left out as cast in place: 2 IfcSlab."]


def test_steel_for_concrete_is_not_concrete():
    assert all(
        map(
            is_concrete,
            ["Żelbet", "Betão armado", "Concrete with steel fibres", "钢筋混凝土", "Stålfiberbetong"],
        )
    )
    assert not any(map(is_concrete, ["Betonstahl", "Betoniteräs A500HW", "Concrete reinforcing steel"]))


def test_a_material_of_no_known_name_is_concrete_if_it_has_a_concretes_class():
    model = IfcModel()
    slab = model.box("IfcSlab", "S", SLAB, material="Steinsteypa")
    model.state(slab, "Pset_ConcreteElementGeneral", StrengthClass=("IfcLabel", "C35/45"))
    line = read(model)["S"]
    assert (line.concrete, line.question) == ("C35/45", None)


def test_a_wall_and_a_pile_that_are_called_beams_are_told_by_their_shape():
    found = [
        (*size(line), line.weight_kn, line.question)
        for line in read(case("ifc/wall-exported-as-beam.ifc")).values()
    ]
    assert found == [("wall", 6000, 3000, 200, 90, None), ("pile", 8000, 350, 350, 24.5, None)]


def test_a_raked_pile_is_measured_along_itself():
    model = IfcModel()
    pile = model.box("IfcPile", "P", (350, 350, 8000))
    pile.ObjectPlacement.RelativePlacement.Axis = model.file.createIfcDirection((0.0, 0.2, 1.0))
    line = read(model)["P"]
    assert (size(line), line.question) == (("pile", 8000, 350, 350), None)


def test_a_deep_beam_could_be_cast_either_way_and_a_fitting_is_no_piece():
    model = IfcModel()
    model.box("IfcBeam", "deep", (6000, 200, 1000))
    model.box("IfcBeam", "sleeve", (100, 50, 50))
    lines, notes = read_model(model.saved(), OrderOptions())
    assert [(line.mark, "casting position" in line.question) for line in lines] == [("deep", True)]
    assert notes == ["Left out as fittings of under 5 kg: 1 IfcBeam."]


def test_national_classes_are_read_and_an_unknown_one_is_shown():
    assert [line.concrete for line in read(case("ifc/national-classes.ifc")).values()] == ["C32/40", "C53/65"]
    model = IfcModel()
    model.box("IfcSlab", "S", SLAB, material="Concrete K40-1")
    assert "'Concrete K40-1'" in read(model)["S"].question


def three_slabs():
    model = IfcModel()
    for mark in "ABC":
        model.box("IfcSlab", mark, SLAB)
    return model.saved()


def test_a_piece_that_makes_the_reader_raise_is_a_question(monkeypatch):
    lies = drafting.how_it_lies
    monkeypatch.setattr(
        drafting, "how_it_lies", lambda mesh, roles: 1 / 0 if roles[0].Tag == "B" else lies(mesh, roles)
    )
    asked = {mark: line.question for mark, line in read(three_slabs()).items()}
    assert (asked["A"], "could not be read" in asked["B"], asked["C"]) == (None, True, None)


def test_a_piece_that_kills_the_process_is_a_question(monkeypatch):
    dying = (
        "import os; from services.formats.ifc import meshes, process; mesh = meshes.Mesher.mesh\n"
        "meshes.Mesher.mesh = lambda self, one: os._exit(9) if one.Tag == 'B' else mesh(self, one)\n"
        "process.main()"
    )
    start = subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda words, **how: start([words[0], "-c", dying, *words[4:]], **how)
    )
    order, _ = read_order(three_slabs(), "a.ifc")
    assert [line.mark for line in order.lines if line.question] == ["B"]
    assert len(order.lines) == 3


def test_light_concrete_under_a_normal_class_is_a_question():
    model = IfcModel()
    for mark, material in enumerate(["Concrete, Lightweight C25/30", "Leichtbeton LC25/28", "Beton C25/30"]):
        model.box("IfcSlab", str(mark), SLAB, material=material)
    asked = ["most anchors are not rated" in (line.question or "") for line in read(model).values()]
    assert asked == [True, False, False]
