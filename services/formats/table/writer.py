"""Writes tables that a spreadsheet opens as they are: a user's text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date

from services.formats.table.delimited import CELL_START

Value = str | float | bool | date | None
CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def write_csv(headings: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel takes it for a code page."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in (headings, *rows):
        cells = [_csv_cell(value) for value in row]
        splits = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in cells)
        (csv.writer(text, quoting=csv.QUOTE_NONNUMERIC) if splits else writer).writerow(cells)
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(headings: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    """A time is written as text, since a spreadsheet's own times have no zone."""
    import xlsxwriter  # Here, so that a process that writes no workbook stays small.

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        page = book.add_worksheet()
        bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        for number, row in enumerate((headings, *rows)):
            for column, value in enumerate(row):
                if isinstance(value, bool):
                    page.write_boolean(number, column, value)
                elif isinstance(value, int | float):
                    page.write_number(number, column, value)
                elif type(value) is date:
                    page.write_datetime(number, column, value, day)
                elif value:
                    text = value if isinstance(value, str) else value.isoformat()
                    page.write_string(number, column, text, None if number else bold)
        page.freeze_panes(1, 0)
        page.autofit()
    return file.getvalue()


def _csv_cell(value: Value) -> str | float:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str):
        return CELL_START.sub(r"\1'", value.strip()) if CELL_START.search(value) else value
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return "" if value is None else value
