"""When a sensor will reach a maturity. A forecast never releases a lift.

The temperature to come is foreseen in several ways: the sensor's own trend, fading, and the course that
each earlier pour of the mix took from the same maturity on. Their middle is the forecast, and their
spread, widened, is its range.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from datetime import datetime
from math import exp
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from domain.curing.reading import COLDEST_CELSIUS, HOTTEST_CELSIUS, HOUR_MS, from_ms
from domain.model import Model

TREND_WINDOW_H = 1.0
TREND_FADES_H = 2.0
OFFSET_FADES_H = 12.0
"""How long a pour stays warmer or colder than an earlier one."""
MOST_TREND_K = 15.0
RANGE_SHARE = 0.10
"""The range reaches this share of the time to go beyond the earliest and the latest way."""
HORIZON_H = 60 * 24.0
_STEPS = 24
_MATURITY = attrgetter("maturity")

Rate = Callable[[float], float]
Foresight = Callable[[float, float], float]
"""The temperature after so many hours, at such a maturity."""


class Waypoint(NamedTuple):
    """Where a sensor stood at one accepted reading."""

    ms: int
    celsius: float
    maturity: float


Course = Sequence[Waypoint]
"""A sensor's stages in order of time, about one an hour."""


class Forecast(Model):
    ready_at: datetime
    earliest: datetime
    latest: datetime


def _hours_to(target: float, maturity: float, rate: Rate, foresee: Foresight) -> float | None:
    step, hours = (target - maturity) / _STEPS, 0.0
    taken = 0.0
    for index in range(_STEPS):
        celsius = foresee(hours + taken / 2, maturity + (index + 0.5) * step)
        per_hour = rate(min(max(celsius, COLDEST_CELSIUS), HOTTEST_CELSIUS))
        if per_hour <= 0:
            return None
        taken = step / per_hour
        hours += taken
    return hours if hours <= HORIZON_H else None


def _own_trend(course: Course) -> Foresight:
    now = course[-1]
    since = [stage for stage in course if now.ms - stage.ms >= TREND_WINDOW_H * HOUR_MS / 2] or [now]
    then = since[-1]
    per_hour = (now.celsius - then.celsius) * HOUR_MS / (now.ms - then.ms) if then is not now else 0.0
    to_come = min(max(per_hour * TREND_FADES_H, -MOST_TREND_K), MOST_TREND_K)
    return lambda hours, _: now.celsius + to_come * (1 - exp(-hours / TREND_FADES_H))


def _celsius_at(course: Course, maturity: float) -> float:
    index = bisect_left(course, maturity, key=_MATURITY)
    if not 0 < index < len(course):
        return course[min(index, len(course) - 1)].celsius
    a, b = course[index - 1], course[index]
    return a.celsius + (b.celsius - a.celsius) * (maturity - a.maturity) / (b.maturity - a.maturity)


def _as_before(now: Waypoint, earlier: Course) -> Foresight:
    offset = now.celsius - _celsius_at(earlier, now.maturity)
    return lambda hours, maturity: _celsius_at(earlier, maturity) + offset * exp(-hours / OFFSET_FADES_H)


def forecast(target: float, course: Course, earlier: Sequence[Course], rate: Rate) -> Forecast | None:
    """None if the target is reached already, or is more than 60 days off."""
    now = course[-1]
    if now.maturity >= target:
        return None
    ways = [_as_before(now, other) for other in earlier if other and other[-1].maturity >= target]
    found = [_hours_to(target, now.maturity, rate, way) for way in (_own_trend(course), *ways)]
    hours = [way for way in found if way is not None]
    if not hours:
        return None
    steady = _hours_to(target, now.maturity, rate, lambda *_: now.celsius)
    spread = [*hours, steady] if steady is not None and not ways else hours

    def after(hours_to_go: float) -> datetime:
        return from_ms(now.ms + round(hours_to_go * 3600) * 1000)

    return Forecast(
        ready_at=after(median(hours)),
        earliest=after(min(spread) * (1 - RANGE_SHARE)),
        latest=after(max(spread) * (1 + RANGE_SHARE)),
    )


def hours_taken(target: float, course: Course, cast_ms: int) -> float | None:
    """How long after casting a sensor reached a maturity, if it did."""
    index = bisect_left(course, target, key=_MATURITY)
    if not 0 < index < len(course):
        return None
    a, b = course[index - 1], course[index]
    return (a.ms + (b.ms - a.ms) * (target - a.maturity) / (b.maturity - a.maturity) - cast_ms) / HOUR_MS
