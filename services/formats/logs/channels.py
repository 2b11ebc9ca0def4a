"""A log's channels, whether it has a column for each probe or a row for each reading."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median

from domain.errors import BadInput, TooLarge
from services.formats.limits import MAX_COLUMNS
from services.formats.logs.contents import Contents, contents_of
from services.formats.logs.flags import A_FLAG, Flag, flags_for, headed_flags
from services.formats.logs.labels import find_labels
from services.formats.logs.names import (
    Name,
    named_unit,
    names_temperature,
    not_concrete,
    split_names,
    words_of,
)
from services.formats.logs.times import Clock
from services.formats.table.cells import Row, as_text, column_letter
from services.formats.table.sheet import Sheet
from services.formats.table.units import CELSIUS, FAHRENHEIT, squash

_UNIT = {"unit", "units", "uom", "unitofmeasurement", "yksikkö", "единица"}
_VALUE = {"value", "reading", "arvo", "значение"}
_OTHER_UNITS = ("v", "mv", "volts", "ma", "ohm", "kelvin", "hpa", "kpa", "mbar", "lux", "ppm", "mm", "dbm")
NOT_DEGREES = "in a unit other than °C or °F"
UNNAMED = "not named as a temperature"
_COUNTER, _TEXT, _SERIAL = "a count of the rows", "text", "a serial number"
NO_TEMPERATURES = ("humidity", "elapsed time", NOT_DEGREES, _COUNTER, _TEXT, _SERIAL, A_FLAG)
"""Reasons for which a channel is not read even when it is asked for."""


@dataclass(frozen=True)
class Channel:
    name: str
    heading: str
    column: int
    rows: Sequence[Row]
    factor: float | None
    """Of the temperature unit that the file names for it."""
    left_out: str | None
    """Why it is not taken for concrete unless it is asked for."""
    contents: Contents
    flags: Sequence[Flag] = ()
    """The columns in which the logger may call its reading faulty."""


def find_channels(sheet: Sheet, describing: Sequence[Row], clock: Clock) -> list[Channel]:
    columns = [c for c in range(len(sheet.headings)) if c not in clock.columns]
    units = [c for c in columns if squash(sheet.headings[c]) in _UNIT]
    unit_column = units[0] if len(units) == 1 else None
    describing = [*describing, _units_beside(sheet, units)] if len(units) > 1 else describing
    columns = [c for c in columns if sheet.headings[c] or any(row.cell(c) != "" for row in sheet.rows)]
    contents = {c: contents_of(sheet.rows, c) for c in columns if c not in units}
    headed = headed_flags(sheet.headings, contents)
    labels = find_labels(sheet, clock, {c: held for c, held in contents.items() if c not in headed})
    values = [c for c in contents if c not in labels]
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    spelt: dict[str, str] = {}
    for row in sheet.rows:
        if any(row.cell(c) != "" for c in values):
            probe = "/".join(as_text(row.cell(c)) for c in labels)
            probe = spelt.setdefault(
                unicodedata.normalize("NFKC", probe).casefold().replace("./", "/").rstrip("."), probe
            )
            groups[probe, "" if unit_column is None else as_text(row.cell(unit_column))].append(row)
    if len(groups) * len(values) > 10 * MAX_COLUMNS:
        raise TooLarge(f"the log has more than {10 * MAX_COLUMNS:,} channels")
    names, reasons = _judged(sheet, describing, {c: contents[c] for c in values})
    reasons |= dict.fromkeys(headed, A_FLAG)
    taken = [c for c in values if not reasons[c] or squash(sheet.headings[c]) in _VALUE]
    unnamed = [c for c in values if reasons[c] == UNNAMED and contents[c].could_be_temperature]
    if not taken and len(unnamed) == 1:
        if labels:
            taken = unnamed
        else:
            reasons[unnamed[0]] = _told_by_others(sheet, contents) or UNNAMED
    probes = split_names(probe for probe, _ in groups)
    flags = {c: Flag(c) for c in values if not contents[c].numbers and reasons[c]} | headed
    channels = []
    for (probe, unit), rows in groups.items():
        for column in values:
            heading, name = sheet.headings[column] or names[column].probe, names[column]
            if labels and taken == [column]:
                heading, name = probe, Name(probe, name.factor) if name.factor else probes[probe]
            elif labels:
                heading, name = f"{probe}/{heading}", Name(f"{probe}/{name.probe}", name.factor)
            left_out = reasons[column]
            if column in taken and (labels or unit):
                left_out = _why_not(heading, name, unit, known=not reasons[column])
            factor = name.factor or CELSIUS.squashed.get(squash(unit))
            held = contents_of(rows, column) if len(groups) > 1 else contents[column]
            own_flags = flags_for(column, taken, flags)
            channels.append(Channel(name.probe, heading, column, rows, factor, left_out, held, own_flags))
    return list(_told_apart(channels))


def stated_factor(sheet: Sheet) -> float | None:
    """The one temperature unit that the lines above the header name."""
    factors = {named_unit(as_text(cell)).factor for row in sheet.titles for cell in row.cells} - {None}
    return factors.pop() if len(factors) == 1 else None


def _units_beside(sheet: Sheet, columns: Sequence[int]) -> Row:
    """Where each column of values is followed by one of units: those units, as a row under the header."""
    cells = [""] * len(sheet.headings)
    for column in filter(None, columns):
        units = {as_text(row.cell(column)) for row in sheet.rows} - {""}
        if len(units) > 1:
            raise BadInput(
                "changes during the log; split the file", field=sheet.place(sheet.header_row, column)
            )
        for unit, name in split_names(units).items():
            cells[column - 1] = unit if name.factor is None else "°C" if name.factor == 1 else "°F"
    return Row(sheet.header_row, cells)


def _judged(
    sheet: Sheet, describing: Sequence[Row], contents: Mapping[int, Contents]
) -> tuple[dict[int, Name], dict[int, str | None]]:
    """Each column's name, and why it is left out: by its heading, the rows under that, and its cells."""
    by_heading = split_names(sheet.headings[c] for c in contents)
    names, reasons = {}, {}
    for column, held in contents.items():
        heading = sheet.headings[column]
        about = [text for row in describing if (text := as_text(row.cell(column)))]
        name = by_heading[heading] if heading else Name(f"column {column_letter(column)}", None)
        units = (CELSIUS.squashed.get(squash(text)) or named_unit(text).factor for text in about)
        names[column] = name = Name(name.probe, name.factor or next(filter(None, units), None))
        known = held.in_degrees or any(map(names_temperature, about))
        why = _why_not(heading, name, "", known=known)
        if why in (None, UNNAMED):
            said = (_why_not(text, name, "", known=True) for text in about)
            why = next(filter(None, said), None) or (None if name.factor else _by_contents(held)) or why
        reasons[column] = why
    return names, reasons


