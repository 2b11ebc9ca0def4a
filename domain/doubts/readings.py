"""Doubts on readings: a frozen sensor, and a file that is another's. The thresholds are our own."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from domain.curing.reading import HOUR_MS, Sample
from domain.curing.spikes import DRIFT_K_PER_H, NOISE_K
from domain.doubts.doubt import Doubt
from domain.doubts.wording import at

FROZEN_HOURS = 6
"""A sound probe that reads to 0.1 K can stand still for nearly five, in the core of a large piece."""
FROZEN_MS = FROZEN_HOURS * HOUR_MS
NEAR_MS = HOUR_MS // 2
"""A stored reading is compared with a file's that is at most this far from it."""
APART_MS = HOUR_MS
"""A file contradicts stored readings if it differs from them for so long, or from most of them."""
COPIED_VALUES = 10
"""With fewer different values, two files may be equal by chance."""


class Run(NamedTuple):
    """Readings of one value in a row."""

    celsius: float
    first_ms: int
    last_ms: int
    readings: int
    next_ms: int | None
    """When another value came."""

    @property
    def is_frozen(self) -> bool:
        """Two readings on each side of a long gap may be equal by chance."""
        return self.last_ms - self.first_ms >= FROZEN_MS and self.readings > FROZEN_HOURS


def runs_of(samples: Sequence[Sample]) -> list[Run]:
    groups = [(celsius, [ms for ms, _ in same]) for celsius, same in groupby(samples, key=lambda one: one[1])]
    starts = [times[0] for _, times in groups]
    return [
        Run(celsius, times[0], times[-1], len(times), starts[after] if after < len(starts) else None)
        for after, (celsius, times) in enumerate(groups, 1)
    ]


def doubt_frozen(pour: str, sensor: str, run: Run, since: datetime, *, has_moved: bool) -> Doubt | None:
    """A sensor that has never shown another value cannot be told from a steady bath."""
    if not (run.is_frozen and has_moved):
        return None
    return Doubt(
        "frozen",
        f"Sensor {sensor} in pour {pour} read exactly {run.celsius:g} °C for {FROZEN_HOURS} hours or more, "
        f"from {at(since)}. It or its gateway may be frozen.",
        "Until an engineer confirms them, these readings earn no strength.",
        f"Did it really stay at {run.celsius:g} °C?",
    )


def _apart_k(stored: Sample, file: Sequence[Sample]) -> float | None:
    """By how much it differs from the file's nearest reading: 0 if they agree, None if none is near."""
    after = bisect_left(file, stored, hi=len(file) - 1)
    # Before the file begins, `after - 1` is its last reading, which is never the nearer.
    ms, celsius = min(file[after - 1], file[after], key=lambda one: abs(one[0] - stored[0]))
    if (away_ms := abs(ms - stored[0])) > NEAR_MS:
        return None
    kelvin = abs(celsius - stored[1])
    return kelvin if kelvin > NOISE_K + DRIFT_K_PER_H * away_ms / HOUR_MS else 0.0


def doubt_log_file(pour: str, sensor: str, stored: Sequence[Sample], file: Sequence[Sample]) -> Doubt | None:
    """Both are in order, and the file has a reading. A spike or two on either side is no contradiction."""
    pairs = [(one[0], kelvin) for one in stored if (kelvin := _apart_k(one, file)) is not None]
    spells = [
        [ms for ms, _ in spell] for apart, spell in groupby(pairs, key=lambda one: bool(one[1])) if apart
    ]
    differences = sorted(kelvin for _, kelvin in pairs if kelvin)
    if 2 * len(differences) <= len(pairs) and all(times[-1] - times[0] < APART_MS for times in spells):
        return None
    return Doubt(
        "log_file",
        f"A logger file for pour {pour} differs by about {differences[len(differences) // 2]:.0f} K from "
        f"the readings that sensor {sensor} already has for the same time.",
        "Until an engineer confirms the file, it adds no strength.",
        f"Is it the file of sensor {sensor}, with the right times?",
    )


def doubt_copied_file(
    pour: str, sensor: str, file: Sequence[Sample], other: str, theirs: Sequence[Sample]
) -> Doubt | None:
    """Two probes never agree in every reading while the temperature moves."""
    same = set(file) & set(theirs)
    if len(same) < min(len(file), len(theirs)) or len({celsius for _, celsius in same}) < COPIED_VALUES:
        return None
    return Doubt(
        "copied_file",
        f"A logger file for sensor {sensor} in pour {pour} has the same readings as one for sensor {other}.",
        "Until an engineer confirms the file, it adds no strength.",
        f"Is it the file of sensor {sensor}?",
    )


def doubt_unfinished_file(pour: str) -> Doubt:
    """The part that is still to come may hold frost or overheating."""
    return Doubt(
        "unfinished_file",
        f"A logger file for pour {pour} is being stored, or its upload was cut off.",
        "Until all of it is stored, it adds no strength. If this lasts, upload it again, or void it.",
        "Is the whole file stored?",
    )
