"""Pages and the gate in a large plant, asked in turn with the same in a plant of a tenth its size."""

import time
from collections import defaultdict
from collections.abc import Iterator

import httpx2

from benchmarks.figures import Figure, ms_since, percentile, spread
from benchmarks.large_plant.filling import BEDS, fill
from benchmarks.stacks import Site, running
from tests.support.scenes import answer

PIECES, DEVICES = 100_000, 5_000
VISITS, WARM_UP = 150, 5
GOAL_TIMES, GOAL_MS, BOARD_GOAL_MS = 1.5, 150, 100


class _Visitor:
    def __init__(self, site: Site, pages: httpx2.Client, share: int) -> None:
        self._scene, self._pages = site.scene, pages
        self._ready, self._curing = fill(site, PIECES // share, DEVICES // share)
        self._request = site.scene.lift_request(self._ready[0])
        self._pours = [site.scene.get("elements", piece)["pour"] for piece in self._curing]
        self.times_ms: dict[str, list[float]] = defaultdict(list)

    def visit(self, turn: int) -> None:
        for work, address, sign in (
            ("board", "/", f"Bed {BEDS}"),
            ("piece page", f"/pieces/{self._curing[turn]}", "do not lift"),
            ("pour page", f"/pours/{self._pours[turn]}", self._curing[turn]),
            ("register page", "/devices", "loop-0001"),
        ):
            start = time.monotonic()
            page = self._pages.get(address)
            self.times_ms[work].append(ms_since(start))
            assert sign in page.raise_for_status().text, f"{address} does not show {sign}"
        start = time.monotonic()
        response = self._scene.api.post("/lifts", json=self._request | {"element": self._ready[turn]})
        self.times_ms["gate"].append(ms_since(start))
        self._scene.post(f"/lifts/{answer(response, 201)['id']}/cancel", status=200)


def measure(stack_name: str) -> Iterator[Figure]:
    with (
        running(stack_name) as small_site,
        running(stack_name) as large_site,
        small_site.pages() as small_pages,
        large_site.pages() as large_pages,
    ):
        small = _Visitor(small_site, small_pages, share=10)
        # The copies are held to the product's own check of its record.
        small_site.stack.cli("verify", check=True)
        large = _Visitor(large_site, large_pages, share=1)
        for turn in range(WARM_UP + VISITS):
            small.visit(turn)
            large.visit(turn)
    for work in large.times_ms:
        ours, tenth = large.times_ms[work][WARM_UP:], small.times_ms[work][WARM_UP:]
        times = percentile(ours, 95) / percentile(tenth, 95)
        goal_ms = BOARD_GOAL_MS if work == "board" else GOAL_MS
        yield Figure(
            f"{work}, {PIECES:,} pieces",
            f"{spread(ours, 95)}; {times:.2f} times",
            f"at a tenth {spread(tenth, 95)}",
            f"p95 within {GOAL_TIMES} times, and under {goal_ms} ms",
            times <= GOAL_TIMES and percentile(ours, 95) < goal_ms,
        )
