from statistics import median

import pytest

from benchmarks.curing_accuracy import cured_otherwise, forecast_errors, left_out, read_courses, read_series
from domain.curing.forecast import Waypoint, forecast
from domain.curing.reading import HOUR_MS, to_ms
from tests.shared_files import shared_file
from tests.support.curing import PLAIN_MIX, mix_a

RATE = PLAIN_MIX.maturity.rate


def course(*temperatures):
    stages = [Waypoint(0, temperatures[0], 0)]
    for hour, celsius in enumerate(temperatures[1:], 1):
        stages.append(
            Waypoint(hour * HOUR_MS, celsius, stages[-1].maturity + (stages[-1].celsius + celsius) / 2)
        )
    return stages


def hour_of(time):
    return to_ms(time) / HOUR_MS


def test_a_steady_temperature_is_carried_on_with_a_range_around_it():
    found = forecast(300, course(*[20] * 6), [], RATE)
    assert [hour_of(time) for time in (found.earliest, found.ready_at, found.latest)] == [14, 15, 16]


def test_a_warming_pour_is_ready_sooner_and_a_cooling_one_later():
    warming, cooling = course(16, 18, 20), course(24, 22, 20)
    assert hour_of(forecast(warming[-1].maturity + 200, warming, [], RATE).ready_at) < 11
    assert hour_of(forecast(cooling[-1].maturity + 200, cooling, [], RATE).ready_at) > 13


def test_earlier_pours_foretell_the_steam_that_has_not_begun():
    steamed = course(20, 20, 20, 20, 40, 60, 60, 60, 60, 60)
    found = forecast(steamed[8].maturity, steamed[:3], [steamed, steamed], RATE)
    assert hour_of(found.ready_at) == pytest.approx(8, abs=0.25)


def test_there_is_no_forecast_for_what_is_reached_or_never_will_be():
    assert forecast(20, course(20, 20), [], RATE) is None
    assert forecast(300, [Waypoint(0, -2, 10)], [], RATE) is None


def test_four_hours_ahead_on_the_real_log_it_is_within_20_minutes_and_beats_a_steady_temperature():
    courses = read_courses(shared_file("samples/curing/cube-temperatures.csv"), mix_a())
    errors, steady, _ = zip(*forecast_errors(courses, mix_a(), 4, earlier_pours=False), strict=True)
    assert median(errors) < min(20, median(steady))


def test_safe_strength_never_exceeds_a_real_result_that_its_calibration_has_not_seen():
    cases = list(left_out(read_series(shared_file("samples/curing/strength-results.csv")), inner=True))
    assert len(cases) > 200
    assert all(case.safe_mpa(case.mix.margin) <= case.measured_mpa for case in cases)


def test_the_trial_sorts_cores_by_their_mean_temperature_and_not_their_peak():
    """These two peaked at 41.2 °C, but their means are within 7 K of the 20 °C calibration."""
    trials = cured_otherwise(read_series(shared_file("samples/curing/strength-results.csv")))
    within = trials["cured otherwise, within the calibration's range"]
    found = {(case.maturity, case.measured_mpa) for case in within if case.mix.cured_at_celsius == 20}
    assert {(831.49, 29.9), (949.98, 24.8)} <= found
