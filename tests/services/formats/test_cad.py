import json
import random

import pytest

from domain.errors import BadInput, TooLarge
from services.formats.cad import bounded_xml
from services.formats.cad.pxml import read_pxml
from services.formats.cad.unitechnik import read_unitechnik
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import bundled, read_order
from tests.services.formats.cad_files import WINDOW, pxml, unitechnik
from tests.services.formats.files import faults_of, zipped
from tests.shared_files import shared_file

both = pytest.mark.parametrize("write", [pxml, unitechnik])
NET_M2 = 4 * 2.6 - 2 * 0.0168 - 0.4
LOOP = ("петля 12=RB12-S235",)
REAL = ["plain", "one-loop-notch", "loop-pockets", "narrow-one-loop", "door-c32-40", "diamond-hole", "slab"]
REAL += ["long-four-loops", "stepped-top", "weight-disagrees"]


def read(data, name="file", **options):
    return read_order(data, name, OrderOptions(**options))


def line_of(data, **options):
    (line,) = read(data, **options).order.lines
    return line


@pytest.mark.parametrize("name", REAL)
def test_a_real_piece_is_the_same_in_both_formats(name):
    expected = json.loads(shared_file("samples/plant-files/expected.json").read_text())[name]
    files = [shared_file(f"samples/plant-files/{name}.{ending}").read_bytes() for ending in ("pxml", "uni")]
    for options in ({"loop": ("ПЕТЛИ=RB12-S235",)}, {}):
        line, twin = (line_of(data, **options) for data in files)
        assert line == twin
    for key in ("mark", "concrete", "length_mm", "width_mm", "thickness_mm"):
        assert getattr(line, key) == expected[key]
    assert (line.type, line.question) == ({"09": "wall", "06": "slab"}[expected["product_type"]], None)
    assert line.face().area_mm2 / 1e6 == pytest.approx(expected["net_face_m2"], abs=0.0002)
    assert line.face().centroid_mm == pytest.approx(expected["face_centroid_mm"], abs=1)
    assert line.weight_kn * 100 == pytest.approx(max(expected["stated_kg"], expected["net_face_kg"]), abs=0.2)
    assert len(line.openings) == expected["cutouts"]
    for (piece,) in (read_pxml(files[0], None), read_unitechnik(files[1], None)):
        assert sorted(list(part.at) for part in piece.parts if part.name == "ПЕТЛИ") == expected["loops_mm"]


@both
def test_a_wall_has_its_own_thickness_its_net_face_and_the_larger_weight(write):
    order, notes = read(write())
    (line,) = order.lines
    assert (order.id, line.mark, line.type, line.concrete) == ("PO-9", "Стена-1", "wall", "C32/40")
    assert (line.length_mm, line.width_mm, line.thickness_mm, line.question) == (4000, 2600, 200, None)
    assert line.face().area_mm2 == pytest.approx(NET_M2 * 1e6)
    assert (line.weight_kn, line.pinned_anchor) == (pytest.approx(NET_M2 * 0.2 * 25), None)
    assert "Петля 12 (2)" in notes[0]
    heavy = line_of(write(kg=5400))
    assert (heavy.weight_kn, "The larger counts" in heavy.remarks[0]) == (54, True)


@both
def test_a_mapped_loop_is_pinned_at_its_middle_on_the_floor_of_its_pocket(write):
    pin = line_of(write(), loop=LOOP).pinned_anchor
    assert (pin.article, pin.positions_mm) == ("RB12-S235", ((800, 2480), (3200, 2480)))


@both
@pytest.mark.parametrize(
    ("changes", "asked"),
    [
        ({"loops": [(800, 1500), (3200, 2600)]}, "800 1500 do not stand in its top edge"),
        ({"loops": [(x, 2600) for x in range(1000, 3500, 500)]}, "5 drawn loops"),
        ({"kind": "11"}, "sandwich"),
        ({"kind": "77"}, "'77' is not known"),
        ({"concrete": "M400"}, "only 'M400'"),
        ({"kg": 49000}, "more than its size allows"),
        ({"outline": [(0, 0), (4000, 2600), (4000, 0), (0, 2600)]}, "crosses itself"),
        ({"outline": [(0, 0), (400, 0), (400, 260), (0, 260)], "cutouts": []}, "draws 400 mm"),
        ({"cutouts": [[(1000, 0), (1200, 0), (1200, 2600), (1000, 2600)]]}, "cut the piece apart"),
    ],
)
def test_what_is_not_plain_is_a_question(write, changes, asked):
    assert asked in line_of(write(**changes), loop=LOOP).question


@pytest.mark.parametrize(
    ("data", "asked"),
    [
        (pxml().replace(b"<X>4000</X>", b"<X>4000</X><Bulge>90</Bulge>", 1), "an arc"),
        (pxml("<RotZ>90</RotZ>"), "a rotation"),
        (pxml('<Outline Type="lot"><Height>60</Height></Outline>'), "2 layers"),
        (pxml().replace(b"<TotalThickness>200", b"<TotalThickness>300"), "300 mm thick in all"),
        (unitechnik().replace(b"P 4 +01500", b"B 4 +01500"), "an arc"),
    ],
    ids=["bulge", "rotation", "layers", "thickness", "unknown geometry"],
)
def test_what_no_real_file_has_shown_is_a_question(data, asked):
    assert asked in line_of(data).question


