"""paho's client, set up for a session that the broker keeps and for acknowledging by hand."""

import socket
import ssl
from collections.abc import Iterable
from typing import Any

from paho.mqtt.client import Client, MQTTv5
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from domain.errors import BadInput
from services.settings import Settings

KEEPALIVE_S = 30
_NEVER = 2**32 - 1
_PUBACK = b"\x40\x02"
"""Its type and length, the same in MQTT 3.1.1 and 5. The packet's id follows."""


def send_acknowledgements(client: Client, packet_ids: Iterable[int]) -> None:
    """In one write, so that the broker is woken once; paho makes one for each. OSError if it is not taken."""
    connection: Any = client.socket()
    if client.want_write():
        raise BlockingIOError("the broker has stopped reading")
    connection.sendall(b"".join(_PUBACK + packet_id.to_bytes(2) for packet_id in packet_ids))


def new_client(settings: Settings, protocol: MQTTProtocolVersion) -> Client:
    clean = None if protocol == MQTTv5 else False
    client = Client(
        CallbackAPIVersion.VERSION2, settings.mqtt_client_id, clean, protocol=protocol, manual_ack=True
    )
    if settings.mqtt_username:
        password = settings.mqtt_password
        client.username_pw_set(settings.mqtt_username, password.get_secret_value() if password else None)
    if settings.mqtt_tls:
        try:
            client.tls_set_context(ssl.create_default_context(cafile=settings.mqtt_ca_file))
        except OSError as error:
            raise BadInput(f"cannot be used: {error.strerror}", field="LIFTGATE_MQTT_CA_FILE") from None
    elif settings.mqtt_ca_file:
        raise BadInput("is set, but LIFTGATE_MQTT_TLS is not true", field="LIFTGATE_MQTT_CA_FILE")
    return client


def resume_session(client: Client, settings: Settings) -> None:
    if client.protocol == MQTTv5 and settings.mqtt_port_v5:
        kept = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
        kept.SessionExpiryInterval = _NEVER
        client.connect(
            settings.mqtt_host, settings.mqtt_port_v5, KEEPALIVE_S, clean_start=False, properties=kept
        )
    else:
        client.connect(settings.mqtt_host, settings.mqtt_port, KEEPALIVE_S)
    if isinstance(connection := client.socket(), socket.socket):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
