"""The production stack: PostgreSQL, Redis and Mosquitto, with two API processes and two workers."""

import os
import shutil
import signal
import subprocess
from contextlib import ExitStack, suppress

from tests.support.processes import alive, children_of, eventually
from tests.support.servers import Mosquitto, Postgres, Redis
from tests.support.stack import LIFTGATE, RunningPlant, Stack

ON_PRODUCTION_STACK = os.environ.get("LIFTGATE_TEST_STACK") == "production"
PROCESSES = {"api": 1, "worker": 2, "ingest": 1}


def chosen_stack(data):
    return ProductionStack(data) if ON_PRODUCTION_STACK else Stack(data)


class ProductionStack(RunningPlant):
    database_parent = None
    """The folder in which PostgreSQL keeps its files; by default the system's temporary one."""

    def __enter__(self):
        with ExitStack() as cleanup:
            self.servers = {
                "database": (postgres := cleanup.enter_context(Postgres(self.database_parent))),
                "redis": (redis := cleanup.enter_context(Redis())),
                "broker": (broker := cleanup.enter_context(Mosquitto())),
            }
            mqtt = {
                "host": "127.0.0.1",
                "port": broker.port,
                "username": "sensors",
                "password": "sensors-secret",
            }
            self.info = {"url": self.url, "mqtt": mqtt, "redis": {"url": redis.url}}
            self.environment = {
                "LIFTGATE_DATABASE_URL": postgres.new_database("liftgate"),
                "LIFTGATE_REDIS_URL": redis.url,
                "LIFTGATE_PORT": self.url.rpartition(":")[2],
                "LIFTGATE_API_PROCESSES": "2",
                "LIFTGATE_MQTT_PORT": str(broker.port),
                "LIFTGATE_MQTT_USERNAME": "ingest",
                "LIFTGATE_MQTT_PASSWORD": "ingest-secret",
            }
            self.cli("migrate", check=True)
            self.processes = {}
            for role in PROCESSES:
                self._start(role)
                cleanup.callback(self._kill, role)
            self._cleanup = cleanup.pop_all()
        self.wait_until_healthy()
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def pids(self, part):
        return (
            [self.servers[part].process.pid]
            if part in self.servers
            else [one.pid for one in self.processes[part]]
        )

    def crash(self, part, wipe=False):
        """kill -9, and a restart as systemd would do it."""
        if part in PROCESSES:
            self._kill(part)
            self._start(part)
            return
        server = self.servers[part]
        server.kill()
        if wipe:
            shutil.rmtree(server.folder / "appendonlydir")
        server.start()

    def _start(self, role):
        with self.log.open("ab") as log:
            options = {"env": os.environ | self.environment, "stdout": log, "stderr": log, "process_group": 0}
            self.processes[role] = [
                subprocess.Popen([LIFTGATE, role], **options) for _ in range(PROCESSES[role])
            ]

    def _kill(self, role):
        for process in self.processes[role]:
            family = [process.pid, *children_of(process.pid)]
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            eventually(lambda family=family: not alive(family))
            process.wait()
