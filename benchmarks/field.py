"""2,000 sensors in 500 pours, each with pieces that wait for strength, and the readings that they send."""

import math
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from threading import Event

from sqlalchemy import func, select

from benchmarks.figures import wait_for
from benchmarks.pours import cast
from benchmarks.publisher import Message, Publisher, message
from benchmarks.stacks import Site
from domain.curing.reading import to_ms
from services.plant.core.batches import batches
from services.plant.curing.tallies import tally_from
from services.plant.sensors.known import PROBES
from tests.support.scenes import BEAM

SENSORS, SENSORS_A_POUR, PIECES_A_POUR = 2000, 4, 2
STEADY_PER_S = 1000
_OWN = PROBES.c.sensor_id.startswith("field-")


class Field:
    def __init__(self, site: Site) -> None:
        self._site = site
        self.log = [(datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=45), 20.0)]
        """What every one of the sensors has sent."""
        self.sensors = [f"field-{number:04d}" for number in range(SENSORS)]
        pours = SENSORS // SENSORS_A_POUR
        self.pieces = site.scene.pieces(BEAM | {"quantity": pours * PIECES_A_POUR})
        for some in batches(range(pours), 50):
            with site.plant.transaction() as tx:
                for pour in some:
                    logs = dict.fromkeys(self.sensors[pour::pours], self.log)
                    cast(tx, f"field-{pour}", self.pieces[pour::pours], logs)
        random.Random(1).shuffle(self.sensors)

    def next_round(self, at: datetime | None = None) -> list[Message]:
        """A reading from each sensor: by default, half a minute after the last."""
        self.log.append((at or self.log[-1][0] + timedelta(seconds=30), 20 + len(self.log) % 5 / 4))
        _, payload = message("", self.log[-1:])
        return [(f"liftgate/sensors/{sensor}/temperature", payload) for sensor in self.sensors]

    def wait_until_counted(self) -> None:
        up_to_date = select(func.count()).where(PROBES.c.counted_ms == to_ms(self.log[-1][0]), _OWN)

        def counted() -> bool:
            with self._site.plant.database.reader.connect() as connection:
                return connection.scalar(up_to_date) == SENSORS

        wait_for(counted, every_s=0.03)

    def check_strength(self) -> None:
        """Every reading is in every sensor's maturity, which is summed here by Nurse-Saul on its own."""
        degree_hours = sum(
            (a + b) / 2 * (end - start) / timedelta(hours=1) for (start, a), (end, b) in pairwise(self.log)
        )
        with self._site.plant.database.reader.connect() as connection:
            totals = [
                tally_from(text).totals for text in connection.scalars(select(PROBES.c.tally).where(_OWN))
            ]
        assert [one.accepted for one in totals] == [len(self.log)] * SENSORS
        assert all(math.isclose(one.maturity, degree_hours, abs_tol=0.001) for one in totals)

    @contextmanager
    def reporting(self, publisher: Publisher, most_s: int = 900, per_s: int = STEADY_PER_S) -> Iterator[None]:
        """Readings at an even pace meanwhile. Afterwards all must have been sent on time, and counted."""
        stopping = Event()

        def report() -> float:
            start, sent = time.monotonic(), 0
            while not stopping.is_set() and sent < most_s * per_s:
                for one in self.next_round(datetime.now(UTC)):
                    time.sleep(max(0.0, start + sent / per_s - time.monotonic()))
                    publisher.publish(one)
                    sent += 1
            return sent / (time.monotonic() - start)

        with ThreadPoolExecutor(1) as thread:
            per_second = thread.submit(report)
            try:
                yield
            finally:
                stopping.set()
        assert per_second.result() > 0.98 * per_s, "the load fell behind"
        self.wait_until_counted()
        self.check_strength()
