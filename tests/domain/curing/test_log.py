from datetime import timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.curing.log import assess_log
from domain.curing.reading import Reading, SetAside
from tests.support.curing import CAST, FAULTS, PLAIN_MIX, assess, log, mix_a, real_log, wild_logs


def test_an_interval_earns_its_length_times_the_rate_at_its_mean_temperature():
    assert assess(log([20, 22, 26], minutes=30)).maturity == 0.5 * 21 + 0.5 * 24


def test_readings_before_the_casting_do_not_count():
    found = assess(log([20] * 13), cast_at=CAST + timedelta(hours=1))
    assert (found.readings, found.maturity) == (7, pytest.approx(20, abs=1e-5))


def test_an_hour_between_readings_earns_and_a_minute_more_is_a_gap():
    assert (assess(log([20, 20], minutes=60)).maturity, assess(log([20, 20], minutes=61)).maturity) == (20, 0)
    [gap] = assess(log([20, 20], minutes=61)).gaps
    assert (gap.start, gap.end) == (CAST, CAST + timedelta(minutes=61))


def test_the_lower_of_two_values_for_an_instant_counts():
    found = assess(log([22, 22], minutes=60) + log([20, 20], minutes=60))
    assert (found.maturity, found.readings, found.set_aside) == (20, 2, {SetAside.HIGHER_OF_TWO: 2})


@pytest.mark.parametrize("fault", FAULTS)
def test_an_error_value_is_set_aside_and_counted(fault):
    found = assess(log([20, fault, 20], minutes=30))
    assert (found.maturity, found.readings, sum(found.set_aside.values())) == (20, 2, 1)


@pytest.mark.parametrize("minutes", [1, 10, 30, 60])
@pytest.mark.parametrize("false", [85.0, 0.0, 99.0, -30.0])
@pytest.mark.parametrize("shape", ["x....", "xxx....", "..x..", "..xxx..", "....x", "....xxx", ".x.x.x."])
def test_spikes_earn_nothing_and_cause_no_hold(shape, false, minutes):
    readings = log([false if mark == "x" else 25.0 for mark in shape], minutes=minutes)
    found, clean = assess(readings), assess([reading for reading in readings if reading.celsius == 25])
    assert (found.maturity, found.readings, found.holds) == (clean.maturity, shape.count("."), ())


def test_a_probe_stuck_at_85_earns_nothing_however_long():
    found = assess(log([30] * 7 + [85] * 500))
    assert (found.maturity, found.holds) == (30, ())


def test_the_newest_reading_earns_nothing_while_it_may_be_a_spike():
    found = assess(log([20, 20, 50], minutes=60))
    assert (found.maturity, found.set_aside) == (20, {SetAside.UNCONFIRMED: 1})


def test_a_first_reading_that_all_the_rest_belie_earns_nothing():
    assert assess(log([44] + [20] * 6)).maturity == pytest.approx(20, abs=1e-5)


@pytest.mark.parametrize("minutes", [1, 2, 5, 10, 15, 30, 60])
def test_a_steam_ramp_of_30_kelvin_an_hour_is_kept_up_and_down(minutes):
    times = range(0, 421, minutes)
    temperatures = [min(max(21 + (t - 60) / 2, 21), 81, max(81 - (t - 240) / 2, 21)) for t in times]
    found = assess(log(temperatures, minutes=minutes))
    assert (found.readings, found.set_aside) == (len(temperatures), {})
    assert found.maturity == pytest.approx(21 * 7 + 60 * 3, abs=1e-3)
    assert "81 °C" in found.holds[0]


def test_a_jump_that_lasts_is_real_from_its_start():
    found = assess(log([30] * 3 + [75] * 6))
    assert (found.readings, len(found.holds)) == (9, 1)


def test_real_temperatures_may_pass_through_85_and_0():
    assert assess(log([40, 55, 70, 82, 85, 85, 84], minutes=30)).readings == 7
    assert assess(log([3, 1, 0, -0.5, 0, 1])).readings == 6


def test_frost_holds_only_before_5_mpa():
    cooling = [18, 14, 10, 6, 2, -1, -2]
    assert "-1 °C" in assess(log([20] * 6 + cooling)).holds[0]
    assert assess(log([20] * 40 + cooling)).holds == ()


def test_the_weakest_sensor_governs_and_one_with_no_reading_leaves_no_strength():
    logs = {"warm": log([25] * 61), "cool": log([20] * 61)}
    assert assess_log(logs, PLAIN_MIX, CAST).safe_cube_mpa == pytest.approx(8, abs=1e-4)
    found = assess_log(logs | {"cut": log([-127] * 61)}, PLAIN_MIX, CAST)
    assert (found.safe_cube_mpa, found.warnings) == (None, ("Sensor cut has no usable reading.",))


@given(wild_logs(), st.randoms(use_true_random=False))
def test_order_and_repeats_never_change_a_result(readings, random):
    muddled = readings + random.choices(readings, k=20)
    random.shuffle(muddled)
    assert assess(muddled) == assess(readings)


@given(
    st.sampled_from(["TC-A-1", "TC-B-4", "TC-C-3"]),
    st.sampled_from([1, 5, 15, 30]),
    st.lists(
        st.tuples(st.integers(0, 720), st.integers(1, 4), st.sampled_from([*FAULTS, 85.0, 0.0])), max_size=30
    ),
    st.sampled_from([0, 1, 61]),
    st.integers(0, 1440),
)
def test_injected_faults_never_bring_a_release_forward_or_cause_a_hold(channel, every, faults, late_s, until):
    clean = real_log(channel, 24)[::every]
    injected = [
        Reading(channel, CAST + timedelta(minutes=2 * (row + n), seconds=late_s), value)
        for row, run, value in faults
        for n in range(run)
    ]
    known = [reading for reading in clean + injected if reading.time <= CAST + timedelta(minutes=until)]
    found = assess(known, mix_a())
    assert found.maturity == assess([reading for reading in known if reading in clean], mix_a()).maturity
    assert found.holds == ()


@given(st.lists(st.tuples(st.integers(0, 35), st.integers(1, 5), st.floats(60, 100) | st.floats(-40, 0))))
def test_runs_of_any_wild_value_earn_nothing_and_cause_no_hold(runs):
    clean = real_log("TC-A-1", 24)
    wild = {20 * at + n: value for at, length, value in runs for n in range(length)}
    found = assess([r._replace(celsius=wild.get(n, r.celsius)) for n, r in enumerate(clean)], mix_a())
    without = assess([reading for n, reading in enumerate(clean) if n not in wild], mix_a())
    assert (found.maturity, found.holds) == (without.maturity, ())


@pytest.mark.parametrize("every", [1, 10])
@pytest.mark.parametrize("channel", [f"TC-{cube}-{position}" for cube in "ABC" for position in "1234"])
def test_no_clean_channel_of_the_real_log_loses_maturity_to_the_filter(channel, every):
    readings, mix = [r for r in real_log(channel) if r.celsius is not None][::every], mix_a()
    unfiltered = sum(
        mix.maturity.rate((a.celsius + b.celsius) / 2) * (b.time - a.time) / timedelta(hours=1)
        for a, b in pairwise(readings)
    )
    assert assess(readings, mix).maturity == pytest.approx(unfiltered, rel=0.001)
