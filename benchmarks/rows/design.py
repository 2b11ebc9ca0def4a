"""Distinct pieces designed on one core, with no server."""

import time
from collections.abc import Iterator
from statistics import median

from benchmarks.figures import Figure, rate
from benchmarks.lines import distinct_lines
from domain.design.designer import design_line
from domain.design.policy import DesignPolicy
from domain.elements.order import OrderLine
from domain.system_ids import SYSTEM_IDS

RUNS = 5


def measure(_stack_name: str) -> Iterator[Figure]:
    for systems, policy, goal in (
        ("the default systems", DesignPolicy(), 1000),
        (f"all {len(SYSTEM_IDS)} systems", DesignPolicy(systems=SYSTEM_IDS), 200),
    ):
        _, *rates = (_per_second(policy, goal, seed) for seed in range(1 + RUNS))
        yield Figure(f"design with {systems}", rate(rates), "none", f"{goal:,}/s", median(rates) >= goal)


def _per_second(policy: DesignPolicy, count: int, seed: int) -> float:
    lines = [OrderLine.model_validate(line) for line in distinct_lines(count, seed)]
    start = time.monotonic()
    statuses = [design_line(line, policy).status for line in lines]
    taken_s = time.monotonic() - start
    assert statuses == ["designed"] * count
    return count / taken_s
