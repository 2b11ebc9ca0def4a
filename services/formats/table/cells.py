"""Cells and rows, as they come out of CSV and xlsx alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple


@dataclass(frozen=True)
class Broken:
    """A spreadsheet's error value, or a formula that was never calculated. It is not an empty cell."""

    cause: str

    def __str__(self) -> str:
        return self.cause


Cell = str | float | bool | datetime | date | time | timedelta | Broken
"""Text is trimmed, and an empty cell is ''."""


class Row(NamedTuple):
    number: int
    """As the user's editor shows it."""
    cells: Sequence[Cell]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


HeaderScore = Callable[[Sequence[Row], int], float]
"""How well the row at an index would do as the header; 0 if not at all."""

HEADER_ROWS = 100
"""How far down the header is looked for."""


def best_header(rows: Sequence[Row], score: HeaderScore) -> tuple[float, int]:
    """The score and index of the first row that does best."""
    scored = ((score(rows, index), index) for index in range(min(len(rows), HEADER_ROWS)))
    return max(scored, key=lambda found: found[0], default=(0, 0))


def trimmed(text: str) -> str:
    return text.replace("\xa0", " ").strip().strip("\u200b\ufeff\u200e\u200f").strip()


def as_text(cell: Cell) -> str:
    """A spreadsheet keeps the mark 302 as the number 302.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
