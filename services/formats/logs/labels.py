"""Which columns say whose reading a row is. Rows whose labels differ and whose times overlap are different
probes, whatever the column is called."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from services.formats.logs.contents import FAULT, Contents, temperature
from services.formats.logs.names import named_unit, names_temperature, not_concrete
from services.formats.logs.times import Clock
from services.formats.table.cells import Row, as_text
from services.formats.table.sheet import Sheet
from services.formats.table.units import squash

_THINGS = ("sensor", "probe", "channel", "device", "logger", "serial", "anturi", "kanava", "датчик", "канал")
_PROBE = {thing + ending for thing in _THINGS for ending in ("", "id", "name", "no", "number")}
_PROBE |= {"id", "name", "deveui", "location", "position", "parameter", "quantity", "measurement", "variable"}
_MOST_TRIED = 12
_HOUR = timedelta(hours=1)


class Point(NamedTuple):
    time: datetime
    number: float
    row: Row


def find_labels(sheet: Sheet, clock: Clock, contents: Mapping[int, Contents]) -> list[int]:
    """Those that are named so, and then each that parts the rows which the others leave together."""
    labels = [c for c in contents if squash(sheet.headings[c]) in _PROBE and _holds_labels(sheet.rows, c)]
    others = [c for c in contents if c not in labels]
    measured = sorted(
        (c for c in others if contents[c].numbers and not (contents[c].is_text or contents[c].is_counter)),
        key=lambda c: (not _says_degrees(sheet.headings[c]), contents[c].is_whole),
    )
    if not measured:
        return labels
    tried = [c for c in others if contents[c].is_text]
    numbered = [c for c in measured[1:] if contents[c].is_whole and not not_concrete(sheet.headings[c])]
    tried += [c for c in numbered if not _says_degrees(sheet.headings[c])]
    counts = {c: len({row.cell(c) for row in sheet.rows}) for c in tried[: 4 * _MOST_TRIED]}
    tried = [c for c, count in counts.items() if 1 < count <= max(2, len(sheet.rows) / 2)]
    tried = sorted(tried, key=lambda c: (not contents[c].is_text, counts[c]))[:_MOST_TRIED]
    points = list(_points(sheet.rows, clock, measured[:3])) if tried else []
    for column in tried:
        together = defaultdict(list)
        for point in points:
            if not FAULT.fullmatch(as_text(point.row.cell(column))):
                together[tuple(point.row.cell(c) for c in labels)].append(point)
        if any(_parts(group, column, worded=contents[column].is_text) for group in together.values()):
            labels.append(column)
    return sorted(labels)


def second_start(points: Sequence[Point]) -> Row | None:
    """Where one channel's rows go through the same hours again with other temperatures, under no label."""
    if len(points) < 6:
        return None
    forward = _runs_forward(points)
    turns = [
        index
        for index, (a, b) in enumerate(pairwise(points), 1)
        if (a.time - b.time if forward else b.time - a.time) > _HOUR
    ]
    if not turns or len(turns) > len(points) / 10:
        return None
    later = {point.row.number for point in points[turns[0] :]}
    by_time = sorted(points, key=lambda point: point.time)
    return points[turns[0]].row if _jumps([(p.row.number in later, p.number) for p in by_time]) else None


def _parts(points: Sequence[Point], column: int, *, worded: bool) -> bool:
    """As against a state such as Alarm or Heating, which changes while one series goes smoothly on."""
    by_time = sorted(points, key=lambda point: point.time)
    labelled = [(point.row.cell(column), point.number) for point in by_time]
    runs = [(label, len(list(run))) for label, run in groupby(label for label, _ in labelled)]
    if any(
        a.time == b.time and a.number != b.number and a.row.cell(column) != b.row.cell(column)
        for a, b in pairwise(by_time)
    ):
        # One such instant in a long log is an event that was noted beside a reading.
        shared = len(points) - len({point.time for point in points})
        filled = all(label != "" for label, _ in runs)
        if (filled and worded) or shared >= len(points) / 4:
            return True
    if len(runs) == len({label for label, _ in runs}):
        return False
    if _jumps(labelled):
        return True
    in_blocks = len(list(groupby(point.row.cell(column) for point in points))) < len(runs) / 2
    alone = Counter(label for label, length in runs if length == 1)
    rows = Counter(label for label, _ in labelled)
    if "" in rows:  # Remarks on some rows, as against a name on each.
        return worded and in_blocks
    return worded and (in_blocks or any(count >= max(3, 0.8 * rows[one]) for one, count in alone.items()))


def _jumps(labelled: Sequence[tuple[object, float]]) -> bool:
    """Whether the temperature leaps where the label changes, far more than from one row to the next."""
    steps: dict[bool, list[float]] = {True: [], False: []}
    for (one, a), (other, b) in pairwise(labelled):
        steps[one != other].append(abs(b - a))
    return len(steps[True]) >= 2 and median(steps[True]) > 1 + 2 * median(steps[False] or [0])


def _runs_forward(points: Sequence[Point]) -> bool:
    return sum(a.time <= b.time for a, b in pairwise(points)) >= (len(points) - 1) / 2


def _points(rows: Sequence[Row], clock: Clock, columns: Sequence[int]) -> Iterator[Point]:
    """Each row's first number. A row that cannot be read is reported when its channel is."""
    for row in rows:
        with suppress(ValueError):
            numbers = (temperature(row.cell(column))[0] for column in columns)
            if (number := next((found for found in numbers if found is not None), None)) is not None:
                yield Point(clock.local_time(row).replace(tzinfo=None), number, row)


def _says_degrees(heading: str) -> bool:
    return not not_concrete(heading) and bool(named_unit(heading).factor or names_temperature(heading))


def _holds_labels(rows: Sequence[Row], column: int) -> bool:
    """Names of probes, as against a row counter or a probe's own readings."""
    texts = [text for row in rows if (text := as_text(row.cell(column)))]
    worded = sum(any(map(str.isalpha, text)) and "°" not in text for text in texts)
    if len(rows) > 2 and len(texts) < len(rows) / 2 and len(set(texts)) == 1:
        return False  # A logger that gives its serial number on the first row only.
    return worded > len(texts) / 2 or (all(map(str.isdigit, texts)) and 0 < len(set(texts)) <= len(texts) / 2)
