"""deploy/ is checked as text, for want of Docker and systemd. Mosquitto's part is run."""

import configparser
import os
import re
import subprocess
from contextlib import contextmanager
from datetime import UTC, datetime
from pkgutil import iter_modules
from queue import Queue

import pytest
import yaml
from paho.mqtt import MQTTException, publish
from paho.mqtt.client import CallbackAPIVersion, Client

from services.cli import commands
from services.plant.upkeep.health import parts_well
from services.settings import Settings
from tests.support.processes import eventually
from tests.support.production import ON_PRODUCTION_STACK
from tests.support.servers import DEPLOY, Mosquitto
from tests.support.stack import LIFTGATE

COMMANDS = {module.name for module in iter_modules(commands.__path__)}
ROLES = {"api", "ingest", "worker", "migrate"}
needs_mosquitto = pytest.mark.skipif(not ON_PRODUCTION_STACK, reason="runs with 'make test-production'")


def test_every_variable_in_deploy_is_a_setting():
    text = (DEPLOY / "compose.yaml").read_text() + (DEPLOY / "systemd/liftgate.env").read_text()
    named = {name.lower() for name in re.findall(r"LIFTGATE_(\w+)", text)}
    assert {"database_url", "redis_url", "mqtt_password"} <= named <= Settings.model_fields.keys()


def test_compose_runs_each_role_and_has_no_default_password():
    text = (DEPLOY / "compose.yaml").read_text()
    compose = yaml.safe_load(text)
    ours = [service for service in compose["services"].values() if service["image"] == "liftgate"]
    assert {service["command"][0] for service in ours} == ROLES <= COMMANDS
    assert [service["command"] for service in ours if "build" in service] == [["migrate"]]
    assert set(re.findall(r"\$\{\w+(.*?)\}", text)) == {":?"}
    for service in compose["services"].values():
        assert service.get("depends_on", {}).keys() <= compose["services"].keys()
        for volume in service.get("volumes", []):
            source = volume.partition(":")[0]
            assert source in compose["volumes"] or (DEPLOY / source).exists()


def test_the_image_copies_files_that_exist_and_are_let_through():
    lines = (DEPLOY / "Dockerfile").read_text().splitlines()
    copied = {
        name
        for line in lines
        if line.startswith("COPY") and "--from" not in line
        for name in line.split()[1:-1]
    }
    assert copied == set(re.findall(r"^!(.+)", (DEPLOY.parent / ".dockerignore").read_text(), re.MULTILINE))
    assert all((DEPLOY.parent / name).exists() for name in copied)


def test_there_is_a_unit_for_each_role_and_none_runs_as_root():
    started = set()
    for file in (DEPLOY / "systemd").glob("*.service"):
        unit = configparser.ConfigParser(interpolation=None)
        unit.read(file)
        assert unit["Service"]["User"] == "liftgate"
        started.add(unit["Service"]["ExecStart"].split()[1])
    assert started == ROLES


def send(broker, login, topic, password=None):
    auth = login and {"username": login, "password": password or f"{login}-secret"}
    publish.single(topic, "20", qos=1, hostname="127.0.0.1", port=broker.port, auth=auth, client_id="ingest")


@contextmanager
def listening_as_ingest(broker):
    heard, client = Queue(), Client(CallbackAPIVersion.VERSION2)
    client.username_pw_set("ingest", "ingest-secret")
    client.on_subscribe = lambda *_: heard.put("subscribed")
    client.on_message = lambda _client, _data, message: heard.put(message.topic)
    client.connect("127.0.0.1", broker.port)
    client.subscribe("#", qos=1)
    client.loop_start()
    assert heard.get(timeout=30) == "subscribed"
    yield heard
    client.disconnect()
    client.loop_stop()


@needs_mosquitto
def test_a_gateway_needs_its_password_and_speaks_only_for_its_own_sensors():
    with Mosquitto() as broker, listening_as_ingest(broker) as heard:
        for login, password in ((None, None), ("hall-1-gateway", "wrong")):
            with pytest.raises(MQTTException):
                send(broker, login, "liftgate/sensors/H1-01/temperature", password)
        for login, own in (("hall-1-gateway", "H1-01"), ("probe-7", "probe-7")):
            send(broker, login, "liftgate/sensors/H2-01/temperature")
            send(broker, login, f"liftgate/sensors/{own}/temperature")
            assert heard.get(timeout=30) == f"liftgate/sensors/{own}/temperature"


@needs_mosquitto
def test_the_rules_let_every_presets_topic_through():
    topics = {
        "things-stack": ["v3/plant@ttn/devices/bed-1/up"],
        "probe-7": ["tele/probe-7/SENSOR", "shellies/probe-7/ext_temperature/0", "probe-7/sensor/core/state"],
    }
    with Mosquitto() as broker, listening_as_ingest(broker) as heard:
        for login, own in topics.items():
            for topic in own:
                send(broker, login, topic)
                assert heard.get(timeout=30) == topic


@needs_mosquitto
def test_ingest_reaches_the_tls_listener(plant, database_url, clock):
    def ingest_is_well():
        clock.now = datetime.now(UTC)
        with plant.reading() as tx:
            return parts_well(tx)["ingest"]

    with Mosquitto(tls=True) as broker:
        settings = {
            "LIFTGATE_DATABASE_URL": database_url,
            "LIFTGATE_MQTT_PORT": str(broker.tls_port),
            "LIFTGATE_MQTT_TLS": "true",
            "LIFTGATE_MQTT_CA_FILE": str(broker.folder / "certs/server.crt"),
            "LIFTGATE_MQTT_USERNAME": "ingest",
            "LIFTGATE_MQTT_PASSWORD": "ingest-secret",
        }
        with subprocess.Popen([LIFTGATE, "ingest"], env=os.environ | settings) as ingest:
            try:
                assert eventually(ingest_is_well)
            finally:
                ingest.terminate()
