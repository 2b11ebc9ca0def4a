"""A new database for each test, behind engines that last the whole run.

An engine keeps the statements that it has compiled. Compiling them anew took a third of a test's time.
"""

import shutil
from copy import copy
from dataclasses import replace
from threading import Event

import psycopg
import pytest

from services.plant.wiring import open_plant
from services.store.schema import revisions
from tests.support.production import ON_PRODUCTION_STACK
from tests.support.servers import Postgres


@pytest.fixture(scope="session")
def postgres():
    """A server with a migrated database `plant`. No test cuts its power, so it never syncs."""
    with Postgres(settings=["fsync=off"]) as server:
        open_plant(server.new_database("plant"), upgrade=True).database.close()
        yield server


def _emptied(url):
    """Takes a sixth of the time of a new database."""
    with psycopg.connect(url) as connection:
        tables = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall()
        statements = [
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            " WHERE datname = current_database() AND pid <> pg_backend_pid()",
            "SET LOCAL session_replication_role = replica",
            *(f"DELETE FROM {name}" for (name,) in tables),
            f"INSERT INTO alembic_version VALUES ('{revisions()[-1]}')",
            "SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S'",
        ]
        connection.execute(";".join(statements))
    return url


@pytest.fixture(scope="session")
def migrated_sqlite_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("migrated") / "liftgate.db"
    open_plant(f"sqlite:///{path}", upgrade=True).database.close()
    return path


@pytest.fixture
def database_url(request, tmp_path, tmp_path_factory):
    """A migrated database with no rows, at the same address for every test. A file is in `tmp_path`."""
    if ON_PRODUCTION_STACK:
        return _emptied(request.getfixturevalue("postgres").url("plant"))
    shutil.copy(request.getfixturevalue("migrated_sqlite_file"), tmp_path / "liftgate.db")
    (link := tmp_path_factory.getbasetemp() / "this-test").unlink(missing_ok=True)
    link.symlink_to(tmp_path)
    return f"sqlite:///{link / 'liftgate.db'}"


@pytest.fixture
def empty_database_url(request, tmp_path):
    """A second database, with no tables."""
    if ON_PRODUCTION_STACK:
        return request.getfixturevalue("postgres").new_database("second")
    return f"sqlite:///{tmp_path / 'second.db'}"


@pytest.fixture(scope="session")
def opened_plants():
    return {}


@pytest.fixture
def plant(database_url, clock, opened_plants):
    if database_url not in opened_plants:
        opened_plants[database_url] = open_plant(database_url)
    lasting = opened_plants[database_url]
    # These views of the engines take the test's listeners, and what is kept for an engine, away with them.
    database = copy(lasting.database)
    database.writer, database.reader = (
        database.writer.execution_options(),
        database.reader.execution_options(),
    )
    yield replace(lasting, database=database, clock=clock, jobs_waiting=Event())
    lasting.database.close()
