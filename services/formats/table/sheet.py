"""Finds the table in a file: its sheet, its header under any title, and its rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from domain.errors import BadInput, Fault
from services.formats.archive import is_archive
from services.formats.decoding import decode
from services.formats.faults import quoted
from services.formats.limits import MAX_TABLE_BYTES, check_size
from services.formats.options import FileOptions
from services.formats.table.cells import HeaderScore, Row, as_text, best_header, column_letter
from services.formats.table.delimited import read_delimited
from services.formats.table.units import DEGREES, HOURS, KN, KN_M3, M2, MM, MPA, PERCENT, PIECES, squash
from services.formats.table.workbook import read_workbook

_UNIT_WORDS = {"", "c", "f", "degc", "degf", "degch", "pctrh"}.union(
    *(units.squashed for units in (MM, M2, KN, KN_M3, MPA, DEGREES, PERCENT, PIECES, HOURS))
)


@dataclass(frozen=True)
class Sheet:
    titles: Sequence[Row]
    header_row: int
    headings: Sequence[str]
    rows: Sequence[Row]
    delimiter: str | None
    """None in a workbook."""

    def place(self, row: int, column: int) -> str:
        heading = self.headings[column] if column < len(self.headings) else ""
        return f"row {row}, column {quoted(heading) if heading else column_letter(column)}"

    def overruns(self) -> Iterator[tuple[int, Fault]]:
        """Rows with more cells than the header, as a decimal comma leaves in a comma-separated file."""
        width = len(self.headings)
        some_fit = any(len(row.cells) == width for row in self.rows)
        for row in self.rows if self.delimiter else ():
            if len(row.cells) > width and (some_fit or any(row.cells[width:])):
                cause = (
                    f"has {len(row.cells)} cells and the header has {width}; "
                    f"put quotation marks around a value that holds {self.delimiter!r}"
                )
                yield row.number, Fault(f"row {row.number}", cause)

    def is_cut_short(self) -> bool:
        """Whether the last row alone lacks cells, as it does in a file that was not copied to its end."""
        short = [len(row.cells) < len(self.headings) for row in self.rows]
        return self.delimiter is not None and len(short) > 2 and short[-1] and sum(short) == 1


def find_sheet(
    data: bytes,
    options: FileOptions,
    score: HeaderScore,
    expected: str,
    *,
    is_data: Callable[[Row], bool] | None = None,
) -> Sheet:
    """The content tells the format, whatever the file is called.

    A score of 1 or more means a complete header. `expected` describes one, for when none is found.
    If the best row `is_data`, the table has no header and starts there.
    """
    check_size(len(data), MAX_TABLE_BYTES, "the table")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput("the file is an old .xls or has a password; save it as xlsx or CSV, without one")
    delimiter = None
    if is_archive(data):
        sheets = read_workbook(data, options.sheet)
    else:
        rows, delimiter = read_delimited(decode(data, options.encoding), score)
        sheets = {"": rows}
    if not any(sheets.values()):
        raise BadInput("the file is empty")
    headers = {name: best_header(rows, score) for name, rows in sheets.items()}
    if len(complete := [name for name, (points, _) in headers.items() if points >= 1]) > 1:
        names = ", ".join(map(quoted, complete))
        raise BadInput(f"several sheets hold such a table: {names}; choose one with the option 'sheet'")
    name = max(headers, key=lambda name: headers[name][0])
    points, index = headers[name]
    if not points:
        raise BadInput(f"no header was found: a row should name {expected}")
    rows = sheets[name]
    if is_data and is_data(rows[index]):
        return Sheet(rows[:index], rows[index].number, [""] * len(rows[index].cells), rows[index:], delimiter)
    return _split(rows, index, delimiter)


def _split(rows: list[Row], index: int, delimiter: str | None) -> Sheet:
    header, body = rows[index], rows[index + 1 :]
    headings = [" ".join(as_text(cell).split()) for cell in header.cells]
    repeats = [header.cells]
    if body and _holds_units(body[0], headings):
        units = body[0]
        repeats.append(units.cells)
        for column, heading in enumerate(headings):
            unit = as_text(units.cell(column))
            if squash(unit) and unit != heading and not _ends_with(heading, unit):
                headings[column] = f"{heading} ({unit.strip('()[]')})"
    body = [row for row in body if row.cells not in repeats]
    return Sheet(rows[:index], header.number, headings, body, delimiter)


def _ends_with(heading: str, unit: str) -> bool:
    return any(
        squash(heading[gap.start() :]) == squash(unit) for gap in re.finditer(r"[ _(\[]", heading[:200])
    )


def _holds_units(row: Row, headings: Sequence[str]) -> bool:
    words = [squash(as_text(cell)) for cell, head in zip(row.cells, headings, strict=False) if cell != head]
    return all(word in _UNIT_WORDS for word in words)
