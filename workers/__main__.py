"""A worker process. Threads keep it small, and let a short job pass a long one; for more cores run more."""

import warnings

from celery.exceptions import SecurityWarning

from services.logs import configure_logging
from services.runtime.heap import settle_heap
from services.runtime.streams import start_streams
from workers.app import app, plant, settings

configure_logging("worker", settings.log_level)
# Celery warns root of pickled tasks. Ours are JSON alone.
warnings.simplefilter("ignore", SecurityWarning)
start_streams(plant(), settings)
settle_heap()
app.worker_main(
    [
        "--quiet",
        "worker",
        "--pool=threads",
        "--concurrency=4",
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    ]
)
