"""CSV with commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from domain.errors import BadInput, TooLarge
from services.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from services.formats.table.cells import HEADER_ROWS, HeaderScore, Row, best_header, trimmed
from services.precedence import giving_way

CELL_START = re.compile(r"""((?:^|[,;\t|\r\n])[^\S\t\r\n]{0,200}+"{0,200}+)(?='{0,200}+[=+\-@])""")
"""Where a spreadsheet could start a cell and find a formula. One that is set to another separator heeds no
quotation marks, so that is after any separator or line break. An apostrophe is written there, and reading
takes it off."""
_GUARD = re.compile(CELL_START.pattern.replace("(?=", "'(?="))

_DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_DELIMITERS = ",;\t|"


def read_delimited(text: str, score: HeaderScore) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter: the one declared, or the one that yields a header."""
    if (declared := _DECLARATION.match(text)) and declared[1] not in '"\r\n':
        delimiter = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        start = text[:1_000_000]
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(start, candidate, score))
    return list(_rows(text, delimiter)), delimiter


def _fit(text: str, delimiter: str, score: HeaderScore) -> tuple[float, int]:
    rows: list[Row] = []
    try:
        rows.extend(islice(_rows(text, delimiter, strict=False), HEADER_ROWS + 2))
    except TooLarge:
        return 0, MAX_COLUMNS
    except BadInput:
        pass  # The full reading reports it, if this delimiter is the right one.
    best, index = best_header(rows, score)
    return best, len(rows[index].cells) if rows else 0


def _rows(text: str, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
    if strict:  # Spaces after a closing quote do no harm, unlike a quote that is never closed.
        text = re.sub(rf'(?<=[^"\s{re.escape(delimiter)}]") +(?={re.escape(delimiter)}|\r|\n|$)', "", text)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number, count = 1, 0
    try:
        for cells in giving_way(reader):
            count += len(cells)
            if number > MAX_ROWS or count > MAX_CELLS:
                raise TooLarge(f"the table is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            if any(cells[MAX_COLUMNS:]):
                raise TooLarge(f"is over the limit of {MAX_COLUMNS} columns", field=f"row {number}")
            texts = [cell and _text(cell) for cell in cells[:MAX_COLUMNS]]
            if any(texts):
                yield Row(number, texts)
            number += 1
    except csv.Error as error:
        cause = "a cell is too long, or " if "limit" in str(error) else ""
        raise BadInput(f"{cause}a quotation mark is left open or misplaced", field=f"row {number}") from None


def _text(cell: str) -> str:
    text = trimmed(cell)
    if "'" in text:
        return _GUARD.sub(r"\1", text)
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]  # How exports keep Excel from dropping leading zeros.
    return text
