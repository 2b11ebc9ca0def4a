"""A Celery task and a commit for each reading. It only stores: nothing is checked or counted into strength.

python -m benchmarks.baselines.task_per_reading worker|subscriber
"""

import sys
import warnings

from benchmarks.baselines.one_row import ROWS
from benchmarks.baselines.subscriber import subscribe
from services.runtime.queue import make_celery
from services.settings import load_settings
from services.store.database import Database

settings = load_settings()
database, app = Database(settings.database), make_celery(settings)
app.conf.task_default_queue = "baseline"


@app.task(name="store_reading")
def store_reading(topic: str, payload: str) -> None:
    with database.writer.begin() as connection:
        connection.execute(ROWS.insert(), {"text": f"{topic} {payload}"})


if sys.argv[1] == "worker":
    warnings.simplefilter("ignore")
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--pool=solo", *alone])
else:
    subscribe(lambda message: store_reading.delay(message.topic, message.payload.decode()))
