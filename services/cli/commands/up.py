import shlex
from contextlib import closing
from typing import Annotated

import typer

from services.cli.options import Data, HttpPort, MqttPort
from services.logs import configure_logging
from services.plant.wiring import open_plant
from services.runtime.layout import LOOPBACK, host_and_port, settle_layout
from services.runtime.up import run_parts, sole_use_of
from services.settings import load_settings


def command(
    data: Data = None,
    port: HttpPort = None,
    mqtt_port: MqttPort = None,
    host: Annotated[str, typer.Option(help="The address that HTTP and MQTT listen on.")] = LOOPBACK,
) -> None:
    """Run and supervise every part, until Ctrl-C."""
    settings = load_settings(data)
    configure_logging("up", settings.log_level)
    with sole_use_of(settings.data):
        layout, notes = settle_layout(settings.data, host, port, mqtt_port, demo=False)
        for note in notes:
            typer.echo(note)
        plant = open_plant(settings.database, upgrade=True)

        def greet() -> None:
            folder = shlex.quote(str(settings.data))
            typer.echo(f"Liftgate is ready at {layout.url}")
            typer.echo(
                f"Sensors: MQTT at {host_and_port(layout.host, layout.mqtt_port)}; login by 'liftgate info --data {folder}'"
            )

        with closing(plant.database):
            run_parts(plant, settings.data, layout, greet)
