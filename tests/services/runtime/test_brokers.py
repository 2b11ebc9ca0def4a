"""Both brokers of `liftgate up`, with a client of MQTT 5."""

import json
from datetime import timedelta
from threading import Event

import pytest
from paho.mqtt.client import CallbackAPIVersion, Client, MQTTv5
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from domain.errors import BadInput
from services.ingest.link import BrokerLink
from services.runtime import mosquitto
from services.runtime.embedded import broker_command
from services.runtime.layout import INGEST_LOGIN, SENSOR_LOGIN, Broker, Layout, settle_layout
from services.settings import Settings
from tests.services.ingest.samples import chirpstack
from tests.services.ingest.test_loop import MOSQUITTO
from tests.support.lone_server import LoneServer
from tests.support.processes import eventually
from tests.support.scenes import Scene, unique
from tests.support.stack import free_port

needs_mosquitto = pytest.mark.skipif(not MOSQUITTO, reason="Mosquitto is not installed")


def publish_v5(port, password, *messages, described=False):
    client, connected = Client(CallbackAPIVersion.VERSION2, "gateway", protocol=MQTTv5), Event()
    client.username_pw_set(SENSOR_LOGIN, password)
    client.on_connect = lambda *_: connected.set()
    client.connect("127.0.0.1", port)
    client.loop_start()
    assert connected.wait(30)
    properties = Properties(PacketTypes.PUBLISH)
    if described:
        properties.ContentType = "application/json"
    for topic, payload in messages:
        client.publish(topic, payload, 1, properties=properties).wait_for_publish(30)
    client.disconnect()
    client.loop_stop()


def listening(layout, clock):
    settings = Settings(
        mqtt_port=layout.mqtt_port,
        mqtt_port_v5=layout.mqtt_port_v5 or None,
        mqtt_username=INGEST_LOGIN,
        mqtt_password=layout.ingest_password,
    )
    link = BrokerLink(settings, clock)
    link.listen_to(["t/#"])
    eventually(lambda: link.receive() or link.listening)
    return link


def heard(link, count):
    eventually(lambda: link.receive() or len({message.payload for message in link.batch}) >= count)
    return {message.payload for message in link.batch}


def test_a_reading_from_a_client_of_mqtt_5_reaches_a_pour(stack):
    scene, mqtt, eui = Scene(stack.api()), stack.info["mqtt"], unique("eui")
    pour = scene.pour(*scene.pieces(), hours_ago=1, sensors=[eui])
    uplinks = [
        chirpstack({"temperature": 20}, (scene.now - timedelta(minutes=minutes)).isoformat())
        | {"deviceInfo": {"devEui": eui}}
        for minutes in (45, 15)
    ]
    messages = [(f"application/1/device/{eui}/event/up", json.dumps(uplink)) for uplink in uplinks]
    publish_v5(mqtt.get("port_v5", mqtt["port"]), mqtt["password"], *messages)
    eventually(lambda: scene.get("pours", pour)["sensors"][0]["maturity"] == pytest.approx(10, abs=0.01))


def test_the_embedded_broker_loses_no_message_that_has_properties(tmp_path, clock):
    layout = Layout(mqtt_port=free_port(), mqtt_port_v5=free_port())
    with LoneServer(broker_command(tmp_path, layout), layout.mqtt_port_v5):
        link = listening(layout, clock)
        publish_v5(layout.mqtt_port_v5, layout.sensor_password, ("t/a", "1"), ("t/a", "2"), described=True)
        assert heard(link, 2) == {b"1", b"2"}


@needs_mosquitto
def test_mosquitto_keeps_its_queue_over_a_restart(tmp_path, clock):
    layout, data = Layout(mqtt_port=free_port(), broker=Broker.MOSQUITTO), tmp_path / "plant data"
    data.mkdir()
    with LoneServer(mosquitto.mosquitto_command(data, layout), layout.mqtt_port) as server:
        listening(layout, clock).close()
        publish_v5(layout.port_for_mqtt_5, layout.sensor_password, ("t/a", "kept"), described=True)
        server.process.terminate()
        server.process.wait(30)
    with LoneServer(mosquitto.mosquitto_command(data, layout), layout.mqtt_port):
        assert heard(listening(layout, clock), 1) == {b"kept"}


def test_the_broker_is_remembered_and_one_that_is_not_installed_is_named(tmp_path, monkeypatch):
    settle_layout(tmp_path, "127.0.0.1", 0, 0, demo=False, broker=Broker.MOSQUITTO)
    layout, _ = settle_layout(tmp_path, "127.0.0.1", None, None, demo=False)
    assert (layout.broker, layout.port_for_mqtt_5) == (Broker.MOSQUITTO, layout.mqtt_port)
    monkeypatch.setattr(mosquitto.shutil, "which", lambda *_, **__: None)
    with pytest.raises(BadInput, match="--broker: the program mosquitto is not installed"):
        mosquitto.mosquitto_command(tmp_path, layout)
