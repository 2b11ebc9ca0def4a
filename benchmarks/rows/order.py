"""A large order, from its POST until the API says that it is designed."""

import json
import time
from collections.abc import Iterator
from statistics import median

from benchmarks.figures import Figure, ms_since, wait_for
from benchmarks.lines import distinct_lines
from benchmarks.stacks import running
from domain.design.designer import design_line
from domain.elements.order import Order
from tests.support.scenes import Scene

RUNS, LINES, GOAL_TIMES = 5, 1000, 2


def measure(stack_name: str) -> Iterator[Figure]:
    with running(stack_name) as site:
        _, *runs = (_both_ms(site.scene, seed) for seed in range(1 + RUNS))
    ours, alone = (median(times) for times in zip(*runs, strict=True))
    yield Figure(
        f"order of {LINES:,} distinct lines",
        f"{ours:,.0f} ms, {ours / alone:.2f} times",
        f"in one process, storing nothing, {alone:,.0f} ms",
        f"within {GOAL_TIMES} times",
        ours <= GOAL_TIMES * alone,
    )


def _both_ms(scene: Scene, seed: int) -> tuple[float, float]:
    order = {"id": f"large-{seed}", "lines": distinct_lines(LINES, seed)}
    start = time.monotonic()
    designs = [design_line(line).model_dump_json() for line in Order.model_validate(order).lines]
    alone_ms = ms_since(start)

    start = time.monotonic()
    scene.post("/orders", order, 202)
    wait_for(lambda: scene.get("orders", limit=1)["items"][0]["status"] == "designed", every_s=0.03)
    ours_ms = ms_since(start)
    assert scene.get("orders", order["id"])["lines"] == [json.loads(design) for design in designs]
    return ours_ms, alone_ms
