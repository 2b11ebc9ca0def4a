import pytest

from services.formats.catalogue_file import catalogue_table, read_catalogue
from services.formats.table.writer import write_csv, write_xlsx
from tests.services.formats.files import faults_of, workbook

OWN = b"""\
article,system,use,cube_mpa,axial_kn,length_mm,thickness_mm,coupling,price,stock,device_kind,fits,source
SRA18x305,,,,,,,,4.125,0,,,
=Own 20,jenka,slab,15,20,120,160,jenka-20,,,,,"Sheet 7; 2026"
Big hook,,,,80,,,,,,hook,loop,
"""


def test_units_in_headings_and_decimal_commas_are_understood():
    (row,) = read_catalogue("Article;Axial (t);Unit price;In stock\nsra18×305;1,7;4,10;12\n".encode())
    assert (row.axial_kn, row.price, row.stock) == (17, 4.1, 12)


def test_a_workbook_reads_as_its_csv_does():
    book = workbook(Anchors=[["article", "price"], ["SRA18x305", 4.1]])
    assert read_catalogue(book) == read_catalogue(b"article,price\nSRA18x305,4.1\n")


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@pytest.mark.parametrize("own", [OWN, None])
def test_the_download_loads_back_as_the_same_rows(write, own):
    rows = read_catalogue(own) if own else []
    assert len(rows) == (3 if own else 0)
    assert read_catalogue(write(*catalogue_table(rows))) == rows


def test_every_fault_is_given_at_once_by_row_and_column():
    text = """article,use,cube_mpa,axial_kn,thickness_mm,price
SRA18x305,,,,,cheap

SA-B 20 kN-210,slab,,,195,
SRA20x360,wall,25,18,,
SRA81x305,,,,,
SRA16x275,,,12000,,
"""
    faults = "\n".join(map(": ".join, faults_of(read_catalogue, text.encode()).items()))
    for words in (
        "row 2, column 'price'",
        "row 4, column 'thickness_mm': the anchor is 210 mm long",
        "row 5, column 'axial_kn': falls as the strength rises",
        "row 6, column 'article': is not in the catalogue",
        "row 7, column 'axial_kn': must be 1 to 500 kN",
    ):
        assert words in faults
    assert "row 3" not in faults
