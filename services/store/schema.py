"""Bringing a database to this release's schema, and refusing one that is not at it."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, inspect, text

from domain.errors import Conflict
from services.store.database import Database

# Alembic takes 11 MB, so only a process that migrates imports it.
if TYPE_CHECKING:
    from alembic.config import Config

_MIGRATIONS = Path(__file__).with_name("migrations")


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    """Creates the database if need be, readable by its owner alone, and upgrades it in one transaction."""
    if database.file is not None:
        database.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        database.file.touch(mode=0o600)
    with database.writer.begin() as connection:
        if not _is_current(connection):
            from alembic import command

            command.upgrade(alembic_config(connection), "head")


def require_current(database: Database) -> None:
    if database.file is not None and not database.file.exists():
        raise Conflict(
            f"there is no plant in {database.file.parent}: name its folder with --data or LIFTGATE_DATA, "
            "or start a new one with 'liftgate up' or 'liftgate migrate'"
        )
    with database.reader.connect() as connection:
        if not _is_current(connection):
            raise Conflict("the database is not at this release's schema: run 'liftgate migrate'")


def revisions() -> list[str]:
    """Oldest first. A migration's file is named for its number, as in `0001_first_schema.py`."""
    return sorted(path.name.partition("_")[0] for path in _MIGRATIONS.glob("versions/[0-9]*.py"))


def _is_current(connection: Connection) -> bool:
    known, stored = revisions(), None
    if inspect(connection).has_table("alembic_version"):
        stored = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if stored is not None and stored not in known:
        raise Conflict(f"the database was written by a later release (schema {stored}): upgrade Liftgate")
    return stored == known[-1]
