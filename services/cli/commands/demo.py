import os
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from tzlocal import get_localzone_name

from domain.errors import Conflict
from services.cli.options import HttpPort, MqttPort
from services.demo.shift import is_scene_set
from services.logs import configure_logging
from services.plant.core.settings import PLANT, PlantSettings, time_zones
from services.plant.wiring import open_plant
from services.runtime.layout import LOOPBACK, read_layout, settle_layout
from services.runtime.up import run_parts, sole_use_of
from services.settings import load_settings


def command(
    data: Annotated[Path, typer.Option(metavar="DIR", help="The demo's own folder.")] = Path("liftgate-demo"),
    port: HttpPort = None,
    mqtt_port: MqttPort = None,
) -> None:
    """Run a simulated plant that only this machine can reach. Each start begins it afresh."""
    # Simulated readings must never reach a real plant's database.
    for name in [name for name in os.environ if name.upper() == "LIFTGATE_DATABASE_URL"]:
        del os.environ[name]
    settings = load_settings(data)
    configure_logging("demo", settings.log_level)
    if _holds_a_real_plant(data):
        raise Conflict(f"{data} holds a real plant: choose another folder", field="--data")
    with sole_use_of(data):
        for file in data.glob("liftgate.db*"):
            file.unlink()
        layout, notes = settle_layout(data, LOOPBACK, port, mqtt_port, demo=True)
        for note in notes:
            typer.echo(note)
        plant = open_plant(settings.database, upgrade=True)
        with closing(plant.database):
            with plant.transaction() as tx:
                PLANT.write(tx, PlantSettings(name="Simulated plant", time_zone=_own_zone()))
            greeting = f"The simulated plant is ready at {layout.url}\nOpen it in a browser. Ctrl-C stops it."
            typer.echo("Setting up the simulated plant...")
            run_parts(plant, data, layout, lambda: typer.echo(greeting), is_scene_set)


def _holds_a_real_plant(data: Path) -> bool:
    return not read_layout(data).demo if (data / "up.json").exists() else (data / "liftgate.db").exists()


def _own_zone() -> str:
    try:
        name = get_localzone_name()
    except (KeyError, ValueError):
        return "UTC"
    return name if name in time_zones() else "UTC"
