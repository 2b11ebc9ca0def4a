"""`liftgate up` on an empty folder until it is healthy, and the memory of its processes at rest."""

import time
from collections.abc import Iterator
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure
from benchmarks.memory import GOAL_MB, megabytes
from tests.support.stack import Stack

RUNS, GOAL_S, REST_S = 5, 5, 3


class _TimedStack(Stack):
    def healthy(self) -> bool:
        """A new httpx client for each try would take CPU from what is being timed."""
        assert self.process.poll() is None, "it exited"
        connection = HTTPConnection(self.url.removeprefix("http://"), timeout=5)
        try:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()
            self.asked_at = time.monotonic()


def measure(_stack_name: str) -> Iterator[Figure]:
    seconds, resident, shared_once = zip(*(_run() for _ in range(RUNS)), strict=True)
    figure = f"{median(seconds):.1f} s ({min(seconds):.1f} to {max(seconds):.1f})"
    yield Figure("`liftgate up` to healthy", figure, "none", f"under {GOAL_S} s", median(seconds) < GOAL_S)
    figure = f"{max(resident):.0f} MB RSS, {max(shared_once):.0f} MB PSS"
    yield Figure(
        "idle memory of all processes", figure, "none", f"under {GOAL_MB} MB", max(resident) < GOAL_MB
    )


def _run() -> tuple[float, float, float]:
    with TemporaryDirectory(prefix="liftgate-bench-") as folder:
        start = time.monotonic()
        with _TimedStack(Path(folder) / "data") as stack:
            time.sleep(REST_S)
            return stack.asked_at - start, megabytes(stack.process.pid), megabytes(stack.process.pid, "Pss")
