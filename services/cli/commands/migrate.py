from contextlib import closing

import typer

from services.cli.opening import warn_of_new_plant
from services.cli.options import Data
from services.settings import load_settings
from services.store.database import Database
from services.store.schema import migrate


def command(data: Data = None) -> None:
    """Create the database, or bring it up to date after an upgrade."""
    settings = load_settings(data)
    warn_of_new_plant(settings)
    with closing(Database(settings.database)) as database:
        migrate(database)
    typer.echo("The database is up to date.")
