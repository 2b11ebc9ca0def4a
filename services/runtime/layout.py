"""The ports and passwords of a plant run by `liftgate up`, remembered in its data folder."""

import ipaddress
import secrets
import socket
from enum import StrEnum
from functools import partial
from pathlib import Path

from pydantic import BaseModel, Field, ValidationError

from domain.errors import BadInput, Conflict, NotFound

LOOPBACK = "127.0.0.1"
SENSOR_LOGIN, INGEST_LOGIN = "sensors", "ingest"

USUAL_MQTT_PORT = 1883

_secret = partial(secrets.token_hex, 16)


class Broker(StrEnum):
    EMBEDDED = "embedded"
    MOSQUITTO = "mosquitto"


class Layout(BaseModel):
    demo: bool = False
    host: str = LOOPBACK
    port: int = 8000
    broker: Broker = Broker.EMBEDDED
    mqtt_port: int = USUAL_MQTT_PORT
    mqtt_port_v5: int = 0
    """The embedded broker's listener for MQTT 5. At first, the port after the usual one, or any free one."""
    redis_port: int = 0
    """Any free one at first, so that it never takes the place of the machine's own Redis."""
    sensor_password: str = Field(default_factory=_secret)
    ingest_password: str = Field(default_factory=_secret)
    ingest_client_id: str = Field(default_factory=lambda: f"liftgate-{secrets.token_hex(6)}")
    redis_password: str = Field(default_factory=_secret)

    @property
    def local_host(self) -> str:
        """An address at which this machine reaches what listens on `host`."""
        return {"0.0.0.0": LOOPBACK, "::": "::1"}.get(self.host, self.host)

    @property
    def port_for_mqtt_5(self) -> int:
        """Mosquitto speaks both versions on one port."""
        return self.mqtt_port_v5 if self.broker is Broker.EMBEDDED else self.mqtt_port

    @property
    def url(self) -> str:
        return f"http://{host_and_port(self.local_host, self.port)}"

    @property
    def redis_url(self) -> str:
        return f"redis://:{self.redis_password}@{LOOPBACK}:{self.redis_port}/0"


def host_and_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def read_layout(data: Path) -> Layout:
    try:
        return Layout.model_validate_json((data / "up.json").read_bytes())
    except FileNotFoundError:
        raise NotFound(
            f"'liftgate up' has not been run with the data folder {data}", field="--data"
        ) from None
    except ValidationError:
        raise BadInput(
            f"{data / 'up.json'} is damaged: delete it, and new ports and passwords are made"
        ) from None


def write_private(path: Path, text: str) -> Path:
    """Replaces a file in one step, readable by its owner alone."""
    draft = path.with_suffix(".new")
    draft.touch(mode=0o600)
    draft.write_text(text, encoding="utf-8")
    return draft.replace(path)


def settle_layout(
    data: Path,
    host: str,
    port: int | None,
    mqtt_port: int | None,
    demo: bool,
    *,
    mqtt_port_v5: int | None = None,
    broker: Broker | None = None,
) -> tuple[Layout, list[str]]:
    """The layout to run with, stored, and a note for each port that had to give way."""
    layout = read_layout(data) if (data / "up.json").exists() else Layout(demo=demo)
    if layout.demo and not demo:
        raise Conflict(f"{data} holds the simulated plant: choose another folder", field="--data")
    try:
        layout.host = LOOPBACK if host == "localhost" else str(ipaddress.ip_address(host))
    except ValueError:
        raise BadInput(f"'{host}' is not an IP address", field="--host") from None
    layout.broker = broker or layout.broker
    if layout.broker is Broker.MOSQUITTO and mqtt_port_v5 is not None:
        raise BadInput(
            "is for the embedded broker: Mosquitto speaks MQTT 5 on --mqtt-port", field="--mqtt-port-v5"
        )
    notes = []
    held = []
    try:
        # Ports that were asked for go first, so that one that gives way cannot take theirs.
        wanted = (
            ("port", port, layout.host),
            ("mqtt_port", mqtt_port, layout.host),
            *([("mqtt_port_v5", mqtt_port_v5, layout.host)] if layout.broker is Broker.EMBEDDED else []),
            ("redis_port", None, LOOPBACK),
        )
        for name, asked, address in sorted(wanted, key=lambda one: not one[1]):
            usual = getattr(layout, name) if asked is None else asked
            if name == "mqtt_port_v5" and asked is None and not usual and layout.mqtt_port == USUAL_MQTT_PORT:
                usual = USUAL_MQTT_PORT + 1
            try:
                held.append(_listen(address, usual))
            except OSError as error:
                if asked is not None:
                    flag = f"--{name.replace('_', '-')}"
                    raise Conflict(
                        f"cannot listen on {host_and_port(address, asked)}: {error.strerror}", field=flag
                    ) from None
                held.append(_listen(address, 0))
                notes.append(f"Port {usual} is taken, so {held[-1].getsockname()[1]} is used from now on.")
            setattr(layout, name, held[-1].getsockname()[1])
    finally:
        for listener in held:
            listener.close()
    write_private(data / "up.json", layout.model_dump_json(indent=2))
    return layout, notes


def _listen(host: str, port: int) -> socket.socket:
    return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
