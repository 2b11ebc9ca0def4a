"""A measured figure beside its baseline and its goal."""

import math
import time
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple


class Figure(NamedTuple):
    work: str
    figure: str
    baseline: str
    goal: str
    met: bool

    def __str__(self) -> str:
        verdict = "met" if self.met else "NOT MET"
        return f"  {verdict:8}{self.work}: {self.figure} | baseline: {self.baseline} | goal: {self.goal}"


def percentile(values: Sequence[float], rank: int) -> float:
    """By nearest rank, so it is always a value that was seen."""
    return sorted(values)[math.ceil(len(values) * rank / 100) - 1]


def spread(times_ms: Sequence[float], rank: int) -> str:
    return f"p{rank} {percentile(times_ms, rank):.1f} ms, median {median(times_ms):.1f}"


def rate(per_second: Sequence[float]) -> str:
    return f"{median(per_second):,.0f}/s ({min(per_second):,.0f} to {max(per_second):,.0f})"


def ms_since(start: float) -> float:
    return 1000 * (time.monotonic() - start)


def wait_for(done: Callable[[], object], every_s: float, most_s: float = 120) -> None:
    """Polls as often as the figure's precision needs."""
    deadline = time.monotonic() + most_s
    while not done():
        assert time.monotonic() < deadline, f"not done after {most_s} s"
        time.sleep(every_s)
