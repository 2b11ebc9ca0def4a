"""What a column holds, told from its cells alone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from domain.curing.reading import ERROR_VALUES
from services.formats.faults import quoted
from services.formats.table.cells import Broken, Cell, Row, as_text
from services.formats.table.numbers import parse_number, split_unit
from services.formats.table.units import CELSIUS, squash

FAULT = re.compile(
    r"(?:sensor |probe )?(?:err\w*|fault\w*|fail\w*|invalid|bad|open|burnout|disconnected|unavailable"
    r"|nan|n/a|vika|virhe|ошибка|обрыв|fehler)",
    re.IGNORECASE,
)
"""A logger's word for a reading that is not to be believed."""
_SAMPLE = 2000
_COLDEST, _HOTTEST = -40, 212
"""In °C or °F."""


@dataclass(frozen=True)
class Contents:
    """Of a sample of the rows, spread over the file."""

    filled: int
    words: int
    """Cells of text that is neither a number nor a mark for a fault."""
    numbers: list[float]
    """Without those that sensors send for a fault."""
    in_degrees: bool
    """Whether the cells themselves name °C or °F."""
    is_counter: bool

    @property
    def is_text(self) -> bool:
        return self.words > self.filled / 2

    @property
    def is_whole(self) -> bool:
        return bool(self.numbers) and all(number.is_integer() for number in self.numbers)

    @property
    def is_serial(self) -> bool:
        return self.is_whole and len(set(self.numbers)) == 1 and self.numbers[0] > 10_000

    @property
    def could_be_temperature(self) -> bool:
        """Numbers that change, within what a thermometer shows, and are no switch's 0 and 1."""
        if self.is_text or self.is_counter or set(self.numbers) <= {0, 1}:
            return False
        changes = len(set(self.numbers)) > 1 or len(self.numbers) < 10
        return changes and _COLDEST <= median(self.numbers) <= _HOTTEST

    def is_cooler_twin_of(self, other: "Contents") -> bool:
        """All of a pour starts at about one temperature."""
        if not (self.could_be_temperature and other.numbers):
            return False
        ends = ((self.numbers[:3], other.numbers[:3]), (self.numbers[-3:], other.numbers[-3:]))
        alike = any(abs(median(own) - median(others)) <= 10 for own, others in ends)
        return alike and fmean(self.numbers) < fmean(other.numbers)


def contents_of(rows: Sequence[Row], column: int) -> Contents:
    stride = len(rows) // _SAMPLE + 1
    cells = [cell for row in rows[::stride] if (cell := row.cell(column)) != ""]
    numbers, words, in_degrees = [], 0, False
    for cell in cells:
        try:
            number, factor = temperature(cell)
        except ValueError:
            number, factor = None, None
        text = as_text(cell)
        if number is None:
            words += any(map(str.isalpha, text)) and text[0] != "#" and not FAULT.fullmatch(text)
        elif number not in ERROR_VALUES:
            numbers.append(number)
        in_degrees |= factor is not None
    return Contents(len(cells), words, numbers, in_degrees, not in_degrees and _counts(numbers, stride))


def temperature(cell: Cell) -> tuple[float | None, float | None]:
    """The number, and the factor of a unit after it. ERR, OPEN or --- is a reading with no number."""
    if isinstance(cell, float):
        return cell, None
    text = as_text(cell)
    if isinstance(cell, Broken) or text.startswith(("#", "E", "e")) or not any(map(str.isdigit, text)):
        return None, None
    number, unit = split_unit(re.sub(r"^([+-]) +", r"\1", text))
    if not unit or squash(unit) in CELSIUS.squashed:
        with suppress(ValueError):
            return parse_number(number, None, small=True), CELSIUS.squashed[squash(unit)] if unit else None
    raise ValueError(f"{quoted(text)} is not a temperature")


def _counts(numbers: Sequence[float], stride: int) -> bool:
    """One more with each row: from the beginning, or for longer than concrete could warm like that."""
    if len(numbers) < 3 or not all(number.is_integer() for number in numbers):
        return False
    steps = [b - a for a, b in pairwise(numbers)]
    steady = max(steps.count(stride), steps.count(-stride)) >= 0.9 * len(steps)
    return steady and (min(numbers) <= 1 or max(numbers) > _HOTTEST or len(numbers) > 60)
