"""A sensor's reading, and the faults that show in it without looking at its neighbours."""

from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from domain.times import CLOCK_TOLERANCE

COLDEST_CELSIUS, HOTTEST_CELSIUS = -40.0, 100.0
ERROR_VALUES = frozenset({-127.0, -327.67, 327.67, 3276.7, 999.0})

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)
HOUR_MS = 3_600_000

Sample = tuple[int, float]
"""Milliseconds since 1970, and °C."""


class SetAside(StrEnum):
    """Why a reading does not count."""

    ERROR_FLAG = "error_flag"
    ERROR_VALUE = "error_value"
    OUT_OF_RANGE = "out_of_range"
    FUTURE = "future"
    SERVER_CLOCK = "server_clock"
    WITHDRAWN = "withdrawn"
    NO_TIME = "no_time"
    SPIKE = "spike"
    HIGHER_OF_TWO = "higher_of_two"
    UNCONFIRMED = "unconfirmed"

    @property
    def meaning(self) -> str:
        return _MEANINGS[self]


_MEANINGS = {
    SetAside.ERROR_FLAG: "the sensor reported a fault",
    SetAside.ERROR_VALUE: "no number, or one that sensors send for a fault",
    SetAside.OUT_OF_RANGE: "outside −40 to 100 °C",
    SetAside.FUTURE: "stamped more than 2 minutes after it arrived",
    SetAside.SERVER_CLOCK: "it came while the server's clock was slow, and counts when its time comes",
    SetAside.WITHDRAWN: "an engineer took it back",
    SetAside.NO_TIME: "kept by the broker, with no time of its own",
    SetAside.SPIKE: "a jump that the readings around it do not bear out",
    SetAside.HIGHER_OF_TWO: "a lower value came for the same instant",
    SetAside.UNCONFIRMED: "a jump that counts only if the next readings bear it out",
}


class Reading(NamedTuple):
    """What a sensor said. `time` has a zone; `set_aside` is a fault that only its decoder could see."""

    sensor: str
    time: datetime
    celsius: float | None
    set_aside: SetAside | None = None
    rom_id: str | None = None
    """The probe's own id, where the sensor's name could pass to another."""


def to_ms(time: datetime) -> int:
    return (time - _EPOCH) // _MILLISECOND


def from_ms(ms: int) -> datetime:
    return _EPOCH + ms * _MILLISECOND


def screen(reading: Reading, *, now: datetime | None) -> Sample | SetAside:
    """The reading to the millisecond and the millikelvin, or why it cannot be true. A file has no `now`."""
    _, time, celsius, set_aside, _ = reading
    if set_aside:
        return set_aside
    if now and time > now + CLOCK_TOLERANCE:
        return SetAside.FUTURE
    if celsius is None or celsius != celsius or celsius in ERROR_VALUES:
        return SetAside.ERROR_VALUE
    if not COLDEST_CELSIUS <= celsius <= HOTTEST_CELSIUS:
        return SetAside.OUT_OF_RANGE
    return to_ms(time), round(float(celsius), 3)
