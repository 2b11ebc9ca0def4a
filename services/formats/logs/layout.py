"""Where a log's table is: its header, if it has one, and the rows under it that describe the columns."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from services.formats.logs.names import TIME, hours_per_unit, words_of
from services.formats.options import FileOptions
from services.formats.table.cells import Cell, Row, as_text
from services.formats.table.dates import is_clock, is_date
from services.formats.table.sheet import Sheet, find_sheet

UNIX_TIME = re.compile(r"([1-3]\d{9})(?:\.?(\d{3})(?:\d{3}){0,2}|\.\d+)?")
STOPWATCH = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?")
_FIGURE = re.compile(r"[+-]? ?\d")
_HEADER = "the time and the probes, above rows with times such as 2026-05-14 14:40 (not day numbers)"
_MOST_DESCRIBING_ROWS = 12


def find_log(data: bytes, options: FileOptions) -> tuple[Sheet, list[Row]]:
    """The table of readings, and the rows between its header and its first time."""
    sheet = find_sheet(data, options, _header_score, _HEADER, is_data=_has_stamp)
    rows = [row for row in sheet.rows if not as_text(row.cell(0)).startswith("#") or _has_stamp(row)]
    first = next((row for row in rows[: _MOST_DESCRIBING_ROWS + 1] if _has_stamp(row)), None)
    describing = list(takewhile(lambda row: first and _describes(row, first), rows))
    return replace(sheet, rows=rows[len(describing) :]), describing


def is_stamp(cell: Cell) -> bool:
    return is_date(cell) or UNIX_TIME.fullmatch(as_text(cell)) is not None


def _has_stamp(row: Row) -> bool:
    return any(map(is_stamp, row.cells))


def _describes(row: Row, first: Row) -> bool:
    """Words, and no figure where the time belongs. A reading that lacks its time is a fault instead."""
    pairs = [(cell, as_text(row.cell(column))) for column, cell in enumerate(first.cells)]
    if any(is_stamp(cell) and any(map(str.isdigit, own)) for cell, own in pairs):
        return False
    figures = [own for cell, own in pairs if not is_stamp(cell) and _FIGURE.match(as_text(cell))]
    return not all(map(_FIGURE.match, figures))


def _header_score(rows: Sequence[Row], index: int) -> float:
    """A header holds no time, and has a column of times beneath it. Failing one, the first such row does."""
    header, below = rows[index], rows[index + 1 : index + 2 + _MOST_DESCRIBING_ROWS]
    if not below or len(header.cells) < 2:
        return 0
    if _has_stamp(header):
        stamped = [column for column, cell in enumerate(header.cells) if is_stamp(cell)]
        return 0.25 * any(all(is_stamp(row.cell(column)) for row in below) for column in stamped)
    best = 0.0
    for column, cell in enumerate(header.cells):
        named = TIME.search(words_of(as_text(cell))) is not None
        stamps = [is_stamp(row.cell(column)) for row in below]
        if stamps[0] or (named and any(stamps)):
            best = max(best, 1 + named + sum(stamps) / len(stamps) / 2)
        elif hours_per_unit(as_text(cell)) or (
            named and all(is_stopwatch(r.cell(column)) for r in below[:3])
        ):
            best = max(best, 0.5)
    return best and best + sum(cell != "" for cell in header.cells) / 1000


def is_stopwatch(cell: Cell) -> bool:
    """Hours and minutes with no date."""
    return STOPWATCH.fullmatch(cell) is not None if isinstance(cell, str) else is_clock(cell)
