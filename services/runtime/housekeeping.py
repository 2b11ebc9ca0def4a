"""The threads beside the API: one relays the outbox to Celery, and one does the duties."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event, Thread

from celery import Celery

from services.discovery import modules_of
from services.plant.core.jobs import send_due_jobs
from services.plant.core.periodic import DUTIES
from services.plant.core.plant import Plant
from services.runtime.attempts import attempt

POLL_S = 0.2
TURN_S = 0.0002
"""A lift request waits for its turn after each query. By default a busy thread keeps its turn for 5 ms."""


@contextmanager
def housekeeping(plant: Plant, celery: Celery) -> Iterator[None]:
    modules_of("services.plant")
    sys.setswitchinterval(TURN_S)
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
    def send(job_id: str, kind: str) -> None:
        with celery.producer_or_acquire() as producer:
            producer.connection.ensure_connection(max_retries=0)
            celery.send_task(f"liftgate.{kind}", args=[job_id], producer=producer)

    while not stopping.is_set():
        plant.jobs_waiting.clear()
        if attempt("relay", partial(send_due_jobs, plant, send)):
            plant.jobs_waiting.wait(POLL_S)
        else:
            stopping.wait(1)


def _do_duties(plant: Plant, stopping: Event) -> None:
    next_at = dict.fromkeys(DUTIES, 0.0)
    while not stopping.is_set():
        for duty, due in next_at.items():
            if time.monotonic() >= due:
                done = attempt(duty.action.__name__, partial(duty.action, plant))
                next_at[duty] = time.monotonic() + (duty.every_s if done else 2)
        stopping.wait(POLL_S)
