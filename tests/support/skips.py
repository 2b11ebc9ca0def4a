"""With LIFTGATE_NO_SKIPS set, as in CI, a test that skips fails, unless nothing could have made it run."""

import os

import pytest

from tests.shared_files import ABSENT, SHARED
from tests.support.production import ON_PRODUCTION_STACK


def is_expected(reason):
    if ABSENT in reason:
        return not SHARED.exists()
    if "on SQLite alone" in reason:
        return ON_PRODUCTION_STACK
    return "make test-production" in reason and not ON_PRODUCTION_STACK


def _strictly(report):
    if os.environ.get("LIFTGATE_NO_SKIPS") and report.skipped and not is_expected(str(report.longrepr)):
        report.outcome, report.longrepr = "failed", f"an unexpected skip: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _strictly((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _strictly((yield))
