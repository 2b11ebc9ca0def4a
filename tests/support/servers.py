"""PostgreSQL, Redis and Mosquitto from the system's packages, each on a free loopback port."""

import getpass
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg

from tests.support.processes import children_of, eventually, frozen, kill_all
from tests.support.stack import free_port

DEPLOY = Path(__file__).resolve().parents[2] / "deploy"


def program(name):
    places = [os.environ["PATH"], "/usr/sbin", *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin")))]
    found = shutil.which(name, path=os.pathsep.join(places))
    assert found, f"the production stack needs {name}: install postgresql, redis-server and mosquitto"
    return found


class Server:
    stop_signal = signal.SIGTERM

    def __init__(self, parent=None):
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="liftgate-", dir=parent)), free_port()
        self.options = {"cwd": self.folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.process.send_signal(self.stop_signal)
        self.process.wait(30)
        shutil.rmtree(self.folder)

    def start(self):
        self.process = subprocess.Popen(self.command, **self.options)
        eventually(self.answers)

    def answers(self):
        assert self.process.poll() is None, f"{self.command[0]} exited"
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    def kill(self):
        """The server and all its children at once, as in a crash of the machine."""
        with frozen(self.process.pid):
            kill_all([self.process.pid, *children_of(self.process.pid)])
        self.process.wait()


class Postgres(Server):
    stop_signal = signal.SIGINT

    def __init__(self, parent=None, settings=()):
        super().__init__(parent)
        if os.geteuid() == 0:
            shutil.chown(self.folder, "postgres")
            self.options["user"] = "postgres"
        initdb = [
            program("initdb"),
            "-D",
            "data",
            "-U",
            "liftgate",
            "-E",
            "UTF8",
            "--locale=C.UTF-8",
            "--no-sync",
        ]
        subprocess.run(initdb, check=True, **self.options)
        self.command = [program("postgres"), "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self.command += [f"--{setting}" for setting in settings]

    def url(self, database):
        return f"postgresql://liftgate@127.0.0.1:{self.port}/{database}"

    def answers(self):
        assert self.process.poll() is None, "postgres exited"
        with suppress(psycopg.OperationalError), psycopg.connect(self.url("postgres")):
            return True

    def new_database(self, name):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
            connection.execute(f"CREATE DATABASE {name} TEMPLATE template0")
        return self.url(name)


class Redis(Server):
    def __init__(self):
        super().__init__()
        self.url = f"redis://:redis-secret@127.0.0.1:{self.port}/0"
        options = f"--bind 127.0.0.1 --port {self.port} --appendonly yes --requirepass redis-secret"
        self.command = [program("redis-server"), *options.split(), "--save", ""]


class Mosquitto(Server):
    """Runs deploy/mosquitto with its paths and ports moved, and a gateway `sensors` for any topic."""

    def __init__(self, tls=False):
        super().__init__()
        self.tls_port = free_port()
        config = (DEPLOY / "mosquitto/mosquitto.conf").read_text()
        if tls:
            config = re.sub(r"^#(?=[a-z])", "", config, flags=re.MULTILINE)
            (self.folder / "certs").mkdir()
            request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=broker -addext subjectAltName=IP:127.0.0.1"
            files = "-keyout certs/server.key -out certs/server.crt"
            subprocess.run([program("openssl"), *request.split(), *files.split()], check=True, **self.options)
        for deployed, here in (
            ("/etc/mosquitto/liftgate", self.folder),
            ("/mosquitto/data", self.folder),
            ("listener 1883", f"listener {self.port} 127.0.0.1"),
            ("listener 8883", f"listener {self.tls_port} 127.0.0.1"),
        ):
            assert deployed in config
            config = config.replace(deployed, str(here))
        (self.folder / "mosquitto.conf").write_text(f"user {getpass.getuser()}\n{config}")
        (self.folder / "acl").write_text(
            (DEPLOY / "mosquitto/acl").read_text() + "\nuser sensors\ntopic write #\n"
        )
        logins = ("ingest", "sensors", "hall-1-gateway", "probe-7", "things-stack")
        (self.folder / "passwords").write_text("".join(f"{login}:{login}-secret\n" for login in logins))
        subprocess.run([program("mosquitto_passwd"), "-U", "passwords"], check=True, **self.options)
        self.command = [program("mosquitto"), "-c", "mosquitto.conf"]
