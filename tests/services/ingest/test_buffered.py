"""The buffered client, against a socket on which the test plays the broker."""

import select
import socket
from contextlib import closing

import pytest
from paho.mqtt.enums import CallbackAPIVersion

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
