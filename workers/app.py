"""The Celery app. It has a task for each kind of job, which takes the job's id in the outbox."""

from functools import cache

from celery import signals

from services.logs import configure_logging
from services.plant.core import jobs
from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.runtime.queue import make_celery
from services.settings import load_settings
from workers.jobs import JOBS

settings = load_settings()
app = make_celery(settings)


@cache
def plant() -> Plant:
    """Opened at first use, so that a forking pool shares no connection."""
    return open_plant(settings.database)


def run_job(job_id: str) -> None:
    jobs.run_job(plant(), job_id, JOBS)


# Release 0.1.0 sent every kind as `run_job`, and its messages may still be waiting.
for kind in (*JOBS, "run_job"):
    app.task(name=f"liftgate.{kind}")(run_job)


@signals.setup_logging.connect
def _use_our_logs(**_options: object) -> None:
    configure_logging("worker", settings.log_level)
