import signal
from threading import Event

from services.cli.opening import opened_plant
from services.ingest.link import BrokerLink
from services.ingest.loop import Ingest
from services.logs import configure_logging
from services.runtime.heap import settle_heap
from services.settings import load_settings


def command() -> None:
    """Store the readings that sensors send over MQTT, as the LIFTGATE_* variables say."""
    settings = load_settings()
    configure_logging("ingest", settings.log_level)
    stopping = Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda _number, _frame: stopping.set())
    with opened_plant(None) as plant:
        settle_heap()
        Ingest(plant, BrokerLink(settings, plant.clock)).run(stopping)
