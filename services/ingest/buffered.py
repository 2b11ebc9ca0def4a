"""A paho client that makes one system call for many messages, where paho makes four for each."""

import socket
import ssl
from collections.abc import Iterable
from io import BytesIO

from paho.mqtt.client import Client
from paho.mqtt.enums import MQTTErrorCode

_READ_BYTES = 65_536


class BufferedClient(Client):
    _unread, _unread_bytes = BytesIO(), 0

    @property
    def has_unread(self) -> bool:
        """Bytes that have left the socket, so that `select` does not see them."""
        connection = self.socket()
        return self._unread_bytes > 0 or (isinstance(connection, ssl.SSLSocket) and connection.pending() > 0)

    def reconnect(self) -> MQTTErrorCode:
        self._unread_bytes = 0
        return super().reconnect()

    def ack_all(self, messages: Iterable[tuple[int, int]]) -> None:
        """Each message's packet id and QoS. On Linux they go out together."""
        self._cork(True)
        for packet_id, qos in messages:
            self.ack(packet_id, qos)
        self._cork(False)

    def _cork(self, closed: bool) -> None:
        if isinstance(connection := self.socket(), socket.socket) and hasattr(socket, "TCP_CORK"):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_CORK, closed)

    def _sock_recv(self, bufsize: int) -> bytes:
        if not self._unread_bytes:
            received = super()._sock_recv(_READ_BYTES)
            self._unread, self._unread_bytes = BytesIO(received), len(received)
        taken = self._unread.read(bufsize)
        self._unread_bytes -= len(taken)
        return taken
