"""Copying a whole database, from one snapshot, between SQLite and PostgreSQL in any direction."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import JSON, Connection, Table, column, func, insert, select, table
from sqlmodel import SQLModel

from services.discovery import modules_of
from services.store.database import Database
from services.store.schema import migrate


def copy_to_file(source: Database, path: Path) -> None:
    """Writes a self-contained SQLite file. Writers are not held up meanwhile."""
    path.touch(mode=0o600)
    if source.file is None:
        with closing(Database(f"sqlite:///{path}")) as target:
            copy_rows(source, target)
    with closing(sqlite3.connect(path)) as copy:
        if source.file is not None:
            with closing(sqlite3.connect(source.file)) as live:
                live.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")


def copy_rows(source: Database, target: Database) -> None:
    """Fills an empty database, in one transaction, from one at this release's schema."""
    migrate(target)
    with source.reader.connect() as reading, target.writer.begin() as writing:
        for one in _tables():
            # An empty JSON column stays SQL NULL, and does not become the JSON text "null".
            into = table(
                one.name,
                *(
                    column(
                        own.name,
                        JSON(none_as_null=own.nullable is True) if isinstance(own.type, JSON) else own.type,
                    )
                    for own in one.columns
                ),
            )
            for rows in (
                reading.execution_options(yield_per=2000).execute(select(one)).mappings().partitions()
            ):
                writing.execute(insert(into), [dict(row) for row in rows])
            _continue_numbering(writing, one)


def holds_data(database: Database) -> bool:
    migrate(database)
    with database.reader.connect() as connection:
        return any(connection.execute(select(one).limit(1)).first() is not None for one in _tables())


def _tables() -> list[Table]:
    modules_of("services.store.tables")
    return SQLModel.metadata.sorted_tables


def _continue_numbering(connection: Connection, filled: Table) -> None:
    if connection.dialect.name == "postgresql" and (key := filled.autoincrement_column) is not None:
        sequence = func.pg_get_serial_sequence(filled.name, key.name)
        connection.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))
