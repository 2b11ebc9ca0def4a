"""A scheduler and a gateway that keep sending through any fault, and note what was acknowledged."""

import json
from datetime import UTC, datetime, timedelta
from itertools import count
from threading import Event, Thread

import httpx2
from paho.mqtt.client import CallbackAPIVersion, Client

from tests.support.processes import eventually
from tests.support.scenes import BEAM, Scene, unique

MOST_SENT = 50_000


class Load:
    def __init__(self, stack):
        self.stack, self.scene = stack, Scene(stack.api())
        self.sensor, self.prefix = unique("probe"), unique("load")
        self.pour = self.scene.pour(*self.scene.pieces(), sensors=[self.sensor], hours_ago=48)
        self.orders, self.other_statuses, self.readings = [], set(), 0
        self._stopping = Event()
        self._threads = [Thread(target=self._schedule), Thread(target=self._report)]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def stored_readings(self):
        return self.scene.get("pours", self.pour)["sensors"][0]["readings"]

    def _schedule(self):
        api = self.stack.api("admin")
        for number in range(MOST_SENT):
            if self._stopping.wait(0.05):
                return
            order = {"id": f"{self.prefix}-{number}", "lines": [BEAM | {"quantity": 2}]}
            try:
                status = api.post("/orders", json=order).status_code
            except httpx2.TransportError:
                continue
            if status == 202:
                self.orders.append(order["id"])
            else:
                self.other_statuses.add(status)

    def _report(self):
        mqtt = self.stack.info["mqtt"]
        client = Client(CallbackAPIVersion.VERSION2, client_id=self.sensor)
        client.username_pw_set(mqtt["username"], mqtt["password"])
        client.reconnect_delay_set(1, 1)
        client.connect(mqtt["host"], mqtt["port"])
        client.loop_start()
        start, acknowledged = datetime.now(UTC) - timedelta(hours=47), count(1)
        client.on_publish = lambda *_: setattr(self, "readings", next(acknowledged))
        sent = 0
        while sent < MOST_SENT and not self._stopping.wait(0.005):
            reading = {"time": (start + timedelta(seconds=sent)).isoformat(), "celsius": 20}
            client.publish(f"liftgate/sensors/{self.sensor}/temperature", json.dumps(reading), qos=1)
            sent += 1
        try:
            eventually(lambda: self.readings == sent)
        finally:
            client.disconnect()
            client.loop_stop()
