"""A plant in this process, with a clock that the test moves; and the real stack, shared by a whole run."""

from datetime import UTC, datetime, timedelta

import pytest
from anyio.from_thread import start_blocking_portal
from fastapi.testclient import TestClient

from services.plant.access.tokens import NewToken, create_token
from services.plant.core import tx as transactions
from services.runtime.web import create_app
from services.settings import Settings
from tests.support.production import chosen_stack
from tests.support.scenes import Scene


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
