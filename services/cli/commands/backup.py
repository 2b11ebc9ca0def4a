from pathlib import Path
from typing import Annotated

import typer

from services.cli.opening import opened_plant
from services.cli.options import Data
from services.plant.upkeep.backups import back_up


def command(file: Annotated[Path, typer.Argument(help="The new backup file.")], data: Data = None) -> None:
    """Write the whole database to one file, while the plant runs."""
    with opened_plant(data) as plant:
        back_up(plant, file)
    typer.echo(f"Backed up to {file}.")
