"""Numbers with a decimal point or comma, with or without thousands separators."""

import math
import re
from collections.abc import Iterable

from services.formats.faults import quoted
from services.formats.options import DecimalMark
from services.formats.table.cells import Cell

_SIGNS = str.maketrans("\xa0\u202f\u2009'’−–－０１２３４５６７８９．，", "     ---0123456789.,")
_WITH_UNIT = re.compile(r"(.*?[\d.,])\s*((?:[^\W\d_]|[°%℃℉]).{0,11})")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _notation(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?: \d{{3}})+)"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_NOTATIONS: dict[DecimalMark, re.Pattern[str]] = {"point": _notation(".", ","), "comma": _notation(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", "), "comma": str.maketrans(",", ".", ". ")}


def split_unit(text: str) -> tuple[str, str]:
    """'2 380 mm' is ('2 380', 'mm'), and a bare number has the unit ''."""
    text = text.translate(_SIGNS)
    if len(text) > 60 or _marks(text):
        return text, ""
    found = _WITH_UNIT.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def marks_shown(cells: Iterable[Cell]) -> set[DecimalMark]:
    """The decimal marks of the numbers that can be read in one way only."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}
    return {marks[0] for text in texts if len(marks := _marks(split_unit(text)[0])) == 1}


def parse_number(text: str, mark: DecimalMark | None, *, insist: bool = False, small: bool = False) -> float:
    """`mark` settles what could be read in two ways, and with `insist` refuses the other notation.

    A `small` quantity, such as a temperature, never has thousands.
    """
    marks = _marks(text)
    if not marks:
        raise ValueError(f"{quoted(text)} is not a number")
    if insist and mark not in marks:
        raise ValueError(f"{quoted(text)} is not a number with a decimal {mark}")
    if _EITHER.fullmatch(text):
        if small:
            return float(text.replace(",", "."))
        if mark is None:
            raise ValueError(
                f"{quoted(text)} could be {float(text.replace(',', '.')):g} or {re.sub('[.,]', '', text)}; "
                "set the option 'decimal' to point or comma"
            )
        marks = [mark]
    number = float(text.translate(_TO_PYTHON[marks[0]]))
    if not math.isfinite(number):
        raise ValueError(f"{quoted(text)} is too large")
    return number


def _marks(text: str) -> list[DecimalMark]:
    return [mark for mark, notation in _NOTATIONS.items() if notation.fullmatch(text)]
