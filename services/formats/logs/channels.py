"""A log's channels, whether it has a column for each probe or a row for each reading."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from domain.errors import BadInput, Fault, TooLarge
from services.formats.faults import quoted, refuse
from services.formats.limits import MAX_COLUMNS
from services.formats.logs.names import (
    Name,
    named_unit,
    names_temperature,
    not_concrete,
    split_names,
    words_of,
)
from services.formats.logs.options import LogOptions
from services.formats.table.cells import Row, as_text, column_letter
from services.formats.table.sheet import Sheet
from services.formats.table.units import CELSIUS, squash

_THINGS = ("sensor", "probe", "channel", "device", "logger", "serial", "anturi", "kanava", "датчик", "канал")
_PROBE = {thing + ending for thing in _THINGS for ending in ("", "id", "name", "no", "number")}
_PROBE |= {"id", "name", "deveui", "location", "position", "parameter", "quantity", "measurement", "variable"}
_UNIT = {"unit", "units", "uom", "yksikkö", "единица"}
_VALUE = {"value", "reading", "arvo", "значение"}
_NOT_DEGREES = "in a unit other than °C or °F"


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


def find_channels(sheet: Sheet, time_columns: Collection[int]) -> list[Channel]:
    columns = [c for c in range(len(sheet.headings)) if c not in time_columns]
    labels = [c for c in columns if squash(sheet.headings[c]) in _PROBE and _holds_labels(sheet.rows, c)]
    unit_column = next((c for c in columns if squash(sheet.headings[c]) in _UNIT), None)
    values = [c for c in columns if c not in (*labels, unit_column)]
    values = [c for c in values if sheet.headings[c] or any(row.cell(c) != "" for row in sheet.rows)]
    names = split_names(sheet.headings[c] for c in values)
    groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in sheet.rows:
        if any(row.cell(c) != "" for c in values):
            probe = "/".join(as_text(row.cell(c)) for c in labels)
            groups[probe, "" if unit_column is None else as_text(row.cell(unit_column))].append(row)
    if len(groups) * len(values) > 10 * MAX_COLUMNS:
        raise TooLarge(f"the log has more than {10 * MAX_COLUMNS:,} channels")
    reasons = {c: _why_not(sheet.headings[c], names[sheet.headings[c]], "") for c in values}
    taken = [c for c in values if not reasons[c] or squash(sheet.headings[c]) in _VALUE]
    probes = split_names(probe for probe, _ in groups)
    channels = []
    for (probe, unit), rows in groups.items():
        for column in values:
            heading = sheet.headings[column] or f"column {column_letter(column)}"
            name = names[sheet.headings[column]] if sheet.headings[column] else Name(heading, None)
            if labels and taken == [column]:
                heading, name = probe, Name(probe, name.factor) if name.factor else probes[probe]
            elif labels:
                heading, name = f"{probe}/{heading}", Name(f"{probe}/{name.probe}", name.factor)
            if column in taken or not (labels or unit):
                left_out = _why_not(heading, name, unit, known=not reasons[column])
            else:
                left_out = reasons[column]
            factor = name.factor or CELSIUS.squashed.get(squash(unit))
            channels.append(Channel(name.probe, heading, column, rows, factor, left_out))
    return list(_told_apart(channels))


def choose(channels: Sequence[Channel], options: LogOptions) -> tuple[list[Channel], dict[str, str]]:
    """The channels to read, and why each of the others is left out."""
    known = ", ".join(quoted(channel.name) for channel in channels[:40])
    chosen, faults = [], []
    for wanted in dict.fromkeys(options.channel):
        found = [c for c in channels if _same(wanted, c.name)]
        found = found or [replace(c, name=c.heading) for c in channels if _same(wanted, c.heading)]
        chosen += [c for c in found if c.left_out != _NOT_DEGREES] or found
        if not found:
            faults.append(Fault("channel", f"the log has no {quoted(wanted)}, only {known}"))
        elif chosen[-1].left_out in ("humidity", "elapsed time", _NOT_DEGREES) and not chosen[-1].factor:
            faults.append(
                Fault("channel", f"{quoted(wanted)} is no temperature: it is {chosen[-1].left_out}")
            )
    refuse(faults)
    ignored = [c for c in channels if any(_same(name, c.name, c.heading) for name in options.ignore)]
    if not options.channel:
        chosen = [c for c in channels if not c.left_out and c not in ignored]
    if not chosen:
        raise BadInput(
            f"no column is named as a concrete temperature; choose among {known} with the option 'channel'"
            if channels
            else "the log has no readings"
        )
    used = {channel.heading for channel in chosen}
    return chosen, {c.heading: c.left_out or "not asked for" for c in channels if c.heading not in used}


def stated_factor(sheet: Sheet) -> float | None:
    """The one temperature unit that the lines above the header name."""
    factors = {named_unit(as_text(cell)).factor for row in sheet.titles for cell in row.cells} - {None}
    return factors.pop() if len(factors) == 1 else None


def _why_not(heading: str, name: Name, unit: str, *, known: bool = False) -> str | None:
    if unit and squash(unit) not in CELSIUS.squashed:
        return _NOT_DEGREES
    if what := not_concrete(heading):
        return what
    if name.factor is None and words_of(heading).rpartition(" ")[2] in (
        "v",
        "mv",
        "ma",
        "ohm",
        "kelvin",
        "hpa",
    ):
        return _NOT_DEGREES
    return (
        None if known or unit or name.factor or names_temperature(heading) else "not named as a temperature"
    )


def _holds_labels(rows: Sequence[Row], column: int) -> bool:
    """Names of probes, as against a row counter or a probe's own readings."""
    texts = [text for row in rows if (text := as_text(row.cell(column)))]
    worded = sum(any(map(str.isalpha, text)) for text in texts)
    return worded > len(texts) / 2 or (all(map(str.isdigit, texts)) and 0 < len(set(texts)) <= len(texts) / 2)


def _told_apart(channels: list[Channel]) -> Iterator[Channel]:
    """Columns of one name are different probes, but for one that repeats another in °F."""
    columns = Counter((name, factor) for name, factor, _ in {(c.name, c.factor, c.column) for c in channels})
    in_celsius = {c.name: c.column for c in channels if c.factor == 1}
    for channel in channels:
        if columns[channel.name, channel.factor] > 1:
            yield replace(channel, name=f"{channel.name} ({column_letter(channel.column)})")
        elif channel.factor != 1 and in_celsius.get(channel.name, channel.column) != channel.column:
            yield replace(channel, name=channel.heading, left_out="the same probe in another unit")
        else:
            yield channel


def _same(wanted: str, *names: str) -> bool:
    return any(" ".join(wanted.split()).casefold() == name.casefold() for name in names)
