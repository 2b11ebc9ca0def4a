"""An MQTT 3.1.1 publisher at QoS 1 that costs next to nothing.

paho would take as much of the machine as the subscriber under test, and so hide the difference measured.
"""

import json
import socket
from collections.abc import Sequence
from datetime import datetime
from itertools import cycle
from threading import Lock

from services.plant.core.batches import batches

_CONNECT, _PUBLISH_QOS_1 = 0x10, 0x32
_CLEAN_SESSION_WITH_LOGIN = 0xC2
_ACCEPTED = b"\x20\x02\x00\x00"
_ACK_BYTES, _IN_FLIGHT = 4, 500

Message = tuple[str, bytes]


def message(sensor: str, readings: Sequence[tuple[datetime, float]], root: str = "liftgate") -> Message:
    """Liftgate's own form. Ingest does not hear the root `baseline`, which is just as long."""
    sent = [{"time": time.isoformat(), "celsius": celsius} for time, celsius in readings]
    return f"{root}/sensors/{sensor}/temperature", json.dumps(sent if sent[1:] else sent[0]).encode()


class Publisher:
    def __init__(self, host: str, port: int, username: str, password: str) -> None:
        self._socket = socket.create_connection((host, port), timeout=60)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._answers = self._socket.makefile("rb")
        self._ids, self._unanswered, self._turn = cycle(range(1, 2**16)), 0, Lock()
        header = _text("MQTT") + bytes([4, _CLEAN_SESSION_WITH_LOGIN]) + (3600).to_bytes(2)
        self._socket.sendall(_packet(_CONNECT, header + b"".join(map(_text, ("field", username, password)))))
        assert self._answers.read(len(_ACCEPTED)) == _ACCEPTED, "the broker refused the publisher"

    def packed(self, messages: Sequence[Message]) -> list[bytes]:
        return [
            _packet(_PUBLISH_QOS_1, _text(topic) + next(self._ids).to_bytes(2) + payload)
            for topic, payload in messages
        ]

    def send(self, packets: Sequence[bytes]) -> None:
        for some in batches(packets, 100):
            with self._turn:
                self._socket.sendall(b"".join(some))
                self._unanswered += len(some)
                self._read_acknowledgements(leaving=_IN_FLIGHT)

    def publish(self, *messages: Message) -> None:
        self.send(self.packed(messages))

    def close(self) -> None:
        with self._socket, self._answers:
            self._read_acknowledgements(leaving=0)

    def _read_acknowledgements(self, leaving: int) -> None:
        if (due := self._unanswered - leaving) > 0:
            assert len(self._answers.read(due * _ACK_BYTES)) == due * _ACK_BYTES, "the broker hung up"
            self._unanswered = leaving


def _text(text: str) -> bytes:
    return len(encoded := text.encode()).to_bytes(2) + encoded


def _packet(kind: int, body: bytes) -> bytes:
    header, left = [kind], len(body)
    while left > 127:
        header.append(left % 128 + 128)
        left //= 128
    return bytes([*header, left]) + body
