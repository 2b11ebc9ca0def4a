from datetime import UTC, datetime

import pytest

from domain.curing.log import screened
from domain.doubts.readings import (
    Run,
    doubt_copied_file,
    doubt_frozen,
    doubt_log_file,
    doubt_unfinished_file,
    runs_of,
)
from tests.support.curing import CAST, real_log, real_rows

MINUTE, HOUR = 60_000, 3_600_000
SINCE = datetime(2026, 6, 1, 9, 5, tzinfo=UTC)


def course(temperatures, minutes=10, start=0):
    return [((start + n * minutes) * MINUTE, celsius) for n, celsius in enumerate(temperatures)]


def differs(stored, file):
    return doubt_log_file("A", "T", stored, file) is not None


def test_runs_are_the_stretches_of_one_value():
    assert runs_of([]) == []
    assert runs_of([(1, 20), (2, 20), (3, 21), (4, 20), (5, 20), (6, 20)]) == [
        (20, 1, 2, 2, 3),
        (21, 3, 3, 1, 4),
        (20, 4, 6, 3, None),
    ]


@pytest.mark.parametrize(
    ("span_ms", "readings", "has_moved", "doubted"),
    [
        (6 * HOUR, 7, True, True),
        (6 * HOUR - 1, 99, True, False),
        (9 * HOUR, 6, True, False),
        (9 * HOUR, 99, False, False),
    ],
)
def test_six_hours_of_one_value_are_doubted_if_the_sensor_has_ever_moved(
    span_ms, readings, has_moved, doubted
):
    run = Run(20, HOUR, HOUR + span_ms, readings, None)
    assert bool(doubt_frozen("A", "T", run, SINCE, has_moved=has_moved)) == doubted


def test_each_doubt_says_what_is_withheld_and_what_to_find_out():
    assert doubt_frozen("A", "T", Run(31.5, 0, 7 * HOUR, 50, None), SINCE, has_moved=True) == (
        "frozen",
        "Sensor T in pour A read exactly 31.5 °C for 6 hours or more, from 09:05 on 1 Jun 2026. "
        "It or its gateway may be frozen.",
        "Until an engineer confirms them, these readings earn no strength.",
        "Did it really stay at 31.5 °C?",
    )
    assert doubt_log_file("A", "T", course([20] * 6), course([50, 24, 32, 27, 40, 20])) == (
        "log_file",
        "A logger file for pour A differs by about 12 K from the readings that sensor T already has for the "
        "same time.",
        "Until an engineer confirms the file, it adds no strength.",
        "Is it the file of sensor T, with the right times?",
    )
    assert doubt_unfinished_file("A") == (
        "unfinished_file",
        "A logger file for pour A is being stored, or its upload was cut off.",
        "Until all of it is stored, it adds no strength. If this lasts, upload it again, or void it.",
        "Is the whole file stored?",
    )


@pytest.mark.parametrize(("minutes_away", "most_k"), [(0, 3), (30, 6.5), (-30, 6.5)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_file_may_differ_by_noise_and_by_the_drift_between_two_readings(minutes_away, most_k, sign):
    stored = course([20], start=100 + minutes_away)
    assert not differs(stored, course([20 + sign * most_k], start=100))
    assert differs(stored, course([20 + sign * (most_k + 0.01)], start=100))


def test_only_the_nearest_reading_within_half_an_hour_is_compared():
    assert not differs([(30 * MINUTE + 1, 20)], [(0, 60)])
    assert not differs([], course([60]))
    file = course([60, 60, 20, 60, 60], minutes=20)
    assert not differs(course([20], start=31), file)
    assert not differs(course([20], start=49), file)
    assert differs(course([20], start=29), file)
    assert differs(course([20], start=51), file)


def test_a_file_contradicts_by_most_readings_or_for_a_whole_hour():
    assert not differs(course([20] * 4), course([20, 40, 20, 40]))
    assert differs(course([20] * 5), course([40, 20, 40, 20, 40]))
    assert not differs(course([20] * 20), course([20] * 7 + [40] * 6 + [20] * 7))
    assert differs(course([20] * 20), course([20] * 7 + [40] * 7 + [20] * 6))


def test_a_file_is_a_copy_if_all_that_two_share_is_equal_over_ten_values():
    rising = course(range(20, 40))
    assert doubt_copied_file("A", "T", rising, "U", rising[:9]) is None
    assert doubt_copied_file("A", "T", rising, "U", [*rising[:-1], (rising[-1][0], 50)]) is None
    assert doubt_copied_file("A", "T", course([20] * 50), "U", course([20] * 50)) is None
    assert doubt_copied_file("A", "T", rising[:10], "U", rising)
    assert doubt_copied_file("A", "T", rising, "U", rising[:10]) == (
        "copied_file",
        "A logger file for sensor T in pour A has the same readings as one for sensor U.",
        "Until an engineer confirms the file, it adds no strength.",
        "Is it the file of sensor T?",
    )


def test_real_logs_raise_no_doubt_as_they_are_or_read_to_a_tenth():
    channels = [name.removesuffix("_C") for name in real_rows()[0] if name.endswith("_C")]
    logs = [screened(real_log(channel), CAST)[0] for channel in channels]
    assert len(logs) >= 12
    for log in logs:
        coarse = [(ms, round(celsius, 1)) for ms, celsius in log]
        assert not any(run.is_frozen for run in (*runs_of(log), *runs_of(coarse)))
        assert not differs(coarse[2::15], log[::5])
    assert differs(logs[0][::15], [(ms + 12 * HOUR, celsius) for ms, celsius in logs[0]])