def _by_contents(held: Contents) -> str | None:
    if held.is_text and not held.numbers:
        return _TEXT
    return _COUNTER if held.is_counter else _SERIAL if held.is_serial else None


def _told_by_others(sheet: Sheet, contents: Mapping[int, Contents]) -> str | None:
    """A column with no telling name is what the text beside it says: `sensor.hall_humidity`."""
    texts = (as_text(sheet.rows[0].cell(column)) for column, held in contents.items() if held.is_text)
    return next(filter(None, map(not_concrete, texts)), None)


def _why_not(heading: str, name: Name, unit: str, *, known: bool = False) -> str | None:
    if unit and squash(unit) not in CELSIUS.squashed:
        return NOT_DEGREES
    if what := not_concrete(heading):
        return what
    if name.factor is None and words_of(heading).rpartition(" ")[2] in _OTHER_UNITS:
        return NOT_DEGREES
    return None if known or unit or name.factor or names_temperature(heading) else UNNAMED


def _told_apart(channels: list[Channel]) -> Iterator[Channel]:
    """Columns of one name are different probes, but for one that repeats another in °F."""
    columns = Counter((name, factor) for name, factor, _ in {(c.name, c.factor, c.column) for c in channels})
    in_celsius = {c.name: c for c in channels if c.factor == 1}
    for channel in channels:
        twin = in_celsius.get(channel.name, channel) if channel.factor != 1 else channel
        is_beside = twin.column != channel.column
        if columns[channel.name, channel.factor] > 1 or (is_beside and not _repeats(channel, twin)):
            yield replace(channel, name=f"{channel.name} ({column_letter(channel.column)})")
        elif is_beside:
            yield replace(channel, name=channel.heading, left_out="the same probe in another unit")
        else:
            yield channel


def _repeats(channel: Channel, in_celsius: Channel) -> bool:
    """To within what rounding to whole degrees explains."""
    own, other = channel.contents.numbers, in_celsius.contents.numbers
    if not (own and other):
        return not own
    return abs(CELSIUS.convert(median(own), FAHRENHEIT) - median(other)) <= 0.8
