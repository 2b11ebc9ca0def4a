"""The connection to the broker. It runs in the caller's thread: paho's own dies unseen on an error."""

import select
import ssl
import time
from collections.abc import Callable, Collection
from datetime import datetime
from typing import Any

import structlog
from paho.mqtt.client import Client, ConnectFlags, MQTTMessage, MQTTv5, MQTTv311
from paho.mqtt.enums import MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from services.ingest.client import new_client, resume_session, send_acknowledgements
from services.ingest.message import Message
from services.settings import Settings

BATCH_MESSAGES, BATCH_BYTES = 1000, 250_000
"""A batch ends here even if more is waiting, so that a lift request soon gets its turn to write."""
FEW_MESSAGES, GATHER_S, LULL_S = 20, 0.3, 0.1
"""Fewer wait for more until this long after the last batch, or until a lull: a commit costs as much as a
hundred readings. Brokers send at least as many without an acknowledgement, so a flood never waits."""
QUIET_S = 0.25
LONGEST_RETRY_S = 2.0
STALL_S, LONGEST_CATCH_UP_S = 30.0, 60.0

log = structlog.get_logger()


class BrokerLink:
    """Gathers messages into `batch`, and acknowledges them only when told that they are stored."""

    def __init__(self, settings: Settings, clock: Callable[[], datetime]) -> None:
        self.batch: list[Message] = []
        self._settings, self._clock = settings, clock
        self._batch_bytes = 0
        self._unacknowledged: list[int] = []
        self._filters: set[str] = set()
        self._asked: dict[int | None, str] = {}
        self._granted: set[str] = set()
        self._retry_s, self._connect_at = 0.05, 0.0
        self._trouble = ""
        self._acknowledged_at = time.monotonic()
        self._backlog_until = self._gather_until = 0.0
        self._client = self._listening_client(MQTTv311)

    @property
    def listening(self) -> bool:
        return self._connected and self._filters <= self._granted

    @property
    def _connected(self) -> bool:
        return self._client.socket() is not None and self._client.is_connected()

    def listen_to(self, filters: Collection[str]) -> None:
        before, self._filters = self._filters, set(filters)
        if self._connected:
            self._subscribe(self._filters - before)
            for dropped in before - self._filters:
                self._client.unsubscribe(dropped)

    def receive(self) -> None:
        """Waits a moment for a message, then reads until the socket is empty."""
        if self._client.socket() is None:
            self._connect()
            return
        wait_s = QUIET_S
        while self._has_room and self._readable(wait_s):
            count = -1
            while count < len(self.batch) and self._has_room:
                count = len(self.batch)
                self._client.loop_read()
            few = 0 < len(self.batch) < FEW_MESSAGES
            wait_s = min(max(0.0, self._gather_until - time.monotonic()), LULL_S) if few else 0
        if wait_s and not self.batch and self.listening:
            self._backlog_until = 0.0
        self._client.loop_write()
        self._client.loop_misc()
        if self._client.socket() is None:
            self._report("the connection was lost")
            # The embedded broker hangs up when it has a message with properties for a client of MQTT 3.1.1.
            # paho takes twice as long over MQTT 5, so that is spoken only from then on.
            if self._settings.mqtt_port_v5:
                self._client = self._listening_client(MQTTv5)

    def acknowledge(self) -> None:
        """In the order of arrival: the embedded broker drops a client that does otherwise."""
        if self._unacknowledged and (connection := self._client.socket()) is not None:
            try:
                send_acknowledgements(self._client, self._unacknowledged)
            except OSError as error:
                # A packet may be half written. On a new connection the broker sends those messages again.
                self._report(str(error))
                connection.close()
                self._client = self._listening_client(self._client.protocol)
        if self.batch:
            self._gather_until = time.monotonic() + GATHER_S
        self.batch, self._unacknowledged, self._batch_bytes = [], [], 0
        if self._stalled:
            self._expect_backlog()
        self._acknowledged_at = time.monotonic()

    def close(self) -> None:
        self._client.disconnect()

    @property
    def _has_room(self) -> bool:
        return len(self.batch) < BATCH_MESSAGES and self._batch_bytes < BATCH_BYTES

    @property
    def _stalled(self) -> bool:
        return time.monotonic() - self._acknowledged_at > STALL_S

    def _listening_client(self, protocol: MQTTProtocolVersion) -> Client:
        client = new_client(self._settings, protocol)
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_message = self._on_message
        return client

    def _readable(self, wait_s: float) -> bool:
        connection: Any = self._client.socket()
        if connection is None:
            return False
        decrypted = isinstance(connection, ssl.SSLSocket) and connection.pending() > 0
        return decrypted or bool(select.select([connection], [], [], wait_s)[0])

    def _connect(self) -> None:
        if (early_s := self._connect_at - time.monotonic()) > 0:
            time.sleep(min(early_s, QUIET_S))
            return
        self._connect_at = time.monotonic() + self._retry_s
        self._retry_s = min(1.5 * self._retry_s, LONGEST_RETRY_S)
        # A packet's id means nothing on the next connection: the broker sends those messages again.
        self._unacknowledged, self._asked, self._granted = [], {}, set()
        try:
            resume_session(self._client, self._settings)
        except (OSError, ValueError) as error:
            self._report(str(error))

    def _subscribe(self, filters: set[str]) -> None:
        for topic_filter in sorted(filters):
            self._granted.discard(topic_filter)
            self._asked[self._client.subscribe(topic_filter, qos=1)[1]] = topic_filter

    def _expect_backlog(self) -> None:
        """MQTT does not mark what waited in the queue, so all counts as delayed until the line goes quiet."""
        self._backlog_until = time.monotonic() + LONGEST_CATCH_UP_S

    def _report(self, trouble: str) -> None:
        """Once for each outage, with its first cause."""
        if not self._trouble:
            log.warning("no connection to the broker, and will keep trying", cause=trouble)
        self._trouble = trouble

    def _on_connect(self, _client: Client, _data: Any, flags: ConnectFlags, code: ReasonCode, _: Any) -> None:
        if code.is_failure:
            log.error("the broker refused the connection", cause=str(code))
            return
        log.info("connected to the broker", session_kept=flags.session_present)
        self._trouble, self._retry_s = "", 0.05
        if flags.session_present:
            self._expect_backlog()
        self._subscribe(self._filters)

    def _on_subscribe(self, _client: Client, _data: Any, mid: int, codes: list[ReasonCode], _: Any) -> None:
        topic_filter = self._asked.pop(mid, "")
        if codes[0].is_failure:
            log.error("the broker refused a subscription", topic=topic_filter)
        else:
            self._granted.add(topic_filter)

    def _on_message(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = ""
        delayed = message.retain or message.dup or self._stalled or time.monotonic() < self._backlog_until
        self.batch.append(Message(topic, bytes(message.payload), self._clock(), bool(delayed)))
        self._batch_bytes += len(message.payload)
        if message.qos:
            self._unacknowledged.append(message.mid)
