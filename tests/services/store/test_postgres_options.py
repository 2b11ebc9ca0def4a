from contextlib import closing

import pytest
from sqlalchemy.exc import DBAPIError

from services.store import database
from services.store.database import Database
from tests.support.production import ON_PRODUCTION_STACK

pytestmark = pytest.mark.skipif(not ON_PRODUCTION_STACK, reason="runs with 'make test-production'")


def test_the_options_in_the_address_are_kept_beside_liftgates_own_limits(database_url):
    with closing(Database(f"{database_url}?options=-c%20work_mem%3D7MB")) as opened:
        with opened.writer.begin() as writer:
            shown = [writer.exec_driver_sql(f"SHOW {name}").scalar() for name in ("work_mem", "lock_timeout")]
        assert shown == ["7MB", "20s"]
        for _ in range(2):
            with opened.reader.begin() as reader, pytest.raises(DBAPIError, match="read-only transaction"):
                reader.exec_driver_sql("DELETE FROM heartbeats")


def test_the_wait_for_the_write_lock_ends(database_url, monkeypatch):
    monkeypatch.setattr(database, "WRITE_WAIT_S", 0.05)
    with (
        closing(Database(database_url)) as first,
        closing(Database(database_url)) as second,
        first.writer.begin(),
        pytest.raises(DBAPIError, match="lock timeout"),
        second.writer.begin(),
    ):
        pass
