"""Bringing a database to this release's schema, and refusing one that is not at it."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from domain.errors import Conflict
from services.store.database import Database


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    """Creates the database if need be, readable by its owner alone, and upgrades it in one transaction."""
    if database.file is not None:
        database.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        database.file.touch(mode=0o600)
    with database.writer.begin() as connection:
        if not _is_current(connection):
            command.upgrade(alembic_config(connection), "head")


def require_current(database: Database) -> None:
    if database.file is not None and not database.file.exists():
        raise Conflict(
            f"there is no plant in {database.file.parent}: run 'liftgate up' or 'liftgate migrate'"
        )
    with database.reader.connect() as connection:
        if not _is_current(connection):
            raise Conflict("the database is not at this release's schema: run 'liftgate migrate'")


def _is_current(connection: Connection) -> bool:
    scripts = ScriptDirectory.from_config(alembic_config())
    stored = MigrationContext.configure(connection).get_current_revision()
    if stored is not None and stored not in {script.revision for script in scripts.walk_revisions()}:
        raise Conflict(f"the database was written by a later release (schema {stored}): upgrade Liftgate")
    return stored == scripts.get_current_head()
