"""Office work in short steps, so that the gate never waits long for the write lock."""

import time
from collections.abc import Callable, Iterable
from itertools import islice
from threading import Lock, local
from typing import TypeVar

from services.plant.core.plant import SYSTEM, Plant
from services.plant.core.tx import Tx
from services.precedence import give_way, giving_way
from services.store.turnstile import office_turn

Item = TypeVar("Item")
Result = TypeVar("Result")

STEP_S = 0.015
"""What a batch may take, beyond what the smallest takes."""
PAUSE_S = 0.004
"""Longer than a waiting writer takes to ask for the lock again."""
SMALLEST_BATCH, LARGEST_BATCH = 3, 2000

_one_thread = Lock()
_in_a_step = local()
_next_step_at = 0.0


def step(plant: Plant, action: Callable[[Tx], Result], by: str = SYSTEM) -> Result:
    """One short transaction of a long piece of work. So a lift waits for one step at most."""
    global _next_step_at
    if getattr(_in_a_step, "now", False):
        return plant.write(action, by)
    with _one_thread:
        time.sleep(max(_next_step_at - time.monotonic(), 0))
        give_way()
        _in_a_step.now = True
        try:
            with office_turn(plant.database):
                result = plant.write(action, by)
                time.sleep(PAUSE_S)
        finally:
            _in_a_step.now = False
        # Another process may be asking for its turn.
        _next_step_at = time.monotonic() + PAUSE_S
    return result


def in_steps(
    plant: Plant, items: Iterable[Item], write: Callable[[Tx, list[Item]], object], by: str = SYSTEM
) -> None:
    """Writes the items in batches that are sized by their time. They are drawn outside the lock."""
    remaining, size, least_s = giving_way(items), SMALLEST_BATCH, STEP_S
    while batch := list(islice(remaining, size)):
        began = 0.0

        def timed(tx: Tx, batch: list[Item] = batch) -> None:
            nonlocal began
            began, tx.is_step = time.thread_time(), True
            write(tx, batch)

        step(plant, timed, by)
        # The thread's own time, since a slow disk's commit takes as long for one row as for many.
        took_s = max(time.thread_time() - began, 1e-4)
        # What follows from a step may grow costly on the way, and smaller batches would only repeat it.
        least_s = took_s if size == SMALLEST_BATCH else min(least_s, took_s)
        # A costly step varies by more than STEP_S, which alone would keep its batches at the smallest.
        fitting = round(size * (least_s + max(STEP_S, least_s / 4)) / took_s)
        size = max(SMALLEST_BATCH, min(fitting, 4 * size, LARGEST_BATCH))
