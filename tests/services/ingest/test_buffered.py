"""The buffered client, against a socket on which the test plays the broker."""

import select
import socket
from contextlib import closing
from itertools import product

import pytest
from paho.mqtt.client import CONNECT
from paho.mqtt.enums import CallbackAPIVersion

from services.ingest import buffered
from services.ingest.buffered import BufferedClient

ACCEPTED = b"\x20\x02\x00\x00"


def published(packet_id, payload):
    return bytes([0x32, 5 + len(payload), 0, 1]) + b"t" + packet_id.to_bytes(2) + payload


@pytest.fixture
def line():
    """A client, the payloads that it has heard, and a function that connects it and sends it bytes."""
    client, heard, ends = BufferedClient(CallbackAPIVersion.VERSION2, "c", manual_ack=True), [], []
    client.on_message = lambda _client, _data, message: heard.append(bytes(message.payload))

    def connect(sent):
        client.connect(*broker.getsockname())
        ends.append(broker.accept()[0])
        ends[-1].sendall(ACCEPTED + sent)
        select.select([client.socket()], [], [], 30)
        client.loop_read()
        return ends[-1]

    with closing(socket.create_server(("127.0.0.1", 0))) as broker:
        yield client, heard, connect
        client.disconnect()
        for end in ends:
            end.close()


def test_messages_that_have_left_the_socket_still_count_as_unread(line):
    client, heard, connect = line
    connect(published(1, b"one") + published(2, b"two"))
    assert not select.select([client.socket()], [], [], 0)[0]
    while client.has_unread:
        client.loop_read()
    assert heard == [b"one", b"two"]


def test_what_was_unread_on_a_lost_connection_is_no_part_of_the_next(line):
    client, heard, connect = line
    connect(published(1, b"cut short")[:-3])
    connect(published(2, b"whole"))
    client.loop_read()
    assert heard == [b"whole"]


def packet(flags, topic, packet_id, payload):
    body = len(topic).to_bytes(2) + topic + (packet_id.to_bytes(2) if flags & 0b0110 else b"") + payload
    digits = [len(body) >> shift & 127 for shift in range(0, len(body).bit_length(), 7)]
    return bytes([0x30 | flags, *(digit | 128 for digit in digits[:-1]), digits[-1]]) + body


@pytest.mark.parametrize("read_bytes", [7, 150, 65_536])
def test_every_kind_of_message_is_heard_as_sent_wherever_the_stream_is_cut(line, monkeypatch, read_bytes):
    monkeypatch.setattr(buffered, "_READ_BYTES", read_bytes)
    client, heard, connect = line
    client.on_message = lambda _client, _data, one: heard.append(
        (one.dup << 3 | one.qos << 1 | one.retain, one.topic, one.mid, bytes(one.payload))
    )
    kinds = product((0b0010, 0b0000, 0b0011, 0b1010), ("t", "a/ä", "x" * 300), (0, 1, 122, 123, 700))
    sent = [
        (flags, topic, 250 + number if flags else 0, b"\x32" * size)
        for number, (flags, topic, size) in enumerate(
            [*kinds, (2, "t", 16_378), (2, "t", 16_379), (2, "t", 1)]
        )
    ]
    connect(b"".join(packet(flags, topic.encode(), *rest) for flags, topic, *rest in sent))
    for _ in range(10_000):
        client.loop_read()
    assert heard == sent


def test_acknowledgements_go_in_order_and_none_for_qos_0(line):
    client, _, connect = line
    broker = connect(b"")
    assert broker.recv(100)[0] == CONNECT
    client.ack_all([(258, 1), (0, 0), (3, 1)])
    assert broker.recv(100) == b"\x40\x02\x01\x02\x40\x02\x00\x03"
