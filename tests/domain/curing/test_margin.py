from datetime import UTC, timedelta
from math import exp, inf, nan
from statistics import fmean, median
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.margin_accuracy import run, simulated
from domain.curing.evidence import CuringEvidence
from domain.curing.margin import Result, bound, counting_range, mean_and_scatter, prove, with_margin
from domain.curing.margin_advice import early_warning, first_point_sets_release, prospect
from domain.curing.mix import Mix
from tests.support.curing import CAST
from tests.support.lab import CURVE, TEN

MIX = Mix(id="m", **CURVE)


def record(tests, *, times=1.0, days_ago=0, **more):
    """One a day, up to so many days ago."""
    return [
        Result(
            CAST - timedelta(days=days_ago + len(tests) - 1 - n), m, times * mpa / MIX.curve_mpa(m), **more
        )
        for n, (m, mpa) in enumerate(tests)
    ]


def proof(results, **options):
    return prove(results, CAST, UTC, **options)


def in_force(results, least=0.05):
    return with_margin(MIX, proof(results), least)


@pytest.mark.parametrize(
    ("results", "share", "safe_mpa", "ground"),
    [
        (record(TEN), 0.8794, 13.41, "tests"),
        (record(TEN * 3), 0.9008, 13.74, "tests"),
        (record([*TEN, (18, 11.5)]), 0.7414, 11.31, "tests"),
        (record([*TEN * 3, (18, 12.8)]), 0.8, 12.2, "recent_low_test"),
        (record(TEN, times=0.85), 0.7475, 11.4, "tests"),
        (record(TEN[:5], times=0.85), 0.6759, 10.31, "low_tests"),
        (record(TEN[:2], times=0.5), 0.8, 12.2, "few_tests"),
        (record(TEN[:9], times=1.2), 0.8, 12.2, "few_tests"),
        (record(TEN, times=1.2), 0.95, 14.49, "tests"),
        ([], 0.8, 12.2, "few_tests"),
    ],
)
def test_the_check_values(results, share, safe_mpa, ground):
    assert (proof(results).share, proof(results).ground) == (pytest.approx(share, abs=5e-5), ground)
    assert in_force(results).safe_cube_mpa(18) == pytest.approx(safe_mpa, abs=5e-3)


def test_the_mean_and_the_scatter_of_the_ten():
    assert mean_and_scatter([one.ratio for one in record(TEN)]) == pytest.approx((0.00227, 0.04419), abs=5e-6)


def test_no_scatter_counts_as_less_than_four_percent():
    assert bound(10, 0, 0) == pytest.approx(0.8884, abs=5e-5)  # e to the −2.959 × 0.04


def test_three_low_tests_widen_the_margin_and_two_do_not():
    assert [bound(count, -0.1, 0) for count in (2, 3, 9)] == [0.8, 0.8 * exp(-0.1), 0.8 * exp(-0.1)]
    assert proof(record([(24, 10.5)] * 3))[:2] == (pytest.approx(0.4), "low_tests")


def test_tests_count_from_the_curves_first_point_to_three_days_at_twenty_degrees():
    assert counting_range(MIX) == (12, pytest.approx(72))
    in_degree_hours = Mix(id="m", **CURVE | {"maturity": {"function": "nurse_saul", "datum_celsius": 0}})
    assert counting_range(in_degree_hours) == (12, 1440)


@pytest.mark.parametrize("ratio", [nan, inf, 0])
@pytest.mark.parametrize("count", [2, 10])
def test_a_ratio_that_is_no_figure_proves_nothing(ratio, count):
    results = [*record(TEN[:count], days_ago=1), Result(CAST, 18, ratio)]
    assert (proof(results).share, in_force(results).margin) == (0, 0.99)


