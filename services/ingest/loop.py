"""Ingest's round: receive a batch, commit it, and only then acknowledge it."""

import time
from contextlib import suppress
from datetime import UTC
from threading import Event

import structlog
from sqlalchemy.exc import SQLAlchemyError

from services.ingest.decoder import Decoder
from services.ingest.link import BrokerLink
from services.ingest.storing import learn, store_messages
from services.plant.core.plant import Plant
from services.plant.core.settings import PLANT
from services.plant.sensors.sources import SOURCES
from services.plant.upkeep.health import BEAT_EVERY, beat, forget_beats
from services.store.outages import cause_of

SETTINGS_EVERY_S = 1.0
RETRY_S = 1.0

log = structlog.get_logger()


class Ingest:
    def __init__(self, plant: Plant, link: BrokerLink) -> None:
        self._plant, self._link = plant, link
        self._settings_due = self._beat_due = 0.0
        self._well = False
        self._decoder = Decoder((), UTC)
        self._follow_settings()

    def run(self, stopping: Event) -> None:
        """While the database is down or full, the batch stays in hand and the broker keeps the rest."""
        while not stopping.is_set():
            self._link.receive()
            try:
                store_messages(self._plant, self._decoder, self._link.batch)
                self._link.acknowledge()
                self._follow_settings()
                self._report_health(self._link.listening)
            except SQLAlchemyError as error:
                log.warning("cannot store, and will try again", cause=cause_of(error))
                time.sleep(RETRY_S)
        self._link.close()
        with suppress(SQLAlchemyError):
            self._report_health(False)

    def _follow_settings(self) -> None:
        if time.monotonic() >= self._settings_due:
            with self._plant.reading() as tx:
                sources, zone = SOURCES.read(tx).sources, PLANT.read(tx).zone
                if (sources, zone) != (self._decoder.sources, self._decoder.zone):
                    self._decoder = Decoder(sources, zone)
                learn(tx, self._decoder)
            self._link.listen_to(self._decoder.filters())
            self._settings_due = time.monotonic() + SETTINGS_EVERY_S

    def _report_health(self, well: bool) -> None:
        if well != self._well or (well and time.monotonic() >= self._beat_due):
            with self._plant.transaction() as tx:
                (beat if well else forget_beats)(tx, "ingest")
            self._well, self._beat_due = well, time.monotonic() + BEAT_EVERY.total_seconds()
