"""A real `liftgate up`, driven from outside as its users drive it."""

import json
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


class Stack:
    def __init__(self, data, command="up"):
        self.data, self.command, self.log = Path(data), command, Path(f"{data}.log")
        self.url = f"http://127.0.0.1:{free_port()}"
        self._tokens = {}

    def __enter__(self):
        flags = ["--data", self.data, "--port", self.url.rpartition(":")[2], "--mqtt-port", "0"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen([LIFTGATE, self.command, *flags], stdout=log, stderr=log)
        try:
            eventually(self.healthy, 120)
        except AssertionError as error:
            self.__exit__()
            raise AssertionError(self.log.read_text()[-4000:]) from error
        self.info = json.loads(liftgate("info", "--data", self.data, "--json").stdout)
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(30)

    def healthy(self):
        assert self.process.poll() is None, "it exited"
        try:
            return httpx2.get(f"{self.url}/healthz", trust_env=False).status_code == 200
        except httpx2.TransportError:
            return False

    def token(self, role="admin"):
        if role not in self._tokens:
            if role == "admin":
                made = liftgate(
                    "token", "create", "--name", role, "--role", role, "--data", self.data, check=True
                )
                self._tokens[role] = made.stdout.strip()
            else:
                self._tokens[role] = (
                    self.api().post("/tokens", json={"name": role, "role": role}).json()["token"]
                )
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