def test_a_test_in_doubt_does_not_carry_the_narrow_margin_to_its_own_maturity():
    mix = in_force([*record(TEN * 3, days_ago=1), Result(CAST, 60, 0.92, in_doubt=True)])
    assert in_force(record(TEN * 3)).margin < mix.margin < 0.2
    assert (mix.tested.lowest, mix.tested.highest) == (16, 22)
    assert mix.safe_mpa(60) == pytest.approx(0.8 * MIX.curve_mpa(60))


def test_a_test_in_doubt_that_takes_nothing_away_is_not_counted():
    believed = record(TEN[:1])
    assert proof([*record(TEN[1:2], days_ago=1, in_doubt=True), *believed]).counted == believed


def test_the_margin_counts_to_a_billionth():
    assert with_margin(MIX, proof([])._replace(share=0.6999999986), 0.05).margin == 0.300000001


def test_no_narrow_margin_rests_on_tests_in_doubt_alone():
    mix = in_force([*record(TEN * 3, days_ago=30), *record(TEN * 3, times=0.99, in_doubt=True)])
    assert (mix.margin, mix.tested) == (0.2, None)


def test_every_ground_names_the_tests_that_count():
    ten, fallen = record(TEN), record([*TEN * 3, (18, 12.8)])
    assert proof(ten, flagged=True).counted == ten
    assert proof(fallen).counted == fallen[1:]
    assert proof([*record(TEN, times=0.5, days_ago=400), *ten])[1:] == ("earlier_tests", ten)


def test_a_flag_or_a_low_test_is_the_ground_only_where_it_takes_something_away():
    assert proof([], flagged=True).ground == "few_tests"
    assert proof(record([(24, 21), (24, 15)])).ground == "few_tests"
    assert proof(record([(24, 21)] * 3)).ground == "few_tests"


def test_a_test_just_at_the_share_before_it_did_not_fall_short():
    before = record(TEN * 3, days_ago=1)
    share = proof(before).share
    grounds = [proof([*before, Result(CAST, 18, ratio)]).ground for ratio in (share, share - 1e-6)]
    assert grounds == ["tests", "recent_low_test"]


def test_a_flag_and_the_mixs_own_margin_each_set_a_limit():
    assert proof(record(TEN), flagged=True)[:2] == (0.8, "flagged")
    assert proof(record(TEN, times=0.85), flagged=True).share == pytest.approx(0.7475, abs=5e-5)
    assert (in_force(record(TEN), 0.15).margin, in_force(record(TEN), 0.2).tested) == (0.15, None)


def test_a_low_test_is_left_behind_after_five_more():
    assert proof(record([*TEN * 3, (18, 12.8), *TEN[:4]])).share == 0.8
    assert proof(record([*TEN * 3, (18, 12.8), *TEN[:5]])).share > 0.85


def test_good_tests_age_out_and_bad_ones_do_not():
    assert [proof(record(TEN, days_ago=days)).share > 0.8 for days in (81, 82)] == [True, False]
    old = proof(record(TEN, times=0.85, days_ago=400))
    assert old[:2] == (pytest.approx(0.7475, abs=5e-5), "earlier_tests")


@pytest.mark.parametrize("more", [{"in_doubt": True}, {"of_this_curve": False}, {"days_ago": -400}])
def test_tests_in_doubt_of_another_curve_or_from_the_future_only_widen_the_margin(more):
    assert proof(record(TEN, **more)).share == 0.8
    assert proof(record(TEN, times=0.85, **more)).share == pytest.approx(0.7475, abs=5e-5)


def test_good_tests_from_the_future_do_not_leave_a_low_one_behind():
    results = [*record([*TEN * 3, (18, 12.8)]), *record(TEN[:5], days_ago=-30)]
    assert proof(results)[:2] == (0.8, "recent_low_test")


def test_the_two_lowest_sets_of_the_plants_day_count():
    results = [Result(CAST + timedelta(minutes=20 * n), 18, 1 - n / 100) for n in range(4)]  # From 14:40 UTC.
    now = results[-1].tested_at
    assert prove(results, now, UTC).counted == results[2:]
    assert prove(results, now, ZoneInfo("Asia/Tokyo")).counted == [results[0], *results[2:]]


