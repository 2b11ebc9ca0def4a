"""Figures that are written in two units at once: feet and inches, or days, hours and minutes."""

import re
import unicodedata
from datetime import time, timedelta

from services.formats.faults import quoted
from services.formats.table.cells import Cell

_PRIMES = str.maketrans("′’‘´″”“⁄–−", "''''\"\"\"/--")
_INCHES = r"(?:(\d{1,4}(?:\.\d+)?)|(?:(\d{1,4})[ -])?(\d{1,2})/([1-9]\d?))"
_INCH_MARK = r" ?(?:\"|''|in\.?|inch(?:es)?)"
_WITH_FEET = re.compile(
    rf"(\d{{1,3}}(?:\.\d+)?) ?(?:'|ft\.?|feet)(?: ?-? ?{_INCHES}({_INCH_MARK})?)?", re.ASCII
)
_INCHES_ALONE = re.compile(rf"{_INCHES}({_INCH_MARK})?", re.ASCII)
_DURATION = re.compile(
    r"(?:(\d{1,3}) ?(?:d|days?|vrk|сут)\.?,? ?)?"
    r"(?:(\d{1,5}):([0-5]\d)(?::([0-5]\d))?(?: ?h)?"
    r"|(\d{1,5}) ?(?:h|hrs?|hours?|ч)(?: ?(\d\d?) ?(?:m|min|мин))?)"
)


def inches_of(text: str, *, under_inches: bool) -> float | None:
    """`16' - 6 1/2"` or `8"`, and under a heading in inches `8 1/2`. None if it is written otherwise."""
    text = re.sub("[¼-¾⅛-⅞]", lambda part: " " + unicodedata.normalize("NFKC", part[0]), text[:60])
    text = " ".join(text.translate(_PRIMES).lower().split())
    if found := _WITH_FEET.fullmatch(text):
        feet, decimal, whole, over, under, mark = found.groups()
        if not mark and re.fullmatch(r"\d+'\d{3}(\.\d+)?", text):
            return None  # Swiss thousands.
    elif (found := _INCHES_ALONE.fullmatch(text)) and (found[5] or (under_inches and found[3])):
        feet, (decimal, whole, over, under, mark) = None, found.groups()
    else:
        return None
    inches = float(decimal or whole or 0) + int(over or 0) / int(under or 1)
    if (feet and inches >= 12) or int(over or 0) >= int(under or 1):
        raise ValueError(f"{quoted(text)} is not feet and inches, such as 16' - 6 1/2\"")
    return 12 * float(feet or 0) + inches


def hours_of(cell: Cell) -> float | None:
    """`11:30`, `0d 11:30` or `1 d 4 h`, or a spreadsheet's own duration. None if it is written otherwise."""
    if isinstance(cell, timedelta):
        return cell / timedelta(hours=1)
    if isinstance(cell, time):
        return cell.hour + cell.minute / 60 + cell.second / 3600
    found = _DURATION.fullmatch(" ".join(cell[:60].lower().split())) if isinstance(cell, str) else None
    if not found or not (found[1] or found[2] or found[6]):
        return None
    days, clock_hours, clock_minutes, seconds, hours, minutes = (int(part or 0) for part in found.groups())
    return 24 * days + clock_hours + hours + (clock_minutes + minutes) / 60 + seconds / 3600
