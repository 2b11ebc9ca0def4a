"""A real `liftgate up`, driven from outside as its users drive it."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx2
from paho.mqtt import publish

LIFTGATE = str(Path(sys.executable).with_name("liftgate"))


def liftgate(*arguments, **options):
    return subprocess.run(
        [LIFTGATE, *map(str, arguments)], capture_output=True, text=True, timeout=180, **options
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(probe, seconds=60):
    """The first true result of the probe. The limit only ends a hang; it measures no speed."""
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        assert time.monotonic() < deadline, f"still {result!r} after {seconds} s"
        time.sleep(0.05)
    return result


def children_of(pid):
    """Each child's command line, by its process id."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return {
        int(child): Path(f"/proc/{child}/cmdline").read_text().replace("\0", " ").strip()
        for child in children
    }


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
        flags = ["--data", self.data, "--port", self.url.rpartition(":")[2], "--mqtt-port", "0"]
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
        """SQLite has no process of its own, so "database" is every process that writes to it."""
        # Celery may rename its process, so the worker is told by one word.
        signs = {
            "redis": "valkey-server",
            "broker": "iotcore_broker",
            "api": "cli api",
            "ingest": "cli ingest",
        }
        signs |= {"worker": r"\bworker\b", "database": r"cli api|cli ingest|\bworker\b"}
        found = children_of(self.process.pid).items()
        return [pid for pid, command in found if re.search(signs[part], command.rpartition("/bin/")[2])]

    def crash(self, part, wipe=False):
        """kill -9. The supervisor restarts the part."""
        pids = self.pids(part)
        assert pids
        self.process.send_signal(signal.SIGSTOP)
        for pid in pids:
            os.kill(pid, signal.SIGKILL)
        if wipe:
            shutil.rmtree(self.data / "appendonlydir")
        self.process.send_signal(signal.SIGCONT)
        eventually(lambda: len(set(self.pids(part)) - set(pids)) == len(pids))
