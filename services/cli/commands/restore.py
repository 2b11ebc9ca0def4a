from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from services.cli.options import Data
from services.plant.upkeep.backups import restore
from services.settings import load_settings
from services.store.database import Database


def command(
    file: Annotated[Path, typer.Argument(help="A file from 'liftgate backup'.")], data: Data = None
) -> None:
    """Fill a new data folder, or an empty database, from a backup."""
    with closing(Database(load_settings(data).database)) as target:
        checked = restore(file, target)
    typer.echo(f"Restored {checked.events} events and {checked.lifts} lifts.")
    if checked.notes:
        typer.echo(f"Today's rules decide {len(checked.notes)} older lifts otherwise: see 'liftgate verify'.")
    typer.echo("New pieces and lifts get ids of a new series, so that no old label can name them.")
    typer.echo(
        "Before any lift, enter again each later discard, quarantine, hold, test, revision and revocation."
    )
