"""Ingest at a real plant's rate: its processor time, and how soon "ready to lift" is on an open page."""

import random
import time
from collections.abc import Iterator

import psutil

from benchmarks.field import Field
from benchmarks.figures import Figure, spread
from benchmarks.rows.ready import watched_pieces
from benchmarks.stacks import running

PER_S, PIECES = 33, 40
GOAL_CORES, GOAL_MS = 0.05, 1000


def measure(stack_name: str) -> Iterator[Figure]:
    with running(stack_name) as site, site.publisher() as publisher:
        field = Field(site)
        [ingest] = map(psutil.Process, site.stack.pids("ingest"))
        with watched_pieces(site, PIECES) as (pieces, until_shown_ms):
            idle = _cores(ingest, 10)
            with field.reporting(publisher, per_s=PER_S):
                busy = _cores(ingest, 20)
                pauses = random.Random(1)
                shown = [until_shown_ms(piece, publisher, pauses.uniform(0, 0.5)) for piece in pieces]
    yield Figure(
        f"ingest's processor time at {PER_S} readings/s",
        f"{busy:.3f} of a core",
        f"with no readings {idle:.3f}",
        f"under {GOAL_CORES}",
        busy < GOAL_CORES,
    )
    yield Figure(
        "deciding reading to an open page, at that rate",
        f"{spread(shown, 95)}, most {max(shown):.0f}",
        "none",
        f"all under {GOAL_MS} ms",
        max(shown) < GOAL_MS,
    )


def _cores(process: psutil.Process, over_s: float) -> float:
    before = sum(process.cpu_times()[:2])
    time.sleep(over_s)
    return (sum(process.cpu_times()[:2]) - before) / over_s
