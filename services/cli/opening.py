"""Opening the plant for the length of one command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import typer

from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.settings import Settings, load_settings

COMMAND_LINE = "command line"
"""Who the record says has acted."""


@contextmanager
def opened_plant(data: Path | None, *, create: bool = False) -> Iterator[Plant]:
    """With `create`, a data folder that holds no plant gets an empty one."""
    settings = load_settings(data)
    create = create and settings.database_url is None
    if create:
        warn_of_new_plant(settings)
    plant = open_plant(settings.database, upgrade=create)
    with closing(plant.database):
        yield plant


def warn_of_new_plant(settings: Settings) -> None:
    """A command that is run in the wrong folder must not seem to have worked on the real plant."""
    if settings.database_url is None and not (settings.data / "liftgate.db").exists():
        typer.echo(f"liftgate: starting a new plant in {settings.data}", err=True)
