"""A plant in this process, with a clock that the test moves; and the real stack, shared by a whole run."""

import shutil
from datetime import UTC, datetime, timedelta

import pytest
from anyio.from_thread import start_blocking_portal
from fastapi.testclient import TestClient

from services.plant.access.tokens import NewToken, create_token
from services.plant.core import tx as transactions
from services.plant.wiring import open_plant
from services.runtime.web import create_app
from services.settings import Settings
from tests.support.production import ON_PRODUCTION_STACK, chosen_stack
from tests.support.scenes import Scene
from tests.support.servers import Postgres


class Clock:
    def __init__(self, now=datetime(2026, 6, 1, 6, tzinfo=UTC)):
        self.now = now

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)


@pytest.fixture(autouse=True)
def _events_as_declared(monkeypatch):
    def fail(type, data):
        pytest.fail(f"{type} with {sorted(data)} is not as declared in core/event_types.py")

    monkeypatch.setattr(transactions, "undeclared_event", fail)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture(scope="session")
def postgres():
    """A server with a migrated database `migrated`, to make others from."""
    with Postgres() as server:
        open_plant(server.new_database("migrated"), upgrade=True).database.close()
        yield server


@pytest.fixture(scope="session")
def migrated_sqlite_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("migrated") / "liftgate.db"
    open_plant(f"sqlite:///{path}", upgrade=True).database.close()
    return path


@pytest.fixture
def database_url(request, tmp_path):
    """A migrated database with no rows."""
    if ON_PRODUCTION_STACK:
        return request.getfixturevalue("postgres").new_database("plant", template="migrated")
    return (
        f"sqlite:///{shutil.copy(request.getfixturevalue('migrated_sqlite_file'), tmp_path / 'liftgate.db')}"
    )


@pytest.fixture
def empty_database_url(request, tmp_path):
    """A second database, with no tables."""
    if ON_PRODUCTION_STACK:
        return request.getfixturevalue("postgres").new_database("second")
    return f"sqlite:///{tmp_path / 'second.db'}"


@pytest.fixture
def plant(database_url, clock):
    plant = open_plant(database_url, clock=clock)
    yield plant
    plant.database.close()


@pytest.fixture(scope="session")
def built_app():
    """One application on one event loop serves each test's plant in turn: both are slow to make."""
    with start_blocking_portal() as loop, pytest.MonkeyPatch.context() as patch:
        patch.setattr(TestClient, "portal", loop)
        yield create_app(None, Settings())


@pytest.fixture
def app(built_app, plant, tmp_path):
    built_app.state.plant, built_app.state.settings = plant, Settings(data=tmp_path)
    return built_app


@pytest.fixture
def api_as(app, plant):
    """Makes a client with a role, whose paths start after /api/v1."""

    def client(role):
        with plant.transaction() as tx:
            token = create_token(tx, NewToken(name=role, role=role)).token
        return TestClient(
            app, base_url="http://testserver/api/v1", headers={"Authorization": f"Bearer {token}"}
        )

    return client


@pytest.fixture
def api(api_as):
    return api_as("admin")


@pytest.fixture
def scene(api, plant):
    return Scene(api, plant)


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """Shared: use ids of your own, and leave its settings and processes as you found them."""
    with chosen_stack(tmp_path_factory.mktemp("stack") / "data") as running:
        yield running
