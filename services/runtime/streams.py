"""The threads beside a worker: one takes orders from their stream, and one publishes events to theirs."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from threading import Thread
from typing import NoReturn

from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from services.plant.core.plant import Plant
from services.plant.streams.events import publish_events
from services.plant.streams.orders import take_orders
from services.plant.upkeep.health import BEAT_EVERY, beat
from services.runtime.attempts import attempt
from services.settings import Settings

POLL_S = 0.2
LONGEST_STEP_S = 120


class Progress:
    """The streams are well while each one's last step went well, and the next has not hung."""

    def __init__(self, names: Iterable[str]) -> None:
        self._well_until = dict.fromkeys(names, 0.0)

    def note(self, name: str, went_well: bool) -> None:
        self._well_until[name] = time.monotonic() + LONGEST_STEP_S if went_well else 0.0

    @property
    def is_well(self) -> bool:
        return time.monotonic() < min(self._well_until.values())


def start_streams(plant: Plant, settings: Settings) -> None:
    """They end with the process: neither holds anything that the next one does not find again."""
    redis = connect(settings.redis_url.get_secret_value())

    def publish() -> None:
        if not publish_events(plant, redis):
            time.sleep(POLL_S)

    steps = {"orders stream": partial(take_orders, plant, redis), "events stream": publish}
    progress = Progress(steps)
    for name, step in steps.items():
        Thread(target=_for_ever, args=(name, step, progress), name=name, daemon=True).start()
    Thread(target=_beat_for_ever, args=(plant, progress), name="streams' beat", daemon=True).start()


def connect(url: str) -> Redis:
    return Redis.from_url(
        url, protocol=2, socket_timeout=10, socket_connect_timeout=2, retry=Retry(NoBackoff(), 0)
    )


def _for_ever(name: str, step: Callable[[], None], progress: Progress) -> NoReturn:
    while True:
        progress.note(name, went_well := attempt(name, step))
        if not went_well:
            time.sleep(1)


def _beat_for_ever(plant: Plant, progress: Progress) -> NoReturn:
    def report() -> None:
        with plant.transaction() as tx:
            beat(tx, "streams")

    while True:
        reported = progress.is_well and attempt("streams' beat", report)
        time.sleep(BEAT_EVERY.total_seconds() if reported else POLL_S)
