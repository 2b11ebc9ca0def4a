"""Several values in one cell, as a person would type them."""

import re
from collections.abc import Callable
from typing import Any, NoReturn

from domain.elements.plan import MAX_PIECE_IDS
from services.formats.faults import quoted
from services.formats.table.numbers import parse_number

Convert = Callable[[float], float]
"""From the unit in the column's heading."""

MOST_VALUES = 400
"""In one cell, but for ids. No list of an order line holds more."""
_OPENING = re.compile(r"([\d.,]+) ?[x×х*] ?([\d.,]+) ?(?:@|at) ?(.+)", re.IGNORECASE)


def words(text: str, _: Convert) -> list[str]:
    return _split(r"[\s,;|]+", text)


def names(text: str, _: Convert) -> list[str]:
    """`Hall 2 clamp; HOOK`."""
    return _items(text)


def ids(text: str, _: Convert) -> list[str]:
    return _split(r"[,;|\r\n]+", text, MAX_PIECE_IDS)


def sentences(text: str, _: Convert) -> list[str]:
    return _split(r"[\r\n]+", text)


def json_only(text: str, _: Convert) -> NoReturn:
    raise ValueError(f"{quoted(text)} must be a JSON list, as in an order's JSON file")


def numbers(text: str, convert: Convert) -> list[float]:
    """`600; 1800`, `600, 1800` or `600 1800`."""
    parts = _split(r",? |[;/|]", re.sub(r" ?([;/|]) ?", r"\1", " ".join(text.split()).strip("() ")))
    if any(re.search(r",\d{3}", part) for part in parts):
        raise ValueError(f"{quoted(text)} could be one number or several; part numbers with a space")
    return [convert(parse_number(part, None)) for part in parts]


def pair(text: str, convert: Convert) -> list[float]:
    """`2500 1000`, `2500, 1000` or `2500,1000`."""
    found = numbers(re.sub(r"^\(?([\d.]+),([\d.]+)\)?$", r"\1 \2", text), convert)
    if len(found) != 2:
        raise ValueError(f"{quoted(text)} is not two numbers, such as 2500 1000")
    return found


def pairs(text: str, convert: Convert) -> list[list[float]]:
    """`0 0; 5000 0; 5000 2000`."""
    return [pair(item, convert) for item in _items(text)]


def openings(text: str, convert: Convert) -> list[dict[str, Any]]:
    """`1000x2100 at 600 0; 1500x1200 at 3000 900`: length by width, at the corner nearest the origin.

    Any other shape is its corners, each in brackets: `(500 900) (1500 900) (1000 1700)`.
    """
    found: list[dict[str, Any]] = []
    for item in _items(text):
        if item.startswith("(") and item.endswith(")"):
            found.append({"outline_mm": [pair(one, convert) for one in _split(r"\),? ?\(", item[1:-1])]})
            continue
        if not (parts := _OPENING.fullmatch(item)):
            raise ValueError(
                f"{quoted(item)} is not an opening, such as 1000x2100 at 600 0 (size, then x and y), "
                "or its corners, such as (500 900) (1500 900) (1000 1700)"
            )
        length, width = (convert(parse_number(size, None)) for size in parts.group(1, 2))
        x, y = pair(parts[3], convert)
        found.append({"x_mm": x, "y_mm": y, "length_mm": length, "width_mm": width})
    return found


def _items(text: str) -> list[str]:
    return [" ".join(item.split()) for item in _split(r"[;|\n]+", text)]


def _split(between: str, text: str, most: int = MOST_VALUES) -> list[str]:
    """Counts as it goes, so that an overlong list is refused before any of it is read."""
    parts = re.split(between, text, maxsplit=most + 1)
    if len(parts) > most + 1:
        raise ValueError(f"holds more than {most:,} values")
    return [part.strip() for part in parts if part.strip()]
