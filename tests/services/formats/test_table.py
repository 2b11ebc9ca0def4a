import csv
import io
from datetime import UTC, date, datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.errors import BadInput, TooLarge
from services.formats.options import FileOptions
from services.formats.table.columns import Column
from services.formats.table.reader import read_table
from services.formats.table.writer import write_csv, write_xlsx
from tests.services.formats.files import faults_of, repacked, workbook, zipped

COLUMNS = [
    Column("mark", required=True, aliases=("tunnus", "марка")),
    Column("length_mm", "number", aliases=("pituus", "длина")),
    Column("weight_kn", "number"),
    Column("count", "whole"),
    Column("tilted", "flag"),
    Column("made", "date"),
]
SHEET = "xl/worksheets/sheet1.xml"


def read(data, **options):
    table = read_table(data.encode() if isinstance(data, str) else data, COLUMNS, FileOptions(**options))
    table.check()
    return [record.values for record in table.records]


@pytest.mark.parametrize(
    "text",
    [
        "mark,length_mm,weight_kn\nA,2380,16.3\n",
        "mark;length_mm;weight_kn\r\nA;2380;16,3\r\n",
        "mark\tlength_mm\tweight_kn\rA\t2 380\t16,3",
        "sep=;\nMARK;Length (m);Weight [kg]\nA;2,38;1.630\n",
        'Order 7, hall B\n\n,,\nMark,"Length, mm",Weight in t\n\nA,"2,380",1.63\n,,\n',
        "Mark;Length;Weight\n;mm;kN\nA;2380;16,3\nMark;Length;Weight\n",
        "Mark;Length (mm);weight_kn\n;mm;kN\nA;２３８０;16,3\n",
        "Mark|Length|Weight\nA|238 cm|1630kg\n",
        ' mark , length_mm , weight_kn ,\n "A" , 2380 , 1.63E1 ,\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    assert read(text) == [{"mark": "A", "length_mm": 2380, "weight_kn": 16.3}]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", None]
)
@pytest.mark.parametrize(
    ("mark", "code_page"), [("Väliseinä-1", "cp1252"), ("ПБ-1", "cp1251"), ("П-1", "cp1251")]
)
def test_finnish_and_russian_marks_survive_each_encoding(mark, code_page, encoding):
    assert read(f"mark;count\n{mark};1\n".encode(encoding or code_page))[0]["mark"] == mark


@pytest.mark.parametrize(("mark", "encoding"), [("Д-1", "cp1251"), ("Płyta", "cp1250"), ("Плита", "koi8-r")])
def test_a_code_page_that_cannot_be_told_is_asked_for(mark, encoding):
    data = f"mark\n{mark}\n".encode(encoding)
    assert "option 'encoding'" in faults_of(read, data)["line 2"]
    assert read(data, encoding=encoding) == [{"mark": mark}]


def test_a_separator_that_could_be_either_is_refused_until_the_option_settles_it():
    text = "mark;length_mm\nA;2,380\n"
    assert "2.38 or 2380; set the option 'decimal'" in faults_of(read, text)["row 2, column 'length_mm'"]
    assert read(text, decimal="point")[0]["length_mm"] == 2380
    assert read(text, decimal="comma")[0]["length_mm"] == 2.38


def test_every_fault_is_reported_at_once_with_its_true_row():
    text = "Title\n\nmark,Length (m),count,tilted,colour\n"
    text += '"two\nlines",x,1.5,maybe\n\n,2 mm,1,no\nB,2,5,1,no,red\n'
    assert list(faults_of(read, text)) == [
        "row 3, column 'colour'",
        "row 4, column 'Length (m)'",
        "row 4, column 'count'",
        "row 4, column 'tilted'",
        "row 6, column 'mark'",
        "row 6, column 'Length (m)'",
        "row 7",
    ]


@pytest.mark.parametrize("heading", ["Weight", "Weight (N)", "weight_kn (kg)"])
def test_a_heading_without_one_known_unit_is_refused(heading):
    assert list(faults_of(read, f"mark,{heading}\nA,16\nB,17\n")) == [f"row 1, column '{heading}'"]


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "1,2,3", "12 34", "1_000", "5-6", "1.2.3"])
def test_what_is_not_a_number_is_refused(cell):
    assert list(faults_of(read, f"mark;length_mm\nA;{cell}\n")) == ["row 2, column 'length_mm'"]


def test_columns_can_be_ignored_by_heading_or_by_letter():
    assert read("mark,Colour,\nA,red,x\n", ignore=("colour", "C")) == [{"mark": "A"}]


def test_a_file_that_ends_in_the_middle_of_a_row_is_refused():
    assert "cut short" in faults_of(read, "mark,length_mm,count\nA,2380,1\nB,2380,1\nC,238")["row 4"]


def test_a_row_of_totals_is_no_record_and_a_no_break_space_is_a_space():
    assert read("mark,count\nA\xa01,2\nTotal:,2\n") == [{"mark": "A 1", "count": 2}]


