"""Connections. On SQLite and PostgreSQL alike, writers take turns, and readers see one snapshot at once.

One writer at a time is what makes a decision and its evidence a single fact, and keeps the event log a chain.
"""

import json
import sqlite3
import time
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, OperationalError

from domain.errors import BadInput
from services.store.disk_space import require_room

WRITE_WAIT_S = 20
_WRITERS_LOCK = 0x4C494654
_ENGINE_OPTIONS: dict[str, Any] = {
    "json_serializer": partial(json.dumps, allow_nan=False, separators=(",", ":")),
    "hide_parameters": True,
    "pool_timeout": WRITE_WAIT_S,
}


class Database:
    def __init__(self, url: str) -> None:
        try:
            self.url = make_url(url)
        except (ArgumentError, ValueError):
            raise BadInput("is not a database address", field="LIFTGATE_DATABASE_URL") from None
        if self.url.get_backend_name() == "sqlite":
            self.writer, self.reader = self._sqlite_engines()
        elif self.url.get_backend_name() in ("postgresql", "postgres"):
            self.writer, self.reader = self._postgres_engines()
        else:
            raise BadInput("must start with sqlite:// or postgresql://", field="LIFTGATE_DATABASE_URL")

    @property
    def file(self) -> Path | None:
        """The SQLite file, or None on PostgreSQL."""
        return Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None

    def close(self) -> None:
        self.writer.dispose()
        self.reader.dispose()

    def _sqlite_engines(self) -> tuple[Engine, Engine]:
        def engine(pragmas: str, pool_size: int) -> Engine:
            made = create_engine(self.url, pool_size=pool_size, max_overflow=0, **_ENGINE_OPTIONS)

            @event.listens_for(made, "connect")
            def prepare(connection: sqlite3.Connection, _record: object) -> None:
                connection.isolation_level = None
                connection.executescript(pragmas)
                # SQLite's own lower() knows only ASCII, and plants search in Finnish and Russian.
                connection.create_function("lower", 1, lambda text: text and text.lower(), deterministic=True)

            return made

        # Ingest writes the same few thousand pages again and again: they are cached, and copied back seldom.
        writer = engine(
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON; PRAGMA busy_timeout=2;"
            "PRAGMA cache_size=-12000; PRAGMA wal_autocheckpoint=6000; PRAGMA journal_size_limit=32000000",
            1,
        )
        reader = engine("PRAGMA query_only=ON", 8)
        event.listen(writer, "begin", require_room)
        event.listen(writer, "begin", _begin_immediate)
        event.listen(reader, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
        return writer, reader

    def _postgres_engines(self) -> tuple[Engine, Engine]:
        """Liftgate's own limits are set in each transaction, so `options` is the user's, and a pooler's."""
        defaults = {} if "connect_timeout" in self.url.query else {"connect_timeout": 5}

        def engine(pool_size: int, isolation_level: str) -> Engine:
            try:
                return create_engine(
                    self.url.set(drivername="postgresql+psycopg"),
                    pool_size=pool_size,
                    max_overflow=0,
                    pool_pre_ping=True,
                    isolation_level=isolation_level,
                    connect_args={**defaults, "client_encoding": "utf8"},
                    **_ENGINE_OPTIONS,
                )
            except ModuleNotFoundError:
                raise BadInput("PostgreSQL needs the extra: pip install '.[postgres]'") from None

        writer, reader = engine(1, "READ COMMITTED"), engine(8, "REPEATABLE READ")
        lock = (
            f"SELECT set_config('lock_timeout', '{WRITE_WAIT_S}s', true), "
            "set_config('idle_in_transaction_session_timeout', '120s', true), "
            f"pg_advisory_xact_lock({_WRITERS_LOCK})"
        )
        event.listen(writer, "begin", lambda connection: connection.exec_driver_sql(lock))
        event.listen(reader, "connect", lambda connection, _: connection.set_read_only(True), insert=True)
        return writer, reader


def _begin_immediate(connection: Connection) -> None:
    """Asks for SQLite's write lock every few milliseconds.

    SQLite's own wait backs off to 100 ms between tries, which would let a busy ingest starve a lift request.
    """
    deadline = time.monotonic() + WRITE_WAIT_S
    while True:
        try:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            return
        except OperationalError as error:
            busy = getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY")
            if not busy or time.monotonic() > deadline:
                raise
