"""A fresh plant on either stack, with the ways in that the rows use."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx2

from benchmarks.publisher import Publisher
from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.runtime.layout import read_layout
from services.settings import Settings
from tests.support.browser import stack_cookie
from tests.support.production import ProductionStack
from tests.support.scenes import MIX, Scene
from tests.support.stack import RunningPlant, Stack

STACKS = ("sqlite", "postgres")
MIX_ID = "C30"


@dataclass
class Site:
    stack: RunningPlant
    plant: Plant
    """The stack's database, opened here too: for setting up, and for checking that work was done."""
    scene: Scene
    environment: dict[str, str]
    """What a baseline needs to find the same database, queue and broker."""

    def publisher(self) -> closing[Publisher]:
        mqtt = self.stack.info["mqtt"]
        return closing(Publisher(mqtt["host"], mqtt["port"], mqtt["username"], mqtt["password"]))

    def pages(self) -> httpx2.Client:
        cookies = dict([stack_cookie(self.stack, "admin")])
        return httpx2.Client(base_url=self.stack.url, cookies=cookies, timeout=60, trust_env=False)

    @contextmanager
    def baseline(self, module: str, *arguments: object) -> Iterator[subprocess.Popen[str]]:
        command = [sys.executable, "-m", f"benchmarks.baselines.{module}", *map(str, arguments)]
        with subprocess.Popen(command, env=self.environment, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield process
            finally:
                process.kill()


@contextmanager
def running(stack_name: str) -> Iterator[Site]:
    with ExitStack() as cleanup:
        data = Path(cleanup.enter_context(TemporaryDirectory(prefix="liftgate-bench-"))) / "data"
        if stack_name == "sqlite":
            stack = cleanup.enter_context(Stack(data))
            found = _embedded_addresses(stack)
        else:
            stack = cleanup.enter_context(ProductionStack(data))
            found = stack.environment | _admit_a_second_subscriber(stack)
        plant = open_plant(found["LIFTGATE_DATABASE_URL"])
        cleanup.callback(plant.database.close)
        scene = Scene(cleanup.enter_context(stack.api()))
        scene.post("/mixes", {"id": MIX_ID, **MIX})
        yield Site(stack, plant, scene, os.environ | found)


def _embedded_addresses(stack: Stack) -> dict[str, str]:
    mqtt = stack.info["mqtt"]
    return {
        "LIFTGATE_DATABASE_URL": Settings(data=stack.data).database,
        "LIFTGATE_REDIS_URL": read_layout(stack.data).redis_url,
        **{f"LIFTGATE_MQTT_{name.upper()}": str(mqtt[name]) for name in ("port", "username", "password")},
    }


def _admit_a_second_subscriber(stack: ProductionStack) -> dict[str, str]:
    """The deployed rules let only ingest read, and a login has one connection."""
    broker = stack.servers["broker"]
    with (broker.folder / "acl").open("a") as rules:
        rules.write("\nuser probe-7\ntopic read baseline/#\n")
    broker.process.send_signal(signal.SIGHUP)
    return {"LIFTGATE_MQTT_USERNAME": "probe-7", "LIFTGATE_MQTT_PASSWORD": "probe-7-secret"}