def test_a_narrow_margin_holds_only_at_the_maturities_tested_and_never_for_a_b0():
    mix = in_force(record(TEN))
    shares = [mix.safe_mpa(m) / MIX.curve_mpa(m) for m in (15.9, 16, 22, 72)]
    assert shares == pytest.approx([0.8, 0.8794, 0.8794, 0.8], abs=5e-5)
    assert mix.safe_mpa(23.9) == mix.safe_mpa(22)
    assert mix.safe_mpa(18, needs_b0=True) == pytest.approx(15.25 * 0.778)


records = st.lists(st.tuples(st.floats(12, 72), st.floats(0.95, 1.1)), min_size=8, max_size=35).map(
    lambda tests: record([(m, ratio * MIX.curve_mpa(m)) for m, ratio in tests])
)


@given(records, st.lists(st.floats(0, 100), min_size=20, max_size=20), st.booleans())
def test_safe_strength_never_falls_as_maturity_rises(results, maturities, needs_b0):
    mix = in_force(results)
    edges = [one.maturity + step for one in results for step in (-1e-6, 0, 1e-6)]
    strengths = [mix.safe_cube_mpa(m, needs_b0=needs_b0) for m in sorted(maturities + edges)]
    assert strengths == sorted(strengths)


@given(records, st.floats(5, 33))
def test_the_maturity_for_a_strength_is_the_least_that_gives_it(results, mpa):
    mix = in_force(results)
    if (maturity := mix.maturity_for(mpa)) is None:
        assert mix.safe_cube_mpa(1000) < mpa
    else:
        assert mix.safe_cube_mpa(maturity - 1e-3) < mpa <= mix.safe_cube_mpa(maturity + 1e-5) + 1e-6


@pytest.mark.parametrize("mix", [MIX, in_force(record(TEN)), in_force(record(TEN, times=0.01))])
def test_stored_evidence_gives_the_margin_back(mix):
    stored = CuringEvidence(pour="1", calibration=mix).model_dump_json()
    assert CuringEvidence.model_validate_json(stored).calibration.safe_mpa(30) == mix.safe_mpa(30)


def test_a_few_rough_tests_give_a_warning_before_the_rule_sees_their_scatter():
    rough = record([(24, 21 * ratio) for ratio in (1.2, 1, 1 / 1.2)])
    assert early_warning(proof(rough)) == pytest.approx(1 - 1.2**-2.959)
    assert [early_warning(proof(results)) for results in (rough[:2], record(TEN[:9]))] == [None, None]


def test_advice_says_how_many_more_tests_would_gain_how_many_hours():
    found = prospect(MIX, proof(record([(16, 40 / 3), (20, 103 / 6), (22, 229 / 12)])), 0.05, 15)
    # 15 / 0.8 less 15 / 0.8884, on a curve that gains 11.5 MPa in 12 h.
    assert (found.more_tests, found.needs_lower_limit) == (7, False)
    assert found.hours_earlier == pytest.approx(1.947, abs=0.01)
    held_back = prospect(MIX, proof(record(TEN)), 0.2, 15)
    assert (held_back.more_tests, held_back.needs_lower_limit) == (0, True)
    assert prospect(MIX, proof(record(TEN * 3)), 0.05, 15) is None
    assert prospect(MIX, proof(record(TEN), flagged=True), 0.05, 15) is None
    assert [first_point_sets_release(in_force([]), mpa) for mpa in (7.5, 7.7)] == [True, False]


@pytest.mark.parametrize(("scatter", "most_given_away"), [(0.03, 0.12), (0.12, 0.35)])
def test_about_one_simulated_test_in_a_hundred_is_below_the_safe_strength(scatter, most_given_away):
    shares = [one.safe_share for plant in simulated(scatter, 100) for one in list(run(plant))[10:]]
    assert fmean(share > 1 for share in shares) < 0.015
    assert 1 - median(shares) < most_given_away
