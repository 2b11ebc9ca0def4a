"""The Celery app. Its one task takes a job's id from the outbox and runs that job's use case."""

from functools import cache

from celery import signals

from services.discovery import modules_of
from services.logs import configure_logging
from services.plant.core import jobs
from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.runtime.queue import RUN_JOB, make_celery
from services.settings import load_settings

settings = load_settings()
app = make_celery(settings)
modules_of("services.plant")


@cache
def plant() -> Plant:
    """Opened at first use, so that a forking pool shares no connection."""
    return open_plant(settings.database)


@app.task(name=RUN_JOB)
def run_job(job_id: str) -> None:
    jobs.run_job(plant(), job_id)


@signals.setup_logging.connect
def _use_our_logs(**_options: object) -> None:
    configure_logging("worker", settings.log_level)
