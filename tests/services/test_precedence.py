import time
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from services import precedence
from services.precedence import giving_way, going_first


@pytest.fixture
def office(monkeypatch):
    monkeypatch.setattr(precedence, "SHORT_S", 100)
    with ThreadPoolExecutor(1) as thread:
        yield lambda: thread.submit(lambda: list(giving_way("abc")))


def test_long_work_waits_while_short_work_runs(office):
    with going_first():
        assert list(giving_way("own")) == ["o", "w", "n"]
        assert wait([work := office()], timeout=0.05).not_done
    assert work.result() == ["a", "b", "c"]


def test_long_work_waits_for_the_holder_of_the_write_lock(office, plant):
    with plant.transaction():
        assert wait([work := office()], timeout=0.05).not_done
    assert work.result() == ["a", "b", "c"]


def test_work_that_lasts_is_waited_for_no_longer(office, monkeypatch):
    monkeypatch.setattr(precedence, "SHORT_S", 0.01)
    with going_first():
        assert office().result(timeout=60) == ["a", "b", "c"]


def test_the_holder_of_a_lock_never_gives_way(monkeypatch):
    monkeypatch.setattr(precedence, "SHORT_S", 0)
    with going_first(holding_a_lock=True):
        waited = []
        other = type("Other", (), {"wait": waited.append})
        monkeypatch.setitem(precedence._ahead, other, time.monotonic() + 100)
        assert (list(giving_way("abc")), waited) == (["a", "b", "c"], [])
