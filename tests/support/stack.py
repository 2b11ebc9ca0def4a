"""A real `liftgate up`, driven from outside as its users drive it."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from functools import partial
from pathlib import Path

import httpx2
from paho.mqtt import publish

from tests.support.processes import children_of, eventually, frozen, kill_all

LIFTGATE = str(Path(sys.executable).with_name("liftgate"))
# Celery may rename its process, so the worker is told by one word.
SIGNS = {
    "redis": "valkey-server",
    "broker": "iotcore_broker",
    "api": "cli api",
    "ingest": "cli ingest",
    "worker": r"\bworker\b",
}


def liftgate(*arguments, **options):
    return subprocess.run(
        [LIFTGATE, *map(str, arguments)], capture_output=True, text=True, timeout=180, **options
    )


def free_port():
    """A closed connection lingers on it for a minute, in which the system gives it to nobody else."""
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()):
        listener.accept()[0].close()
        return listener.getsockname()[1]


class RunningPlant:
    """What the tests do with either stack. A subclass starts the parts and sets `info`."""

    def __init__(self, data):
        self.data, self.log = Path(data), Path(f"{data}.log")
        self.url = f"http://127.0.0.1:{free_port()}"
        self.environment = {}
        self._tokens = {}

    def healthy(self):
        try:
            return httpx2.get(f"{self.url}/healthz", trust_env=False).status_code == 200
        except httpx2.TransportError:
            return False

    def wait_until_healthy(self):
        try:
            eventually(self.healthy, 120)
        except AssertionError as error:
            self.__exit__()
            raise AssertionError(self.log.read_text()[-4000:]) from error

    def cli(self, *arguments, **options):
        """Runs a `liftgate` command on this plant's database."""
        return liftgate(*arguments, "--data", self.data, env=os.environ | self.environment, **options)

    def token(self, role="admin"):
        if role == "admin" and role not in self._tokens:
            self._tokens[role] = self.cli(
                "token", "create", "--name", role, "--role", role, check=True
            ).stdout.strip()
        elif role not in self._tokens:
            self._tokens[role] = self.api().post("/tokens", json={"name": role, "role": role}).json()["token"]
        return self._tokens[role]

    def api(self, role="admin"):
        """A client whose paths start after /api/v1."""
        headers = {"Authorization": f"Bearer {self.token(role)}"}
        return httpx2.Client(base_url=f"{self.url}/api/v1", headers=headers, timeout=60, trust_env=False)

    def publish(self, messages, retain=False):
        """Publishes (topic, payload) pairs at QoS 1. A payload that is not bytes is sent as JSON."""
        mqtt = self.info["mqtt"]
        publish.multiple(
            [
                (topic, body if isinstance(body, bytes) else json.dumps(body), 1, retain)
                for topic, body in messages
            ],
            hostname=mqtt["host"],
            port=mqtt["port"],
            auth={"username": mqtt["username"], "password": mqtt["password"]},
        )


class Stack(RunningPlant):
    """`liftgate up`: SQLite, Valkey and the embedded broker."""

    def __init__(self, data, command="up"):
        super().__init__(data)
        self.command = command

    def __enter__(self):
        flags = ["--data", self.data, "--port", self.url.rpartition(":")[2], "--mqtt-port", str(free_port())]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen([LIFTGATE, self.command, *flags], stdout=log, stderr=log)
        self.wait_until_healthy()
        self.info = json.loads(self.cli("info", "--json").stdout)
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(30)

    def healthy(self):
        assert self.process.poll() is None, "it exited"
        return super().healthy()

    def pids(self, part):
        """Waits until the part runs. SQLite has no process, so "database" is each one that writes to it."""
        names = ("api", "ingest", "worker") if part == "database" else (part,)
        return [eventually(partial(self._pid, name)) for name in names]

    def _pid(self, name):
        commands = children_of(self.process.pid).items()
        found = (pid for pid, command in commands if re.search(SIGNS[name], command.rpartition("/bin/")[2]))
        return next(found, None)

    def crash(self, part, wipe=False):
        """kill -9. The supervisor restarts the part."""
        pids = self.pids(part)
        with frozen(self.process.pid):
            kill_all(pids)
            if wipe:
                shutil.rmtree(self.data / "appendonlydir")
        assert set(self.pids(part)).isdisjoint(pids)
