"""A logger's file as the lines and scales of a small plot, before anything of it is stored."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from domain.curing.reading import COLDEST_CELSIUS, HOTTEST_CELSIUS, Reading

LEFT, RIGHT, TOP, BOTTOM = 52, 700, 12, 252
COLOURS = ("#17508c", "#b35900", "#14663a", "#8a2f8f", "#b01e18", "#0b7285", "#6b5b00", "#17212b")
_MOST_LINES = 24


class Line(NamedTuple):
    colour: str
    path: str
    coolest: float
    warmest: float


class Plot(NamedTuple):
    lines: dict[int, Line]
    """By the channel's place in the list."""
    degrees: list[tuple[float, int]]
    times: list[tuple[float, datetime]]
    """Each mark of a scale: its position and its value."""
    before_casting: float
    """The width of what lies before the pour's start."""


def plot_of(channels: Sequence[Sequence[Reading]], cast_at: datetime) -> Plot | None:
    series = {index: found for index, readings in enumerate(channels) if (found := _believable(readings))}
    series = dict(list(series.items())[:_MOST_LINES])
    if not series:
        return None
    start, end = min(s[0][0] for s in series.values()), max(s[-1][0] for s in series.values())
    span = max(end - start, timedelta(minutes=1))
    ranges = {index: (min(c for _, c in s), max(c for _, c in s)) for index, s in series.items()}
    low, high = min(low for low, _ in ranges.values()), max(high for _, high in ranges.values())
    gap = 5 if high - low <= 30 else 10 if high - low <= 70 else 20
    low, high = gap * math.floor(low / gap), gap * (math.floor(high / gap) + 1)

    def x(time: datetime) -> float:
        return round(LEFT + (RIGHT - LEFT) * ((time - start) / span), 1)

    def y(celsius: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (celsius - low) / (high - low), 1)

    lines = {
        index: Line(COLOURS[nth % len(COLOURS)], _path([(x(t), y(c)) for t, c in found]), *ranges[index])
        for nth, (index, found) in enumerate(series.items())
    }
    degrees = [(y(celsius), celsius) for celsius in range(low, high + 1, gap)]
    times = [(x(time), time) for time in (start, start + span / 2, start + span)]
    return Plot(lines, degrees, times, min(max(x(cast_at), LEFT), RIGHT) - LEFT)


def _believable(readings: Sequence[Reading]) -> list[tuple[datetime, float]]:
    numbers = ((reading.time, reading.celsius) for reading in readings if reading.celsius is not None)
    return sorted((time, c) for time, c in numbers if COLDEST_CELSIUS <= c <= HOTTEST_CELSIUS)


def _path(points: Sequence[tuple[float, float]]) -> str:
    """The highest and lowest point at each whole x, so that a spike or a second probe still shows."""
    columns: dict[int, list[float]] = {}
    for x, y in points:
        columns.setdefault(round(x), []).append(y)
    corners = [f"{x} {y}" for x, ys in columns.items() for y in dict.fromkeys((min(ys), max(ys)))]
    return f"M{corners[0]}L{' '.join(corners)}"
