from datetime import UTC, date, datetime, time
from io import BytesIO
from zoneinfo import ZoneInfo

import pytest
from openpyxl import Workbook

from domain.errors import BadInput
from services.formats.press_sheet import PressOptions, read_press_sheet

SIX = datetime(2026, 5, 15, 3, 0, tzinfo=UTC)


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    sheet = read_press_sheet(data, PressOptions(**{"basis": "cube"} | options), ZoneInfo("Europe/Helsinki"))
    return [(one.pour, one.test["tested_at"], one.results_mpa) for one in sheet.sets]


def test_a_row_may_hold_a_set_and_one_not_yet_crushed_is_left_out():
    text = "Pour;Tested;Break 1 (MPa);Break 2 (MPa)\nA;15.5.2026 6:00;17,5;18,2\nB;15.5.2026 6:00;;\n"
    assert read(text) == [("A", SIX, [17.5, 18.2])]


def test_rows_of_one_pour_within_a_quarter_of_an_hour_are_one_set():
    rows = [("A", "06:00", 2000), ("B", "06:00", 3000), ("A", "06:15", 2100), ("A", "06:16", 2200)]
    text = "Pour,Date,Time,Strength (psi)\n" + "".join(f"{p},2026-05-15,{t},{psi}\n" for p, t, psi in rows)
    assert [(pour, [round(mpa, 1) for mpa in results]) for pour, _, results in read(text)] == [
        ("A", [13.8, 14.5]),
        ("B", [20.7]),
        ("A", [15.2]),
    ]


def test_a_workbook_may_have_the_date_and_the_time_in_cells_of_their_own():
    book, data = Workbook(), BytesIO()
    book.active.append(["Pour", "Date", "Time", "Result 1 (MPa)", "Result 2 (MPa)"])
    book.active.append([41, date(2026, 5, 15), time(6), 17.5, 18])
    book.save(data)
    assert read(data.getvalue()) == [("41", SIX, [17.5, 18])]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Pour,Tested,Strength\nA,2026-05-15 06:00,170\n", {}, "names no unit"),
        ("Pour,Tested,Strength (kN)\nA,2026-05-15 06:00,170\n", {}, "needs a column of strengths"),
        ("Pour,Tested,MPa\nA,2026-05-15,17\n", {}, "no time of day"),
        ("Pour,Tested,MPa\nA,2026-10-25 03:30,17\n", {}, "clocks change"),
        ("Pour,Tested,MPa\nA,2026-05-15 06:00,17\n", {"basis": None}, "cube or cylinder"),
        ("Pour,Tested,MPa,Shape\nA,2026-05-15 06:00,17,Cylinder\n", {}, "the option 'basis' says cube"),
        ("Pour,Tested,MPa\nA,2026-05-15 06:00,\n", {}, "no row below it has a result"),
    ],
)
def test_a_sheet_that_leaves_something_open_is_refused(text, options, cause):
    with pytest.raises(BadInput, match=cause):
        read(text, **options)
