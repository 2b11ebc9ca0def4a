"""Office work in short steps, so that the gate never waits long for the write lock."""

import time
from collections.abc import Callable, Iterable
from itertools import islice
from threading import RLock
from typing import TypeVar

from services.plant.core.plant import SYSTEM, Plant
from services.plant.core.tx import Tx

Item = TypeVar("Item")
Result = TypeVar("Result")

STEP_S = 0.012
PAUSE_S = 0.005
"""Longer than a waiting writer takes to ask for the lock again."""
FIRST_BATCH, LARGEST_BATCH = 8, 2000


class _Turnstile:
    """A process's office work takes one step at a time, and leaves the lock free after each."""

    lock = RLock()
    opens_at = 0.0


def step(plant: Plant, action: Callable[[Tx], Result], by: str = SYSTEM) -> Result:
    """One short transaction of a long piece of work."""
    with _Turnstile.lock:
        time.sleep(max(0.0, _Turnstile.opens_at - time.monotonic()))
        try:
            return plant.write(action, by)
        finally:
            _Turnstile.opens_at = time.monotonic() + PAUSE_S


def in_steps(
    plant: Plant, items: Iterable[Item], write: Callable[[Tx, list[Item]], object], by: str = SYSTEM
) -> None:
    """Writes the items in batches that each take about `STEP_S`. They are drawn outside the lock."""
    remaining, size = iter(items), FIRST_BATCH
    while batch := list(islice(remaining, size)):
        began = 0.0

        def timed(tx: Tx, batch: list[Item] = batch) -> None:
            nonlocal began
            began, tx.is_step = time.thread_time(), True
            write(tx, batch)

        step(plant, timed, by)
        # The thread's own time, since a slow disk's commit takes as long for one row as for many.
        fitting = size * STEP_S / max(time.thread_time() - began, 1e-4)
        size = max(FIRST_BATCH, min(int(fitting), 4 * size, LARGEST_BATCH))
