import shlex
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from services.cli.options import Data, HttpPort, MqttPort
from services.logs import configure_logging
from services.plant.access.first_admin import offer_setup
from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.runtime.layout import LOOPBACK, Broker, Layout, host_and_port, settle_layout
from services.runtime.mosquitto import mosquitto_program
from services.runtime.up import run_parts, sole_use_of
from services.settings import load_settings


def command(
    data: Data = None,
    port: HttpPort = None,
    mqtt_port: MqttPort = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="Give this machine's IP address at each start, so that tablets and sensors reach it.",
        ),
    ] = LOOPBACK,
    mqtt_port_v5: Annotated[
        int | None,
        typer.Option(
            min=0, max=65535, metavar="N", help="The embedded broker's port for MQTT 5. It is remembered."
        ),
    ] = None,
    broker: Annotated[
        Broker | None,
        typer.Option(help="Mosquitto must be installed, and keeps its queue on disk. It is remembered."),
    ] = None,
) -> None:
    """Run the whole plant on this machine, until Ctrl-C."""
    settings = load_settings(data)
    configure_logging("up", settings.log_level)
    if broker is Broker.MOSQUITTO:
        mosquitto_program("mosquitto")
    with sole_use_of(settings.data):
        layout, notes = settle_layout(
            settings.data, host, port, mqtt_port, demo=False, mqtt_port_v5=mqtt_port_v5, broker=broker
        )
        for note in notes:
            typer.echo(note)
        plant = open_plant(settings.database, upgrade=True)
        with closing(plant.database):
            run_parts(plant, settings.data, layout, lambda: greet(plant, settings.data, layout))


def greet(plant: Plant, data: Path, layout: Layout) -> None:
    with plant.transaction() as tx:
        setup_secret = offer_setup(tx)
    flag = f"--data {shlex.quote(str(data))}"
    lines = [
        f"Liftgate is ready at {layout.url}",
        f"  Sensors publish to MQTT at {host_and_port(layout.host, layout.mqtt_port)}. For their login:",
        f"    liftgate info {flag}",
        f"  ChirpStack and other clients of MQTT 5 use port {layout.port_for_mqtt_5}.",
        "  Other systems call the API with a token:",
        f"    liftgate token create --name scheduler --role scheduler {flag}",
    ]
    if setup_secret is not None:
        lines += [
            "  There is no admin yet. This link makes one, once:",
            f"    {layout.url}/setup/{setup_secret}",
        ]
    typer.echo("\n".join(lines))
