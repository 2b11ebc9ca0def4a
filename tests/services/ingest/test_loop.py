"""Ingest against each real broker."""

import getpass
import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from datetime import timedelta
from threading import Event, Thread
from uuid import uuid4

import pytest
from paho.mqtt import publish
from paho.mqtt.client import CallbackAPIVersion, Client
from sqlalchemy.exc import OperationalError
from sqlmodel import select
from structlog.testing import capture_logs

from services.ingest import link, loop, storing
from services.ingest.link import BrokerLink
from services.plant.upkeep.health import parts_well
from services.runtime.embedded import broker_command
from services.runtime.layout import INGEST_LOGIN, SENSOR_LOGIN, Layout
from services.settings import Settings
from services.store.tables.sensors import StoredReading
from tests.support.lone_server import LoneServer
from tests.support.processes import eventually
from tests.support.stack import free_port, liftgate

MOSQUITTO = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")


@pytest.fixture(scope="module", params=["embedded", "mosquitto"])
def broker(request, tmp_path_factory):
    folder, layout = tmp_path_factory.mktemp("broker"), Layout(mqtt_port=free_port())
    command = broker_command(folder, layout)
    if request.param == "mosquitto":
        if not MOSQUITTO:
            pytest.skip("Mosquitto is not installed")
        config = folder / "mosquitto.conf"
        config.write_text(
            f"listener {layout.mqtt_port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
        )
        command = [MOSQUITTO, "-c", config]
    with LoneServer(command, layout.mqtt_port) as server:
        server.layout = layout
        yield server


class Rig:
    def __init__(self, broker, plant, api):
        self.broker, self.plant, self.api = broker, plant, api
        self.settings = Settings(
            mqtt_port=broker.port,
            mqtt_username=INGEST_LOGIN,
            mqtt_password=broker.layout.ingest_password,
            mqtt_client_id=uuid4().hex,
        )

    @contextmanager
    def running(self):
        stopping = Event()
        ingest = loop.Ingest(self.plant, BrokerLink(self.settings, self.plant.clock))
        thread = Thread(target=ingest.run, args=[stopping])
        thread.start()
        try:
            eventually(self.healthy)
            yield
        finally:
            stopping.set()
            thread.join()

    def healthy(self):
        with self.plant.reading() as tx:
            return parts_well(tx)["ingest"]

    def send(self, *messages, retain=False):
        sent = [(t, body if isinstance(body, bytes) else json.dumps(body), 1, retain) for t, body in messages]
        login = {"username": SENSOR_LOGIN, "password": self.broker.layout.sensor_password}
        publish.multiple(sent, hostname="127.0.0.1", port=self.broker.port, auth=login)

    def readings(self, count, sensor="TC-1"):
        times = (self.plant.clock() - timedelta(seconds=n) for n in range(count))
        return [
            (f"liftgate/sensors/{sensor}/temperature", {"time": t.isoformat(), "celsius": 20}) for t in times
        ]

    def stored(self):
        with self.plant.reading() as tx:
            return len(tx.db.exec(select(StoredReading.ms)).all())

    def sensor(self, id):
        return eventually(lambda: (found := self.api.get(f"/sensors/{id}")).is_success and found.json())


@pytest.fixture
def rig(broker, plant, api, monkeypatch):
    monkeypatch.setattr(loop, "RETRY_S", 0.02)
    monkeypatch.setattr(loop, "SETTINGS_EVERY_S", 0.05)
    return Rig(broker, plant, api)


@pytest.fixture
def full_disk(monkeypatch):
    """Set while the database refuses readings; `refusals` counts the tries."""
    full, store = Event(), storing.store_readings
    full.refusals = 0

    def store_unless_full(tx, readings):
        if full.is_set():
            full.refusals += 1
            raise OperationalError("INSERT", None, Exception("database or disk is full"))
        return store(tx, readings)

    monkeypatch.setattr(storing, "store_readings", store_unless_full)
    return full


def test_a_bad_or_poisonous_message_is_kept_and_those_around_it_are_stored(rig, monkeypatch):
    store = storing.store_readings

    def choke(tx, readings):
        store(tx, readings)
        assert all(reading.sensor != "poison" for reading in readings)

    monkeypatch.setattr(storing, "store_readings", choke)
    good = rig.readings(300)
    bad = [("liftgate/sensors/TC-1/temperature", b"\x00\xff"), *rig.readings(1, "poison")]
    with rig.running():
        rig.send(*good[:150], *bad, *good[150:])
        eventually(lambda: rig.stored() == 300)
    poison, garbage = rig.api.get("/bad-messages").json()["items"]
    assert (garbage["payload"], garbage["payload_bytes"]) == ("\\x00\\xff", 2)
    assert poison["reason"].startswith("Liftgate failed on it")
    assert not rig.healthy()


def test_nothing_is_acknowledged_until_it_is_stored(rig, full_disk):
    full_disk.set()
    with rig.running():
        rig.send(*rig.readings(150))
        eventually(lambda: full_disk.refusals > 1)
    full_disk.clear()
    assert rig.stored() == 0
    with rig.running():
        eventually(lambda: rig.stored() == 150)
    assert rig.api.get("/bad-messages").json()["total"] == 0


