"""A lift approved over HTTP while readings pour in, and other cranes hold approvals of their own."""

import time
from collections.abc import Iterator

import httpx2

from benchmarks.baselines.one_row import ROWS, count_rows
from benchmarks.field import Field
from benchmarks.figures import Figure, ms_since, percentile, spread
from benchmarks.pours import cured_pieces
from benchmarks.stacks import running
from tests.support.processes import eventually
from tests.support.scenes import answer
from tests.support.stack import free_port

LIFTS, WARM_UP, OTHER_CRANES = 400, 10, 10
GOAL_TIMES, GOAL_MS = 3, 100


def measure(stack_name: str) -> Iterator[Figure]:
    port = free_port()
    with running(stack_name) as site, site.publisher() as publisher, site.baseline("one_row_route", port):
        ROWS.create(site.plant.database.writer)
        field, scene, one_row = Field(site), site.scene, f"http://127.0.0.1:{port}/api/v1/rows"
        for piece in cured_pieces(site, OTHER_CRANES):
            scene.post("/lifts", scene.lift_request(piece))
        pieces = cured_pieces(site, WARM_UP + LIFTS)
        request = scene.lift_request(pieces[0])
        eventually(lambda: _listens(scene.api, one_row))
        ours, baseline = [], []
        with field.reporting(publisher):
            for piece in pieces:
                start = time.monotonic()
                response = scene.api.post("/lifts", json=request | {"element": piece})
                ours.append(ms_since(start))
                start = time.monotonic()
                written = scene.api.post(one_row, json={"text": piece})
                baseline.append(ms_since(start))
                answer(written, 201)
                scene.post(f"/lifts/{answer(response, 201)['id']}/complete", status=200)
        assert count_rows(site.plant) == len(pieces)
        assert len(scene.get("lifts", status="approved")["items"]) == OTHER_CRANES
    ours, baseline = ours[WARM_UP:], baseline[WARM_UP:]
    times = percentile(ours, 99) / percentile(baseline, 99)
    yield Figure(
        "lift decision, at 1,000 readings/s",
        f"{spread(ours, 99)}; {times:.2f} times",
        f"route that writes one row {spread(baseline, 99)}",
        f"p99 within {GOAL_TIMES} times, and under {GOAL_MS} ms",
        times <= GOAL_TIMES and percentile(ours, 99) < GOAL_MS,
    )


def _listens(client: httpx2.Client, address: str) -> bool:
    try:
        return bool(client.get(address))
    except httpx2.TransportError:
        return False
