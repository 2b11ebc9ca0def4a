from datetime import UTC, date, datetime, timedelta
from typing import get_args
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.devices.articles import DeviceKind
from domain.devices.defects import DEFECTS
from domain.devices.status import Happening, believed, next_inspection, standing, status_on

START = datetime(2026, 1, 1, tzinfo=UTC)


def history(*lines):
    return [Happening(what=what, at=START + timedelta(days=day)) for what, day in lines]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([], "uninspected"),
        ([("passed", 1)], "passed"),
        ([("quarantined", 1)], "quarantined"),
        ([("passed", 1), ("quarantined", 2)], "quarantined"),
        ([("quarantined", 2), ("passed", 3)], "passed"),
        ([("quarantined", 2), ("passed", 2)], "quarantined"),
        ([("quarantined", 2), ("passed", 1)], "quarantined"),
        ([("passed", 3), ("quarantined", 2)], "quarantined"),
        ([("quarantined", 1), ("passed", 2), ("quarantined", 3)], "quarantined"),
        ([("quarantined", 1), ("missing", 2)], "missing"),
        ([("missing", 1), ("quarantined", 2)], "quarantined"),
        ([("missing", 1), ("passed", 2)], "passed"),
    ],
)
def test_only_a_pass_dated_and_entered_after_it_ends_a_quarantine_or_a_loss(lines, expected):
    assert standing(history(*lines)) == expected


LINES = st.lists(
    st.tuples(st.sampled_from(["passed", "quarantined", "missing"]), st.integers(0, 900)), max_size=5
)


@given(LINES, st.integers(0, 900), LINES)
def test_discarded_is_for_ever_whatever_is_entered_later_or_back_dated(before, day, after):
    lines = history(*before, ("discarded", day), *after)
    assert standing(lines) == "discarded"
    assert next_inspection(lines, 12, UTC) is None


@pytest.mark.parametrize(
    ("passed", "months", "zone", "due"),
    [
        ("2026-03-15T10:00Z", 12, "UTC", "2027-03-15"),
        ("2026-08-31T10:00Z", 6, "UTC", "2027-02-28"),
        ("2026-06-30T10:00Z", 6, "UTC", "2026-12-30"),
        ("2028-02-29T10:00Z", 12, "UTC", "2029-02-28"),
        ("2026-03-15T02:00Z", 12, "America/Chicago", "2027-03-14"),
    ],
)
def test_the_next_inspection_is_whole_months_on_in_the_plants_calendar(passed, months, zone, due):
    assert next_inspection(
        [Happening(what="passed", at=passed)], months, ZoneInfo(zone)
    ) == date.fromisoformat(due)


def test_the_latest_dated_pass_counts_and_nothing_else_does():
    assert next_inspection(history(("passed", 9), ("passed", 0), ("quarantined", 50)), 1, UTC) == date(
        2026, 2, 10
    )
    assert next_inspection(history(("quarantined", 50)), 1, UTC) is None


@pytest.mark.parametrize(
    ("days_left", "status"), [(31, "in_service"), (30, "due_soon"), (0, "due_soon"), (-1, "overdue")]
)
def test_status_follows_from_the_date(days_left, status):
    today = date(2026, 6, 1)
    assert status_on(today, "passed", today + timedelta(days=days_left), 30) == status


def test_a_pass_without_a_date_is_overdue_and_other_standings_ignore_the_date():
    assert status_on(date(2026, 6, 1), "passed", None, 30) == "overdue"
    assert status_on(date(2026, 6, 1), "quarantined", date(2027, 1, 1), 30) == "quarantined"


def test_every_kind_of_device_has_a_checklist():
    assert set(get_args(DeviceKind)) <= DEFECTS.keys()


def test_only_a_pass_made_since_the_last_correction_counts():
    assert standing(history(("passed", 1), ("corrected", 2))) == "uninspected"
    assert standing(history(("corrected", 2), ("passed", 1))) == "uninspected"
    assert standing(history(("corrected", 2), ("passed", 2))) == "passed"
    assert standing(history(("quarantined", 1), ("passed", 2), ("corrected", 3))) == "uninspected"
    assert standing(history(("quarantined", 1), ("corrected", 3))) == "quarantined"


@pytest.mark.parametrize(("saw_up_to", "expected"), [(6, "missing"), (7, "passed"), (None, "passed")])
def test_a_pass_ends_only_what_its_inspector_could_know_of(saw_up_to, expected):
    passed = Happening(what="passed", at=START + timedelta(days=1), number=8, saw_up_to=saw_up_to)
    assert standing([Happening(what="missing", at=START, number=7), passed]) == expected


@pytest.mark.parametrize(("ahead_s", "expected"), [(600, "passed"), (601, "uninspected")])
def test_a_pass_more_than_ten_minutes_ahead_is_not_believed(ahead_s, expected):
    passed = Happening(what="passed", at=START + timedelta(seconds=ahead_s))
    assert standing(believed([passed], START)) == expected
    assert (
        standing(believed([passed, *history(("clock_corrected", 0))], START + timedelta(days=9))) == expected
    )


@pytest.mark.parametrize("what", ["quarantined", "missing", "discarded"])
def test_bad_news_from_the_future_is_believed(what):
    assert standing(believed(history(("passed", 0), (what, 400)), START)) == what


def line(what, day, number=0, **more):
    return Happening(what=what, at=START + timedelta(days=day), number=number, **more)


def test_a_discarded_device_has_no_next_inspection_whatever_passes_follow():
    lines = history(("passed", 1), ("discarded", 2), ("passed", 3))
    assert (standing(lines), next_inspection(lines, 12, UTC)) == ("discarded", None)


def test_a_sound_history_is_believed_as_it_is():
    lines = history(("passed", 1), ("quarantined", 2), ("passed", 3))
    assert believed(lines) == believed(lines, START + timedelta(days=3)) == lines


def test_putting_the_clock_right_takes_back_only_the_passes_entered_before():
    lines = history(("passed", 400), ("clock_corrected", 1), ("passed", 2))
    assert believed(lines) == lines[2:]
    assert believed(history(("passed", 5), ("clock_corrected", 9)), START) == []


def test_bad_news_from_the_future_is_dated_at_the_next_putting_right_of_the_clock():
    earlier, bad = line("clock_corrected", 0, 1), line("quarantined", 400, 2)
    assert believed([earlier, bad, line("missing", 1, 3)], START + timedelta(days=1))[0] == bad
    later = [line("clock_corrected", 2, 3), line("passed", 3, 4)]
    assert believed([earlier, bad, *later]) == [line("quarantined", 2, 2), later[1]]


@pytest.mark.parametrize(
    ("ahead_s", "entered_s", "expected"),
    [(601, 0, "passed"), (600, 0, "quarantined"), (601, 1, "quarantined")],
)
def test_a_pass_entered_as_it_is_made_ends_a_quarantine_from_the_future(ahead_s, entered_s, expected):
    bad = Happening(what="quarantined", at=START + timedelta(seconds=ahead_s))
    assert standing([bad, line("passed", 0, entered_at=START + timedelta(seconds=entered_s))]) == expected


@pytest.mark.parametrize(("until", "due"), [(date(2026, 1, 20),) * 2, (date(2026, 3, 1), date(2026, 2, 1))])
def test_an_inspector_may_shorten_the_interval_and_never_lengthen_it(until, due):
    assert next_inspection([line("passed", 0), line("passed", 0, good_until=until)], 1, UTC) == due
