"""`liftgate up`: every part of a plant on one machine."""

import fcntl
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from domain.errors import Conflict
from services.plant.core.jobs import hasten_jobs
from services.plant.core.plant import Plant
from services.plant.upkeep.health import PARTS, forget_beats
from services.runtime.embedded import PYTHON, broker_command, valkey_command
from services.runtime.layout import INGEST_LOGIN, SENSOR_LOGIN, Broker, Layout
from services.runtime.mosquitto import mosquitto_command
from services.runtime.supervisor import Part, keep_running, stop

TRIES_TO_START = 4
"""Once the plant has been healthy, a part is restarted for ever."""

_SILENCED_BY = {"valkey": ("worker", "streams"), "worker": ("worker", "streams"), "broker": ("ingest",)}


@contextmanager
def sole_use_of(data: Path) -> Iterator[None]:
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (data / "up.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Conflict(f"Liftgate is already running on {data}", field="--data") from None
        yield


def run_parts(
    plant: Plant,
    data: Path,
    layout: Layout,
    on_ready: Callable[[], None],
    is_stocked: Callable[[Plant], bool] = lambda _plant: True,
) -> None:
    """Runs until SIGINT, SIGTERM or SIGHUP. The plant is ready once it is healthy and stocked."""

    def forget(*names: str) -> None:
        with suppress(SQLAlchemyError), plant.transaction() as tx:
            forget_beats(tx, *(part for name in names for part in _SILENCED_BY.get(name, (name,))))
            hasten_jobs(tx)

    stopping: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _frame: stopping.append(received))
    forget(*PARTS)
    parts, ready = _parts(data.resolve(), layout), False
    try:
        while not stopping:
            keep_running(parts, on_death=forget)
            if not ready and (ready := _is_healthy(layout) and is_stocked(plant)):
                on_ready()
            if not ready and (
                failing := [part.name for part in parts if part.quick_deaths >= TRIES_TO_START]
            ):
                raise Conflict(f"the {failing[0]} does not start: its own words are above")
            time.sleep(0.1)
    finally:
        stop(parts)


def _parts(data: Path, layout: Layout) -> list[Part]:
    settings = {
        "DATA": data,
        "HOST": layout.host,
        "PORT": layout.port,
        "API_PROCESSES": 1,
        "DEMO": layout.demo,
        "REDIS_URL": layout.redis_url,
        "MQTT_HOST": layout.local_host,
        "MQTT_PORT": layout.mqtt_port,
        "MQTT_PORT_V5": layout.mqtt_port_v5 if layout.broker is Broker.EMBEDDED else "",
        "MQTT_TLS": False,
        "MQTT_USERNAME": INGEST_LOGIN,
        "MQTT_PASSWORD": layout.ingest_password,
        "MQTT_CLIENT_ID": layout.ingest_client_id,
        "SENSORS_HOST": layout.host,
        "SENSORS_PORT": layout.mqtt_port,
        "SENSORS_PORT_V5": layout.port_for_mqtt_5,
        "SENSORS_USERNAME": SENSOR_LOGIN,
        "SENSORS_PASSWORD": layout.sensor_password,
    }
    broker = mosquitto_command if layout.broker is Broker.MOSQUITTO else broker_command
    environment = {**os.environ, **{f"LIFTGATE_{name}": str(value) for name, value in settings.items()}}
    parts = [
        Part("valkey", valkey_command(data, layout), os.environ, is_server=True),
        Part("broker", broker(data, layout), os.environ, is_server=True),
        *(Part(role, [*PYTHON, "services.cli", role], environment) for role in ("api", "worker", "ingest")),
    ]
    if layout.demo:
        parts.append(Part("simulator", [*PYTHON, "services.demo"], environment))
    return parts


def _is_healthy(layout: Layout) -> bool:
    try:
        with closing(HTTPConnection(layout.local_host, layout.port, timeout=1)) as connection:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
