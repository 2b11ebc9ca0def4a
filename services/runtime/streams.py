"""The threads beside a worker: one takes orders from their stream, and one publishes events to theirs."""

import time
from collections.abc import Callable
from functools import partial
from threading import Thread
from typing import NoReturn

from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from services.plant.core.plant import Plant
from services.plant.streams.events import publish_events
from services.plant.streams.orders import take_orders
from services.runtime.attempts import attempt
from services.settings import Settings

POLL_S = 0.2


def start_streams(plant: Plant, settings: Settings) -> None:
    """They end with the process: neither holds anything that the next one does not find again."""
    redis = connect(settings.redis_url.get_secret_value())

    def publish() -> None:
        if not publish_events(plant, redis):
            time.sleep(POLL_S)

    for name, step in (("orders stream", partial(take_orders, plant, redis)), ("events stream", publish)):
        Thread(target=_for_ever, args=(name, step), name=name, daemon=True).start()


def connect(url: str) -> Redis:
    return Redis.from_url(
        url, protocol=2, socket_timeout=10, socket_connect_timeout=2, retry=Retry(NoBackoff(), 0)
    )


def _for_ever(name: str, step: Callable[[], None]) -> NoReturn:
    while True:
        if not attempt(name, step):
            time.sleep(1)
