"""The threads beside the API: one relays the outbox to Celery, and one does the duties."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event, Thread

import structlog
from celery import Celery
from kombu.exceptions import OperationalError as QueueError
from redis import RedisError

from services.api.problems import STORE_FAILURES
from services.discovery import modules_of
from services.plant.duties import DUTIES
from services.plant.jobs import send_due_jobs
from services.plant.plant import Plant
from services.runtime.queue import RUN_JOB

POLL_S = 0.2

log = structlog.get_logger()


@contextmanager
def housekeeping(plant: Plant, celery: Celery) -> Iterator[None]:
    modules_of("services.plant")
    stopping = Event()
    threads = [
        Thread(target=_relay, args=(plant, celery, stopping), name="relay", daemon=True),
        Thread(target=_do_duties, args=(plant, stopping), name="duties", daemon=True),
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join(timeout=2)


def _relay(plant: Plant, celery: Celery, stopping: Event) -> None:
    def send(job_id: str) -> None:
        with celery.producer_or_acquire() as producer:
            producer.connection.ensure_connection(max_retries=0)
            celery.send_task(RUN_JOB, args=[job_id], producer=producer)

    while not stopping.is_set():
        plant.jobs_waiting.clear()
        if _attempt("relay", partial(send_due_jobs, plant, send)):
            plant.jobs_waiting.wait(POLL_S)
        else:
            stopping.wait(1)


def _do_duties(plant: Plant, stopping: Event) -> None:
    next_at = dict.fromkeys(DUTIES, 0.0)
    while not stopping.is_set():
        for duty, due in next_at.items():
            if time.monotonic() >= due:
                done = _attempt(duty.action.__name__, partial(duty.action, plant))
                next_at[duty] = time.monotonic() + (duty.every_s if done else 2)
        stopping.wait(POLL_S)


def _attempt(name: str, action: Callable[[], None]) -> bool:
    """A failure is logged and tried again: these threads must outlive every fault."""
    try:
        action()
    except (QueueError, RedisError, OSError, *STORE_FAILURES) as error:
        log.warning("will try again", work=name, cause=str(error).partition("\n")[0])
    except Exception:
        log.exception("failed, and will try again", work=name)
    else:
        return True
    return False
