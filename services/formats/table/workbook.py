"""The sheets of an xlsx workbook."""

import io
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from domain.errors import BadInput, TooLarge
from services.formats.archive import open_archive
from services.formats.faults import quoted
from services.formats.limits import MAX_CELLS
from services.formats.table.cells import Broken, Cell, Row, trimmed
from services.formats.table.survey import Survey


def read_workbook(data: bytes, wanted: str | None) -> dict[str, list[Row]]:
    """The rows that are not empty, of the sheet that is wanted or else of each visible one."""
    with open_archive(data) as archive:
        survey = Survey(archive)
        try:
            with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
                broken = {name: survey.broken_cells(name) for name in _sheet_names(book, wanted)}
                return {name: list(_rows(book.get_sheet_by_name(name), broken[name])) for name in broken}
        except (CalamineError, OverflowError) as error:
            raise BadInput(f"the workbook cannot be read ({error})") from None


def _sheet_names(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if names := [sheet.name for sheet in sheets if sheet.name.strip().casefold() == wanted.casefold()]:
        return names
    known = ", ".join(quoted(sheet.name) for sheet in sheets)
    raise BadInput(f"the workbook has no sheet {quoted(wanted)}, only {known}", field="sheet")


def _rows(sheet: CalamineSheet, broken: dict[tuple[int, int], Broken]) -> Iterator[Row]:
    grid = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), cell in broken.items():
        grid.extend([] for _ in range(len(grid), row + 1))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = cell
    filled = [any(cell != "" for cell in cells) for cells in grid]
    _fill_merged(grid, sheet)
    return (Row(index + 1, cells) for index, cells in enumerate(grid) if filled[index])


def _cell(value: Cell | int) -> Cell:
    if isinstance(value, str):
        return trimmed(value)
    return float(value) if type(value) is int else value


def _fill_merged(grid: list[list[Cell]], sheet: CalamineSheet) -> None:
    """A cell merged down several rows speaks for each of them, though only the first holds the value."""
    count = 0
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        rows = [cells for cells in grid[top : bottom + 1] if left < len(cells)]
        count += len(rows)
        if count > MAX_CELLS:
            raise TooLarge(f"the sheet merges more than {MAX_CELLS:,} cells")
        for cells in rows[1:]:
            cells[left] = rows[0][left]
