"""Messages through ingest's decoder and into the database, with no broker."""

import json
from datetime import UTC

from services.ingest.decoder import Decoder
from services.ingest.message import Message
from services.ingest.storing import learn, store_messages
from services.plant.sensors.sources import PRESETS


class Uplinks:
    def __init__(self, plant):
        self.plant, self.decoder = plant, Decoder(PRESETS, UTC)

    def send(self, decoded, device="box", *, times=1, minutes=30, learning=True):
        """Each after the clock has moved on."""
        if learning:
            with self.plant.reading() as tx:
                learn(tx, self.decoder)
        messages = []
        for _ in range(times):
            self.plant.clock.advance(minutes=minutes)
            now = self.plant.clock()
            body = {"time": now.isoformat(), "deviceInfo": {"devEui": device}, "object": decoded}
            messages.append(Message("application/1/device/1/event/up", json.dumps(body).encode(), now))
        store_messages(self.plant, self.decoder, messages)
