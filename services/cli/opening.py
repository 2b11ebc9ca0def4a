"""Opening the plant for the length of one command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import typer

from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.settings import load_settings


@contextmanager
def opened_plant(data: Path | None, *, create: bool = False) -> Iterator[Plant]:
    """With `create`, a data folder that holds no plant gets an empty one."""
    settings = load_settings(data)
    create = create and settings.database_url is None
    if create and not settings.data.exists():
        typer.echo(f"liftgate: starting a new plant in {settings.data}", err=True)
    plant = open_plant(settings.database, upgrade=create)
    with closing(plant.database):
        yield plant
