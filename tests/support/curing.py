"""Temperature logs for tests: made ones, and the real one."""

import csv
from datetime import UTC, datetime, timedelta
from functools import cache

from hypothesis import strategies as st

from domain.curing.log import assess_sensor
from domain.curing.mix import Mix
from domain.curing.reading import Reading
from tests.shared_files import shared_file
from tests.support.lab import MIX

CAST = datetime(2026, 5, 14, 14, 40, tzinfo=UTC)
PLAIN_MIX = Mix(id="plain", **MIX)
FAULTS = (-127.0, -327.67, 327.67, 3276.7, 999.0, None, float("nan"), float("inf"), -40.1, 100.1)


def log(temperatures, *, minutes=10, start=CAST, sensor="T"):
    return [Reading(sensor, start + timedelta(minutes=minutes * n), c) for n, c in enumerate(temperatures)]


def assess(readings, mix=PLAIN_MIX, cast_at=CAST):
    return assess_sensor("T", readings, mix, cast_at)


def mix_a():
    return Mix.model_validate_json(shared_file("samples/curing/mix-a.json").read_bytes())


@cache
def real_rows(name="cube-temperatures.csv"):
    with shared_file(f"samples/curing/{name}").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def real_log(channel, hours=170, start=CAST):
    rows = (row[f"{channel}_C"] for row in real_rows() if float(row["elapsed_h"]) <= hours)
    return log([float(cell) if cell else None for cell in rows], minutes=2, start=start, sensor=channel)


@st.composite
def wild_logs(draw, start=CAST, sensor="T"):
    """Drift, ramps, jumps, faults, gaps and clashes, through frost and past the heat limit."""
    minutes, celsius, readings = -20, draw(st.sampled_from([2.0, 20.0, 66.0])), []
    steps = st.tuples(
        st.sampled_from([0, 2, 10, 10, 20, 20, 30, 60, 61, 150]),
        st.sampled_from([0, 0.3, -0.3, 1, -1, -3, 5, -5, 25, -25]),
        st.sampled_from(["sound"] * 12 + [85.0, 0.0, 95.0, -127.0, None]),
    )
    for later, warmer, fault in draw(st.lists(steps, min_size=10, max_size=70)):
        minutes, celsius = minutes + later, min(max(celsius + warmer, -15), 90)
        readings.append(
            Reading(sensor, start + timedelta(minutes=minutes), celsius if fault == "sound" else fault)
        )
    return readings
