"""Ten minutes of a busy plant on `liftgate up`: does its memory stay flat?"""

import time
from collections.abc import Iterator

from benchmarks.field import Field
from benchmarks.figures import Figure
from benchmarks.lines import distinct_lines
from benchmarks.memory import megabytes
from benchmarks.pours import cured_pieces
from benchmarks.stacks import running

MINUTES, STEP_S = 10, 2
FLAT = 0.02
"""The growth allowed in the second half, when caches have filled."""


def measure(stack_name: str) -> Iterator[Figure]:
    with running(stack_name) as site, site.publisher() as publisher, site.pages() as pages:
        field, scene, pid = Field(site), site.scene, site.stack.process.pid
        pieces = cured_pieces(site, MINUTES * 60 // STEP_S)
        request, (broker,) = scene.lift_request(pieces[0]), site.stack.pids("broker")
        whole, but_broker = [], []
        with field.reporting(publisher):
            start = time.monotonic()
            for step, piece in enumerate(pieces, 1):
                scene.order(*distinct_lines(4, seed=step))
                lift = scene.post("/lifts", request | {"element": piece})
                scene.post(f"/lifts/{lift['id']}/complete", status=200)
                for address in ("/", f"/pieces/{piece}", f"/pours/field-{step}", "/devices"):
                    pages.get(address).raise_for_status()
                time.sleep(max(0.0, start + step * STEP_S - time.monotonic()))
                if step * STEP_S % 60 == 0:
                    whole.append(megabytes(pid))
                    but_broker.append(whole[-1] - megabytes(broker))
    yield _growth("all processes", whole)
    yield _growth("all but the broker", but_broker)


def _growth(of: str, by_minute: list[float]) -> Figure:
    growth = by_minute[-1] / by_minute[MINUTES // 2 - 1] - 1
    return Figure(
        f"memory of {of} over {MINUTES} busy minutes",
        f"{growth:+.1%} in the second half; MB RSS by minute: {' '.join(f'{mb:.0f}' for mb in by_minute)}",
        "its own fifth minute",
        f"flat: within {FLAT:.0%}",
        growth <= FLAT,
    )
