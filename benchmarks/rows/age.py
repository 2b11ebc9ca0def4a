"""From publishing a reading until it is counted: on a new pour, on an old one, and a day late."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from statistics import median

from sqlalchemy import select

from benchmarks.figures import Figure, ms_since, spread, wait_for
from benchmarks.pours import cast, steady_log
from benchmarks.publisher import Message, Publisher, message
from benchmarks.stacks import Site, running
from services.ingest.link import GATHER_S
from services.plant.curing.tallies import tally_from
from services.plant.sensors.known import PROBES
from tests.support.scenes import BEAM

READINGS, BACKLOGS = 100, 20
GOAL_TIMES, STALL_MS = 1.5, 100
MINUTE, DAY, SECOND = timedelta(minutes=1), timedelta(days=1), timedelta(seconds=1)


def measure(stack_name: str) -> Iterator[Figure]:
    times = defaultdict(list)
    with running(stack_name) as site, site.publisher() as publisher:
        last = datetime.now(UTC) - 10 * MINUTE
        for sensor, age in (("new", 60 * MINUTE), ("old", 28 * DAY)):
            pieces = site.scene.pieces(BEAM)
            with site.plant.transaction() as tx:
                cast(tx, sensor, pieces, {sensor: steady_log(last, age, MINUTE)})
        for step in range(1, READINGS + 1):
            for work, sensor, at in (
                ("new", "new", last + step * SECOND),
                ("old", "old", last + step * SECOND),
                ("late", "old", last - DAY - step * MINUTE + 30 * SECOND),
            ):
                times[work].append(_counted_ms(site, publisher, sensor, message(sensor, [(at, 20.25)])))
        for step in range(1, BACKLOGS + 1):
            backlog = message("old", steady_log(last - step * DAY + SECOND, DAY - MINUTE, MINUTE))
            behind_it = message("new", [(last + (READINGS + step) * SECOND, 20.25)])
            times["behind"].append(_counted_ms(site, publisher, "new", backlog, behind_it))
            all_sent = 28 * 1440 + 1 + 2 * READINGS + step * 1440
            wait_for(lambda all_sent=all_sent: _accepted(site, "old") == all_sent, every_s=0.01)
    baseline = f"on a new pour, median {median(times['new']):.1f} ms"
    for work, name in (("old", "reading on a pour 28 days old"), ("late", "reading a day late")):
        ratio = median(times[work]) / median(times["new"])
        figure = f"median {median(times[work]):.1f} ms, {ratio:.2f} times"
        yield Figure(name, figure, baseline, f"within {GOAL_TIMES} times", ratio <= GOAL_TIMES)
    yield Figure(
        "reading behind another sensor's 1,440 late ones",
        spread(times["behind"], 95),
        baseline,
        f"no stall: none over {STALL_MS} ms",
        max(times["behind"]) <= STALL_MS,
    )


def _counted_ms(site: Site, publisher: Publisher, sensor: str, *messages: Message) -> float:
    expected, packets = _accepted(site, sensor) + 1, publisher.packed(messages)
    time.sleep(GATHER_S + 0.01)  # Or every kind of reading would spend the same time waiting for company.
    start = time.monotonic()
    publisher.send(packets)
    wait_for(lambda: _accepted(site, sensor) == expected, every_s=0.0001)
    return ms_since(start)


def _accepted(site: Site, sensor: str) -> int:
    with site.plant.database.reader.connect() as connection:
        return tally_from(
            connection.scalar(select(PROBES.c.tally).where(PROBES.c.sensor_id == sensor))
        ).totals.accepted
