"""A paho client that makes one system call for many messages, where paho makes four for each."""

import ssl
from collections.abc import Iterable
from typing import NamedTuple, cast

from paho.mqtt.client import PUBACK, PUBLISH, Client, MQTTMessage
from paho.mqtt.enums import MQTTErrorCode

_READ_BYTES = 65_536
_FIRST_SEND_AT_QOS_1 = PUBLISH | 0b0010
_ACK_HEADER = bytes([PUBACK, 2])


class _Plain(NamedTuple):
    """What a receiver reads of an `MQTTMessage`, which takes longer to make than a reading takes to count."""

    topic: str
    mid: int
    payload: bytes
    qos: int = 1
    retain: bool = False
    dup: bool = False


class BufferedClient(Client):
    _received, _read_to = b"", 0

    @property
    def has_unread(self) -> bool:
        """Bytes that have left the socket, so that `select` does not see them."""
        connection = self.socket()
        return self._read_to < len(self._received) or (
            isinstance(connection, ssl.SSLSocket) and connection.pending() > 0
        )

    def reconnect(self) -> MQTTErrorCode:
        self._received, self._read_to = b"", 0
        return super().reconnect()

    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        if self.on_message is None or (message := self._take_plain_message()) is None:
            return super().loop_read(max_packets)
        self.on_message(self, None, cast(MQTTMessage, message))
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    def ack_all(self, messages: Iterable[tuple[int, int]]) -> None:
        """Each message's packet id and QoS, which is at most the subscription's 1. They go out together."""
        if packets := b"".join(_ACK_HEADER + packet_id.to_bytes(2) for packet_id, qos in messages if qos):
            self._packet_queue(PUBACK, packets, 0, 0)

    def _take_plain_message(self) -> _Plain | None:
        """The next packet, if it is a short message at QoS 1 that has come whole (MQTT 3.1.1, 3.3).

        Any other is paho's to read, and so is the first after each system call, which keeps its clock going.
        """
        data, start = self._received, self._read_to
        if len(data) < start + 5 or data[start] != _FIRST_SEND_AT_QOS_1 or self._in_packet["command"]:
            return None
        low, high = data[start + 1], data[start + 2]
        body, length = (start + 2, low) if low < 128 else (start + 3, low - 128 + high * 128)
        topic_end = body + 2 + data[body] * 256 + data[body + 1]
        end, topic = body + length, data[body + 2 : topic_end]
        if min(low, high) >= 128 or not topic_end + 2 <= end <= len(data) or not (topic and topic.isascii()):
            return None
        self._read_to = end
        return _Plain(topic.decode(), data[topic_end] * 256 + data[topic_end + 1], data[topic_end + 2 : end])

    def _sock_recv(self, bufsize: int) -> bytes:
        if self._read_to == len(self._received):
            self._received, self._read_to = super()._sock_recv(_READ_BYTES), 0
        taken = self._received[self._read_to : self._read_to + bufsize]
        self._read_to += len(taken)
        return taken