def test_an_open_quotation_mark_does_not_swallow_the_rows_below():
    assert "quotation mark" in faults_of(read, 'mark,count\n"A,1\nB,2\n')["row 2"]


@pytest.mark.parametrize(
    "cell", ["2026-05-14", "14.5.2026", "14/05/2026", "5/14/26", "14-May-26", "May 14, 2026", "2026/5/14"]
)
def test_a_date_that_can_mean_one_day_only_is_read(cell):
    assert read(f"mark;made\nA;{cell}\n")[0]["made"] == date(2026, 5, 14)


def test_day_and_month_are_settled_by_the_column_or_by_the_option():
    text = "mark,made\nA,05/06/2026\n"
    assert "option 'dates'" in faults_of(read, text)["row 2, column 'made'"]
    assert read(text, dates="mdy")[0]["made"] == date(2026, 5, 6)
    assert read(text + "B,13/06/2026\n")[0]["made"] == date(2026, 6, 5)


def test_the_one_sheet_with_the_table_is_found_and_two_are_a_question():
    first, second = [["Plant"], [], ["Mark", "Count"], [302, 2]], [["mark"], ["B"]]
    assert read(workbook(Notes=[["hello"]], Order=first)) == [{"mark": "302", "count": 2}]
    assert "option 'sheet'" in faults_of(read, workbook(One=first, Two=second))[""]
    assert read(workbook(One=first, Two=second), sheet="two") == [{"mark": "B"}]


@pytest.mark.parametrize("cell", ["#REF!", "=1+1", date(2026, 3, 16), True])
def test_a_cell_that_the_spreadsheet_spoilt_is_not_taken_for_empty(cell):
    data = workbook(Order=[["mark", "weight_kn"], ["A", cell]])
    assert list(faults_of(read, data)) == ["row 2, column 'weight_kn'"]


def test_a_cell_merged_down_speaks_for_each_row():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["mark", "tilted"], ["A", "yes"], ["B"]]:
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save(file)
    assert [line["tilted"] for line in read(file.getvalue())] == [True, True]


def test_a_tiny_workbook_with_a_far_cell_is_refused_before_it_is_loaded():
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    with pytest.raises(TooLarge, match="stray cell"):
        read(repacked(workbook(S=[["mark"], ["A"]]), SHEET, b"</sheetData>", far))


def test_a_range_that_is_only_claimed_does_no_harm():
    assert read(repacked(workbook(S=[["mark"], ["A"]]), SHEET, b"A1:A2", b"A1:XFD1048576")) == [{"mark": "A"}]


def test_one_long_text_shared_by_many_cells_counts_each_time():
    with pytest.raises(TooLarge, match="text"):
        read(repacked(write_xlsx(["mark"], [["?!"]] * 200), "xl/sharedStrings.xml", b"?!", b"x" * 1_000_000))


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    with pytest.raises(TooLarge, match="unpacked"):
        read(zipped({"xl/workbook.xml": bytes(100_000_001)}))


# Written once: a workbook holds the time, so its length changes from one second to the next.
WHOLE_FILES = [write(["mark", "count"], [["A", 1]]) for write in (write_csv, write_xlsx)]


@given(st.data())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data):
    whole = data.draw(st.sampled_from(WHOLE_FILES))
    at = data.draw(st.integers(0, len(whole)))
    try:
        lines = read(whole[:at] + data.draw(st.binary(max_size=4)) + whole[at + 2 :])
    except BadInput as error:
        lines = error.faults
    assert lines


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_what_is_written_reads_back_the_same(write):
    marks = ["=1+1", "+A", "-5", "@x", "'=x", 'a,"b";=c', "Плита ä", "007", "{=A1}", "http://x"]
    made = datetime(2026, 5, 14, 14, 40, tzinfo=UTC)
    values = {"length_mm": 1.234, "weight_kn": -2.0, "count": 3, "tilted": False, "made": made}
    data = write(["mark", *values], [[mark, *values.values()] for mark in marks])
    assert read(data) == [{"mark": mark, **values} for mark in marks]


def test_text_is_never_written_as_a_formula():
    assert write_csv(["a"], [["=1+1"], [" @x"], [-1]]).decode("utf-8-sig").split() == [
        "a",
        "'=1+1",
        "'@x",
        "-1",
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx(["a"], [["=1+1"]]))).active
    assert (sheet["A2"].data_type, sheet["A2"].value) == ("s", "=1+1")


@pytest.mark.parametrize("note", ["ok\n=1+1", "ok\r\n @x", "a;=1+1", "a\t+1", 'a;"=1', "a,-b", "x\n'=1"])
def test_no_separator_finds_a_formula_in_a_note_and_it_reads_back_whole(note):
    data = write_csv(["mark", "note"], [["A", note]])
    for separator in ",;\t|":
        rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=None), delimiter=separator)
        assert not [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))]
    (record,) = read_table(data, [Column("mark"), Column("note")]).records
    assert record.values["note"] == note.replace("\r", "")
