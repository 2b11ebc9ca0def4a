from contextlib import closing

import typer

from services.cli.options import Data
from services.settings import load_settings
from services.store.database import Database
from services.store.schema import migrate


def command(data: Data = None) -> None:
    """Create the database, or bring it to this release's schema."""
    with closing(Database(load_settings(data).database)) as database:
        migrate(database)
    typer.echo("The database is up to date.")