@both
def test_cutouts_that_overlap_or_reach_outside_are_subtracted_once(write):
    doors = [[(x, -100), (x + 800, -100), (x + 800, 900), (x, 900)] for x in (200, 600)]
    line = line_of(write(cutouts=[WINDOW, *doors], kg=4400))
    assert (line.face().area_mm2, line.question) == (pytest.approx((NET_M2 - 1.2 * 0.9) * 1e6), None)


def test_a_round_hole_is_an_opening_and_a_drawn_box_keeps_anchors_away():
    round_one = "<Shape>{}<SVertex><X>{}</X><Y>2000</Y><Bulge>-200</Bulge></SVertex></Shape>"
    data = pxml(f'<Outline Type="mountpart"><Name>Box</Name>{round_one.format("", 3000)}</Outline>')
    line = line_of(
        data.replace(b"</Outline>", round_one.format("<Cutout>1</Cutout>", 500).encode() + b"</Outline>", 1)
    )
    assert (line.openings[0].box, line.recesses[0].box) == ((400, 1900, 600, 2100), (2900, 1900, 3100, 2100))


def test_many_files_are_one_order_and_a_piece_in_both_formats_is_counted_once():
    files = {"a.pxml": pxml(), "uni/a": unitechnik(), "b": unitechnik(mark="B"), "copy": unitechnik(mark="B")}
    files |= {"c.pxml": pxml(mark="B", kg=5400), "read me.txt": "hello", "a2.pxml": pxml() + b"\n"}
    order, notes = read(zipped(files), "all.zip")
    assert {line.mark: line.quantity for line in order.lines} == {"Стена-1": 2, "B": 1, "B (2)": 1}
    assert notes[:2] == [
        "Left out as neither PXML nor Unitechnik: read me.txt.",
        "Left out as exact copies of other files: copy.",
    ]
    name, data = bundled([("x.pxml", pxml(order="1")), ("x.pxml", pxml(mark="B", order="2"))])
    order, notes = read(data, name)
    assert (order.id, len(order.lines), "2 orders" in notes[-1]) == ("x and 1 more", 2, True)
    assert "several at once" in faults_of(bundled, [("a", pxml()), ("b.csv", b"mark,type")])["b.csv"]


def test_each_faulty_file_of_a_zip_is_named_and_none_is_passed_over():
    files = {"a.pxml": pxml()[:-40], "b": unitechnik()[:-30], "c.pxml": b"", "d": unitechnik()}
    assert [place.split(",")[0] for place in faults_of(read, zipped(files))] == ["a.pxml", "b", "c.pxml"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (unitechnik().replace(b"600", b"520", 1), "Unitechnik 5.2 (520) is not read"),
        (unitechnik().replace(b"600", b"610", 1), "Unitechnik 6.1"),
        (unitechnik().replace(b"10.400 ", b"10.400  "), "columns 30 to 36"),
        (unitechnik().replace(b"CUTOUT__\r\n600\r\n01", b"CUTOUT__\r\n600\r\n00"), "more than its count"),
        (pxml(kg="4900,5"), "SlabWeight is '4900,5'"),
        (pxml(kg="NaN"), "SlabWeight is 'NaN'"),
        (pxml("<SlabWeight>1</SlabWeight>"), "given twice"),
        (pxml().replace(b"<PXML_D", b'<!DOCTYPE a [<!ENTITY b "c">]><PXML_D'), "entities"),
        (pxml("<a>" * 40 + "</a>" * 40), "nested more than 32"),
        (b'<?xml version="1.0"?><Workbook/>', "not PXML"),
    ],
    ids=range(10),
)
def test_a_file_that_could_be_misread_is_refused_with_the_cause(data, cause):
    assert cause in str(faults_of(read, data))


def test_elements_are_counted_as_they_come(monkeypatch):
    monkeypatch.setattr(bounded_xml, "MAX_XML_ELEMENTS", 20)
    with pytest.raises(TooLarge, match="20 elements"):
        read(pxml())


@both
def test_a_damaged_file_is_read_or_refused_and_never_raises(write):
    chance, whole, outcomes = random.Random(1), write(), set()
    for _ in range(300):
        at = chance.randrange(len(whole))
        data = (
            whole[:at]
            + chance.choice([b"", b"0", b"9", b"-", b" ", b"\n"])
            + whole[at + chance.randrange(4) :]
        )
        try:
            outcomes.add(len(read(data, loop=LOOP).order.lines))
        except BadInput:
            outcomes.add("refused")
    assert outcomes == {1, "refused"}


def test_walls_are_on_a_tilting_table_only_if_a_person_says_so():
    found = [
        line_of(pxml(kind=kind), tilting=said).tilting_table
        for kind, said in (("09", True), ("09", False), ("06", True))
    ]
    assert found == [True, False, False]
    assert "tilting" in faults_of(read, b"mark,type", tilting=True)
