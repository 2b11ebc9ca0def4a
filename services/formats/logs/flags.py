"""The columns in which a logger says that a reading is not to be believed."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from services.formats.logs.contents import FAULT, Contents
from services.formats.logs.names import named_unit, words_of
from services.formats.table.cells import Row, as_text

A_FLAG = "a mark for faults"
_OF_FAULTS = re.compile(r"\b(err(ors?)?|fault\w*|fail\w*|invalid|disconnected|vika|virhe|ошибка|fehler)\b")
_OF_HEALTH = re.compile(r"\b(valid|ok|good|healthy|connected)\b")
_NO = re.compile(r"0+([.,]0+)?|false|no|n|off", re.IGNORECASE)
_ALL_IS_WELL = re.compile(rf"{_NO.pattern}|0x0+|none|ok|normal|no error|-*", re.IGNORECASE)


class Flag(NamedTuple):
    column: int
    of_faults: bool = False
    """Its heading is such as `Error`, so whatever does not mean "none" is one."""
    of_health: bool = False
    """Its heading is such as `Valid`."""

    def is_raised(self, row: Row) -> bool:
        text = as_text(row.cell(self.column))
        if self.of_faults:
            return not _ALL_IS_WELL.fullmatch(text)
        return bool(FAULT.fullmatch(text) or (self.of_health and _NO.fullmatch(text)))


def headed_flags(headings: Sequence[str], contents: Mapping[int, Contents]) -> dict[int, Flag]:
    """Those that their heading tells. An error in degrees or with decimals is a measure, and no flag."""
    found = {}
    for column, held in contents.items():
        if (held.is_whole or not held.numbers) and not named_unit(headings[column]).factor:
            words = words_of(headings[column])
            if _OF_FAULTS.search(words):
                found[column] = Flag(column, of_faults=True)
            elif _OF_HEALTH.search(words) and set(held.numbers) <= {0, 1}:
                found[column] = Flag(column, of_health=True)
    return found


def flags_for(column: int, probes: Collection[int], flags: Mapping[int, Flag]) -> list[Flag]:
    """A flag between two probes shows that each has its own, after it. Otherwise each speaks for all."""
    if any(probe + 1 in flags for probe in sorted(probes)[:-1]):
        return [flags[column + 1]] if column + 1 in flags else []
    return list(flags.values())
