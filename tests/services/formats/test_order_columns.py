from datetime import date, datetime

import pytest

from domain.counting import MAX_FAULTS
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import read_order
from services.formats.table.reader import Table
from services.formats.table.writer import write_csv
from tests.services.formats.files import case, faults_of, workbook

WALL = {"Mark": "W", "Type": "wall", "Concrete": "C30/37", "Width (mm)": 2000, "Thickness (mm)": 200}
LENGTH = {"Length (mm)": 3000}


def lines(data, **options):
    return read_order(data, "order.csv", OrderOptions(**options)).order.lines


def wall(cells, **options):
    row = WALL | cells
    return lines(write_csv(list(row), [list(row.values())]), **options)[0]


def test_feet_and_inches_need_no_unit_in_the_heading():
    (line,) = lines(case("orders/feet-and-inches.csv"))
    assert [round(mm) for mm in (line.length_mm, line.width_mm, line.thickness_mm)] == [5029, 2756, 203]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("Length", cell) for cell in ("10'-6 1/2\"", "10′ 6½″", "10 ft 6.5 in", '126-1/2"', "10' 6.5''")),
        *(("Length (in)", "126 1/2"), ("Length (ft-in)", "10'6 1/2"), ("Length (ft)", "10' 6.5\"")),
    ],
)
def test_each_way_of_writing_feet_and_inches_is_one_length(heading, cell):
    assert wall({heading: cell}).length_mm == pytest.approx(126.5 * 25.4)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Length (mm)", "10' 6\""), ("Length", "10' 16\""), ("Length (ft-in)", "10.6"), ("Length", "3'000")],
)
def test_a_length_that_could_mean_two_things_is_refused(heading, cell):
    (place,) = faults_of(wall, {heading: cell})
    assert heading in place


def test_national_classes_are_read():
    assert [line.concrete for line in lines(case("orders/national-classes.csv"))] == [
        "C32/40",
        "C28/35",
        "C53/65",
    ]


def test_an_opening_of_any_shape_stands_beside_a_rectangle():
    line = wall(LENGTH | {"Openings": "(500 500) (1500 500) (1000 1500); 800x1500 at 2000 0"})
    assert line.face().area_mm2 == pytest.approx(3000 * 2000 - 1000 * 1000 / 2 - 800 * 1500)


def test_a_given_design_has_a_column_for_each_key_and_stage():
    cells = {"Given design": "Drawing 114 C", "Lifting points": 2, "Lifting devices": "Hall 2 clamp; HOOK"}
    cells |= {"Given design cube (MPa)": 25, "Given design cube site (MPa)": 35}
    given = wall(LENGTH | cells).given_design
    assert (given.reference, given.points, given.devices) == ("Drawing 114 C", 2, ("Hall 2 clamp", "HOOK"))
    assert (given.cube_mpa["demould"], given.cube_mpa["site"]) == (25, 35)


def test_the_plan_is_read_with_its_dates_as_a_spreadsheet_keeps_them():
    row = WALL | LENGTH | {"Qty": 2, "Casting date": datetime.fromisoformat("2026-05-14"), "Table": 4}
    row |= {"Drawing no": "E-12", "Piece ids": "A 1, A 2"}
    (line,) = lines(workbook(Order=[list(row), list(row.values())]))
    assert (line.cast_date, line.bed, line.drawing) == (date(2026, 5, 14), "4", "E-12")
    assert line.piece_ids == ("A 1", "A 2")


def test_any_other_column_is_refused_until_it_is_marked_as_a_note():
    cells = LENGTH | {"Transfer": "30 MPa"}
    assert "option 'note'" in faults_of(wall, cells)["row 1, column 'Transfer'"]
    assert wall(cells, note=("Transfer",)).notes == {"Transfer": "30 MPa"}
    assert "is no note" in faults_of(wall, LENGTH | {"Min cube (MPa)": 30}, note=("Min cube (MPa)",))["note"]


@pytest.mark.parametrize(
    "cells",
    [{"Openings": "x;" * 9000}, {"Outline (mm)": "x;" * 9000}, {"Bolts": f"[{'{},' * 9000}{{}}]"}],
    ids=["openings", "outline", "json"],
)
def test_an_overlong_list_is_refused_for_its_length_and_not_for_its_items(cells):
    (cause,) = faults_of(wall, LENGTH | cells).values()
    assert "more than 400 values" in cause


def test_reading_stops_at_the_limit_of_faults(monkeypatch):
    built, build = [], Table.build
    monkeypatch.setattr(Table, "build", lambda *given: built.append(1) or build(*given))
    rows = [[f"W{n}", "wall", "C30/37", 2000, 200, 3] for n in range(3 * MAX_FAULTS)]
    assert "more faults" in faults_of(lines, write_csv([*WALL, *LENGTH], rows))[""]
    assert len(built) == MAX_FAULTS + 1
