import json

import pytest

from domain.elements.order import MAX_LINES, OrderLine
from domain.errors import TooLarge
from services.formats.orders.columns import LINE_COLUMNS
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import read_order
from services.formats.table.writer import write_csv
from tests.services.formats.files import faults_of, workbook

SLAB = {"mark": "S-1", "type": "slab", "concrete": "C30/37", "length_mm": 5000, "width_mm": 2000}
SLAB |= {"thickness_mm": 200}


def read(data, name="PO-7.csv", **options):
    return read_order(data.encode() if isinstance(data, str) else data, name, OrderOptions(**options)).order


def sheet(*rows):
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return write_csv(headings, [[row.get(heading) for heading in headings] for row in rows])


@pytest.mark.parametrize(
    "data",
    [
        sheet(SLAB | {"weight_kn": 49.5}),
        "Order 7\n\nMARK;Type;Concrete;Length (m);Width (cm);Thickness, mm;Weight (kg)\n"
        "S-1;SLAB;c30 / 37;5,0;200;200;4 950",
        "Марка\tТип\tБетон\tДлина, мм\tШирина, м\tТолщина, мм\tМасса, т\n"
        "S-1\tslab\tС30/37\t5000\t2\t200\t4,95".encode("cp1251"),
        workbook(Order=[[*SLAB, "Weight (t)"], [*SLAB.values(), 4.95]]),
        json.dumps({"lines": [SLAB | {"weight_kn": 49.5}]}).encode("utf-16"),
    ],
    ids=["clean", "typed", "russian", "xlsx", "json"],
)  # fmt: skip
def test_each_form_of_file_gives_the_same_order_named_after_it(data):
    order = read(data, "C:\\Orders\\PO-7.txt")
    assert (order.id, order.lines) == ("PO-7", (OrderLine(**SLAB, weight_kn=49.5),))


def test_every_key_of_a_line_has_a_column():
    assert {found.path[0] for found in LINE_COLUMNS.values()} | {"notes"} == set(OrderLine.model_fields)


OPENING = {"x_mm": 600, "y_mm": 0, "length_mm": 1000, "width_mm": 1200}


@pytest.mark.parametrize(
    ("cells", "keys"),
    [
        ({"Openings": "1000x1200 at 600 0; 500 × 500 @ 3000,900"},
         {"openings": [OPENING, {"x_mm": 3000, "y_mm": 900, "length_mm": 500, "width_mm": 500}]}),
        ({"Openings (m)": "1x1,2 at 0,6 0"}, {"openings": [OPENING]}),
        ({"openings": json.dumps([OPENING])}, {"openings": [OPENING]}),
        ({"Remarks": "[rev B] see drawing 4, detail 2"}, {"remarks": ["[rev B] see drawing 4, detail 2"]}),
        ({"Systems": "Jenka, terwa-sa-b"}, {"systems": ["jenka", "terwa-sa-b"]}),
        ({"Mould": "Smooth timber", "Tilting table": "Yes"},
         {"mould": "smooth_timber", "tilting_table": True}),
        ({"Sling angle (°)": 15, "Sling angle site": 30},
         {"sling_angle_deg": {"demould": 15, "yard": 15, "turn": 15, "site": 30}}),
        ({"Site equipment": "Tower"}, {"equipment": {"site": "tower"}}),
        ({"anchor_zone.width_mm": 200, "Anchor zone depth (cm)": 20, "anchor_zone_y_mm": "500, 1500"},
         {"anchor_zone": {"width_mm": 200, "depth_mm": 200, "y_mm": [500, 1500]}}),
        ({"Centre of gravity (m)": "2.4 1"}, {"centre_of_gravity_mm": [2400, 1000]}),
        ({"outline_mm": "0 0; 5000 0; 5000 2000; 500 2000"},
         {"outline_mm": [[0, 0], [5000, 0], [5000, 2000], [500, 2000]]}),
    ],
)  # fmt: skip
def test_nested_keys_have_a_form_that_a_person_would_type(cells, keys):
    assert read(sheet(SLAB | cells)).lines == (OrderLine(**SLAB, **keys),)


@pytest.mark.parametrize(
    ("cells", "heading"),
    [
        ({"length_mm": 5.0}, "length_mm"),
        ({"thickness_mm": 0.2}, "thickness_mm"),
        ({"weight_kn": 5}, "weight_kn"),
        ({"weight_kn": 4950}, "weight_kn"),
        ({"Weight (kg)": 49.5}, "Weight (kg)"),
        ({"Weight (t)": 49.5}, "Weight (t)"),
        ({"weight_kn": "4950 kg"}, "weight_kn"),
        ({"density_kn_m3": 2500}, "density_kn_m3"),
        ({"min_cube_mpa": 3000}, "min_cube_mpa"),
        ({"Openings": "1x1.2 at 0.6 0"}, "Openings"),
        ({"anchor_zone_width_mm": 0.2, "anchor_zone_depth_mm": 200}, "anchor_zone_width_mm"),
        ({"anchor_zone_width_mm": 200, "anchor_zone_depth_mm": 200, "anchor_zone_y_mm": "500,1500"},
         "anchor_zone_y_mm"),
    ],
)  # fmt: skip
def test_a_wrong_unit_never_becomes_a_line(cells, heading):
    assert list(faults_of(read, sheet(SLAB | cells))) == [f"row 2, column '{heading}'"]


def test_all_faults_come_at_once_each_at_its_cell():
    rows = [SLAB | {"id": "A", "Wieght (kg)": 1}, SLAB | {"id": "B"}, SLAB | {"mark": "S-2", "type": "stair"}]
    faults = faults_of(read, sheet(*rows))
    assert "is it weight_kn" in faults.pop("row 1, column 'Wieght (kg)'")
    assert set(faults) == {"row 3, column 'mark'", "row 3, column 'id'", "row 4, column 'type'"}


def test_a_missing_column_is_one_fault_however_many_rows():
    rows = [{key: value for key, value in SLAB.items() if key != "concrete"} | {"mark": m} for m in "AB"]
    assert list(faults_of(read, sheet(*rows))) == ["row 1, column 'concrete'"]
    assert [line.concrete for line in read(sheet(*rows), concrete="b25").lines] == ["B25", "B25"]


def test_an_option_outranks_the_file_and_the_file_its_name():
    data = sheet(SLAB | {"Order": "PO-8", "Revision": 2, "Project": "Hall"})
    assert read(data).model_dump(exclude={"lines"}) == {"id": "PO-8", "revision": 2, "project": "Hall"}
    assert read(data, id="PO-9", revision=3).model_dump(include={"id", "revision"}) == {
        "id": "PO-9",
        "revision": 3,
    }


@pytest.mark.parametrize(
    "data",
    ["mark,type\n" + "A,slab\n" * (MAX_LINES + 1), json.dumps({"lines": [{}] * (MAX_LINES + 1)})],
    ids=["csv", "json"],
)
def test_too_many_lines_are_refused_before_any_is_checked(data):
    with pytest.raises(TooLarge, match="20,001"):
        read(data)


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (b"", "a.csv", "empty"),
        (b"[1]", "a.json", "one order"),
        (b"hello", "a.ifc", "not an IFC model"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "a.png", "not text"),
        (b"\xd0\xcf\x11\xe0", "a.xls", "save it as xlsx"),
        (b"a,b\n1,2\n", "a.csv", "should name the columns mark, type"),
    ],
)
def test_what_is_no_order_is_refused_with_the_cause(data, name, cause):
    assert cause in faults_of(read, data, name)[""]
