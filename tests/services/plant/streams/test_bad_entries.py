"""Entries that cancel in other words, or kill their worker; and streams that are dead."""

import json
import multiprocessing
import os
import signal
import time
from contextlib import ExitStack

import pytest

from domain.errors import BadInput
from services.plant.streams import orders, tries
from services.plant.streams.entries import Cancellation, read_entry
from services.plant.streams.orders import GROUP, ORDERS, take_orders
from services.plant.streams.tries import MOST_TRIES, TRIES, trying
from services.runtime import streams
from tests.services.plant.streams.test_streams import (
    ENVELOPE,
    ORDER,
    dead_letters,
    plain,
    redis,
    take_all,
    valkey,
)
from tests.support.processes import eventually

__all__ = ["redis", "valkey"]


def of_type(kind):
    return read_entry({b"data": json.dumps(ENVELOPE | {"type": kind, "data": ORDER}).encode()})


@pytest.mark.parametrize(
    "ending", ["cancelled", "cancelled.v1", "Canceled.V2", "cancel.1.0", "cancelled-v1beta2"]
)
def test_a_cancellation_may_have_a_version(ending):
    assert of_type(f"com.example.order.{ending}") == Cancellation(id=ORDER["id"])


@pytest.mark.parametrize(
    "kind",
    [
        "order.deleted.v1",
        "OrderCancelled",
        "order.cancellation.requested",
        "order.cancelled.undo",
        "order.voided",
    ],
)
def test_another_type_that_speaks_of_ending_places_no_order(kind):
    with pytest.raises(BadInput, match="speaks of cancelling or deleting"):
        of_type(kind)


def test_any_other_type_is_an_order():
    assert of_type("com.avoidwaste.order.released.v2").lines


def test_an_entry_with_too_many_lines_is_refused_for_that_alone():
    with pytest.raises(BadInput) as refusal:
        read_entry({b"data": json.dumps(ORDER | {"lines": [{}] * 100_000}).encode()})
    assert [field for field, _ in refusal.value.faults] == ["lines"]


def test_an_entry_that_kills_its_worker_is_given_up_and_the_next_is_taken(plant, redis, scene, monkeypatch):
    def worker_that_dies():
        orders.read_entry = lambda _fields: os.kill(os.getpid(), signal.SIGKILL)
        take_orders(plant, redis, wait_ms=1)
        take_orders(plant, redis, wait_ms=1)

    monkeypatch.setattr(tries, "BUSY_MS", 200)
    take_all(plant, redis)
    entry = redis.xadd(ORDERS, plain(ORDER)).decode()
    redis.xadd(ORDERS, plain(ORDER | {"id": "next"}))
    for _ in range(MOST_TRIES):
        worker = multiprocessing.get_context("fork").Process(target=worker_that_dies)
        worker.start()
        worker.join()
        assert worker.exitcode == -signal.SIGKILL
    eventually(lambda: take_orders(plant, redis, wait_ms=1) or not redis.xlen(ORDERS))
    [letter], [event] = dead_letters(redis), scene.events("order.dead_lettered")
    assert (letter["entry"], json.loads(letter["data"]), event["data"]["entry"]) == (entry, ORDER, entry)
    assert "stopped on this entry 3 times" in letter["reason"]
    assert [order["id"] for order in scene.get("orders")["items"]] == ["next"]
    assert not redis.exists(TRIES)


def test_workers_that_are_still_at_an_entry_are_not_taken_for_dead(plant, redis, api):
    take_all(plant, redis)
    entry = redis.xadd(ORDERS, plain(ORDER))
    take_orders(plant, redis, wait_ms=1)
    with ExitStack() as others:
        for _ in range(MOST_TRIES):
            others.enter_context(trying(redis, entry))
        take_orders(plant, redis, wait_ms=1)
        assert (redis.xpending(ORDERS, GROUP)["pending"], dead_letters(redis)) == (1, [])
    take_all(plant, redis)
    assert api.get("/orders/PO-Ä1").is_success


def test_the_streams_are_well_only_while_each_gets_on(monkeypatch):
    progress = streams.Progress(["orders", "events"])
    progress.note("events", True)
    assert not progress.is_well
    progress.note("orders", True)
    assert progress.is_well
    progress.note("orders", False)
    assert not progress.is_well
    progress.note("orders", True)
    later = time.monotonic() + streams.LONGEST_STEP_S
    monkeypatch.setattr(streams.time, "monotonic", lambda: later)
    assert not progress.is_well
