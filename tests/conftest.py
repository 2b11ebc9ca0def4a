import os
from importlib import import_module
from pkgutil import walk_packages

import pytest
from hypothesis import HealthCheck, settings

from services.runtime.heap import settle_heap

pytest.register_assert_rewrite("tests.support")
pytest_plugins = ["tests.support.fixtures", "tests.support.browser", "tests.support.skips"]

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


def pytest_collection_finish(session):
    """Hypothesis draws on constants in the source imported so far, so a seed holds only once all of it is."""
    draws = any(item.get_closest_marker("hypothesis") for item in session.items)
    for package in ("domain", "services") if draws else ():
        for module in walk_packages(import_module(package).__path__, f"{package}."):
            if not module.name.endswith(("__main__", "migrations.env")):
                import_module(module.name)
    settle_heap()
