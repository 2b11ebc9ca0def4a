import os
from importlib import import_module
from pkgutil import walk_packages

import pytest
from hypothesis import HealthCheck, settings

from services.runtime.heap import settle_heap

pytest.register_assert_rewrite("tests.support")
pytest_plugins = [
    "tests.support.databases",
    "tests.support.fixtures",
    "tests.support.browser",
    "tests.support.skips",
]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
    max_examples=60,
    database=None,
)
settings.load_profile("seeded")

# The servers that tests start then compile the source once between them.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_modifyitems(config, items):
    """On the production stack, a test that uses no part of it would only repeat its first run."""
    if os.environ.get("LIFTGATE_TEST_STACK") == "production":
        repeats = {item for item in items if not _depends_on_the_stack(item)}
        config.hook.pytest_deselected(items=list(repeats))
        items[:] = [item for item in items if item not in repeats]


def _depends_on_the_stack(test):
    fixtures, names = {"database_url", "empty_database_url", "stack"}, {"ON_PRODUCTION_STACK", "chosen_stack"}
    return fixtures.intersection(test.fixturenames) or names.intersection(vars(test.module))


def pytest_collection_finish(session):
    """Hypothesis draws on constants in the source imported so far, so a seed holds only once all of it is."""
    draws = any(item.get_closest_marker("hypothesis") for item in session.items)
    for package in ("domain", "services") if draws else ():
        for module in walk_packages(import_module(package).__path__, f"{package}."):
            if not module.name.endswith(("__main__", "migrations.env")):
                import_module(module.name)
    settle_heap()