def test_a_batch_in_hand_outlives_a_full_disk_and_a_killed_broker(rig, full_disk):
    with rig.running():
        full_disk.set()
        rig.send(*rig.readings(1))
        eventually(lambda: full_disk.refusals)
        rig.broker.restart()
        full_disk.clear()
        eventually(lambda: rig.stored() == 1)
        eventually(lambda: rig.send(*rig.readings(2)) or rig.stored() == 2)
        eventually(rig.healthy)


def test_what_is_acknowledged_does_not_come_again_and_what_could_not_be_does(rig, monkeypatch):
    send, acknowledged = link.send_acknowledgements, []

    def fail_once(client, packet_ids):
        acknowledged.append(len(packet_ids))
        if len(acknowledged) == 1:
            client.socket().send(b"\x40")
            raise BlockingIOError
        send(client, packet_ids)

    monkeypatch.setattr(link, "send_acknowledgements", fail_once)
    with rig.running():
        rig.send(*rig.readings(150))
        eventually(lambda: sum(acknowledged[1:]) == 150)
    with rig.running():
        rig.send(*rig.readings(1, "last"))
        rig.sensor("last")
    assert (rig.stored(), sum(acknowledged[1:])) == (151, 151)


def test_a_timeless_reading_that_was_retained_or_queued_is_set_aside_and_a_live_one_counts(rig, monkeypatch):
    retained = "kept/status/temperature:100"
    rig.send((retained, {"tC": 60}), retain=True)
    with rig.running():
        assert [one["reason"] for one in rig.sensor("kept%2Ftemperature:100")["set_aside"]] == ["no_time"]
        rig.send((retained, b""), retain=True)
    rig.send(*[("queued/status/temperature:100", {"tC": 50 + n / 100}) for n in range(150)])
    quiet_s = link.QUIET_S
    monkeypatch.setattr(link, "QUIET_S", 30)  # Else a broker that is kept waiting passes for an empty queue.
    with rig.running():
        eventually(lambda: len(rig.sensor("queued%2Ftemperature:100")["set_aside"]) == 150)
        assert rig.stored() == 0
        monkeypatch.setattr(link, "QUIET_S", quiet_s)

        def live_one_counts():
            Event().wait(0.4)  # The line must go quiet, to show that the queue is empty.
            rig.send(("live/status/temperature:100", {"tC": 30}))
            return rig.sensor("live%2Ftemperature:100")["celsius"] == 30

        eventually(live_one_counts)


def test_a_running_ingest_follows_the_sources_as_they_change(rig):
    def heard(name):
        rig.send(("hall/a", [{"n": name, "u": "Cel", "v": 25}]))
        return rig.api.get(f"/sensors/{name}").is_success

    with rig.running():
        for name, topic in (("first", "hall/+"), ("second", "hall/#"), ("third", "hall/+")):
            sources = {"sources": [{"format": "senml", "topic": topic}]}
            assert rig.api.put("/settings/sources", json=sources).is_success
            Event().wait(0.4)
            eventually(lambda name=name: heard(name))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows that the router has died")
def test_the_embedded_broker_ends_for_a_restart_when_a_topic_kills_its_router(tmp_path):
    layout = Layout(mqtt_port=free_port())
    with LoneServer(broker_command(tmp_path, layout), layout.mqtt_port) as server:
        client = Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set(SENSOR_LOGIN, layout.sensor_password)
        client.connect("127.0.0.1", server.port)
        eventually(lambda: client.loop(0.1) == 0 and client.is_connected())
        client.subscribe("+/status/+")
        client.publish("ämmä/status/temperature:100", "{}")
        assert server.process.wait(30) == 1


@pytest.mark.skipif(not (MOSQUITTO and shutil.which("openssl")), reason="needs Mosquitto and openssl")
def test_over_tls_only_a_broker_with_a_trusted_certificate_is_heard(tmp_path, clock):
    port, key, certificate = free_port(), tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(["openssl", *request.split(), *names], check=True, capture_output=True)
    config = tmp_path / "mosquitto.conf"
    config.write_text(
        f"user {getpass.getuser()}\nlistener {port} 127.0.0.1\nallow_anonymous true\n"
        f"certfile {certificate}\nkeyfile {key}\n"
    )
    wary, trusting = (
        BrokerLink(Settings(mqtt_port=port, mqtt_tls=True, mqtt_ca_file=authority), clock)
        for authority in (None, certificate)
    )
    with LoneServer([MOSQUITTO, "-c", config], port), capture_logs() as logs:
        wary.receive()
        assert "CERTIFICATE_VERIFY_FAILED" in logs[0]["cause"]
        trusting.listen_to(["t"])
        eventually(lambda: trusting.receive() or trusting.listening)
        publish.single("t", b"x" * 100_000, 1, hostname="127.0.0.1", port=port, tls={"ca_certs": certificate})
        (message,) = eventually(lambda: trusting.receive() or trusting.batch)
    assert len(message.payload) == 100_000


def test_a_certificate_file_that_cannot_be_used_stops_ingest_with_its_name(database_url):
    variables = {"DATABASE_URL": database_url, "MQTT_TLS": "true", "MQTT_CA_FILE": "missing.pem"}
    ended = liftgate("ingest", env={f"LIFTGATE_{name}": value for name, value in variables.items()})
    assert ended.returncode == 2
    assert ended.stderr == "liftgate: LIFTGATE_MQTT_CA_FILE: cannot be used: No such file or directory\n"
