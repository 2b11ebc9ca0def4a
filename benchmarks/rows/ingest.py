"""Readings stored and counted into strength, one to a message, sent as fast as the broker takes them."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime
from statistics import median

from benchmarks.baselines.one_row import ROWS, count_rows
from benchmarks.field import SENSORS, Field
from benchmarks.figures import Figure, rate, wait_for
from benchmarks.publisher import Message, Publisher, message
from benchmarks.stacks import Site, running

RUNS, ROUNDS = 3, 20
READINGS = ROUNDS * SENSORS


def measure(stack_name: str) -> Iterator[Figure]:
    with running(stack_name) as site, site.publisher() as publisher:
        field = Field(site)
        unheard = [message(sensor, [(datetime.now(UTC), 20.25)], "baseline") for sensor in field.sensors]
        runs = [(_bare(site, publisher, unheard * ROUNDS), _ours(field, publisher)) for _ in range(RUNS)]
        tasks = _task_per_reading(site, publisher, unheard)
    bare, ours = zip(*runs, strict=True)
    work = f"readings stored and counted, {SENSORS:,} sensors"
    for baseline, rates, goal in (("bare subscriber", bare, 0.7), ("task per reading", tasks, 12)):
        times = median(ours) / median(rates)
        yield Figure(
            work,
            f"{rate(ours)}, {times:.2f} times",
            f"{baseline} {rate(rates)}",
            f"{goal} times",
            times >= goal,
        )


def _ours(field: Field, publisher: Publisher) -> float:
    packets = publisher.packed([one for _ in range(ROUNDS) for one in field.next_round()])
    start = time.monotonic()
    publisher.send(packets)
    field.wait_until_counted()
    taken_s = time.monotonic() - start
    field.check_strength()
    return len(packets) / taken_s


def _bare(site: Site, publisher: Publisher, messages: list[Message]) -> float:
    packets = publisher.packed(messages)
    with site.baseline("subscriber", len(packets)) as subscriber:
        subscriber.stdout.readline()
        start = time.monotonic()
        publisher.send(packets)
        return len(packets) / (float(subscriber.stdout.readline()) - start)


def _task_per_reading(site: Site, publisher: Publisher, messages: list[Message]) -> list[float]:
    def run(some: list[Message]) -> float:
        packets, expected = publisher.packed(some), count_rows(site.plant) + len(some)
        start = time.monotonic()
        publisher.send(packets)
        wait_for(lambda: count_rows(site.plant) == expected, every_s=0.03)
        return len(some) / (time.monotonic() - start)

    ROWS.create(site.plant.database.writer)
    with (
        site.baseline("task_per_reading", "worker"),
        site.baseline("task_per_reading", "subscriber") as relay,
    ):
        relay.stdout.readline()
        run(messages[:10])
        return [run(messages) for _ in range(RUNS)]
