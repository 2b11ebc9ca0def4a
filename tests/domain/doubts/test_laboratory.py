from math import nan

import pytest

from benchmarks.lab_doubts import doubted_results
from domain.curing.calibration import Verification
from domain.curing.mix import Mix
from domain.curing.reading import HOUR_MS
from domain.curing.specimen_maturity import specimen_maturity
from domain.curing.tally import Rules
from domain.doubts import laboratory as rules
from tests.shared_files import shared_file
from tests.support.curing import CAST
from tests.support.lab import CURVE

DEGREE_HOURS = {"function": "nurse_saul", "datum_celsius": 0}


def mix(*points, **changes):
    points = [{"maturity": maturity, "mpa": mpa} for maturity, mpa in points] or CURVE["points"]
    return Mix(id="m", **CURVE | {"points": points} | changes)


@pytest.mark.parametrize(("maturity", "mpa"), [(3, 4.75), (12, 9.5), (24, 21), (72, 34), (288, 68)])
def test_a_result_is_doubted_only_over_one_and_a_half_times_the_curve(maturity, mpa):
    assert rules.above_curve(1.5 * mpa, mix(), maturity) is None
    found = rules.above_curve(1.5 * mpa + 0.01, mix(), maturity)
    assert found == f"the curve of m gives about {mpa:.1f} MPa at most by then"


def test_between_results_the_expected_strength_follows_the_logarithm():
    assert rules.curve_cube_mpa(mix((10, 10), (40, 30)), 20) == 20


def test_the_expected_strength_counts_to_a_billionth_of_a_megapascal():
    assert rules.curve_cube_mpa(mix((10, 10), (40, 30.0000000014)), 40) == 30.000000001


def test_a_curve_of_cylinders_is_compared_as_cubes():
    assert rules.curve_cube_mpa(mix((10, 20), (20, 30), basis="cylinder"), 20) == 37


@pytest.mark.parametrize(("age_h", "most_mpa"), [(0.3, 0), (1, 0), (1.5, 2.5), (9, 40)])
def test_concrete_gains_five_mpa_an_hour_at_most_from_its_second_hour(age_h, most_mpa):
    assert rules.too_early(most_mpa, age_h) is None
    assert rules.too_early(most_mpa + 0.01, age_h) == f"the concrete was only {age_h:.1f} h old"


@pytest.mark.parametrize(("age_h", "most_mpa", "times"), [(47.9, 67.5, "1.5"), (48, 90, "2")])
def test_young_concrete_may_lie_less_far_above_its_class(age_h, most_mpa, times):
    assert rules.above_class(most_mpa, age_h, "C35/45") is None
    found = rules.above_class(most_mpa + 0.01, age_h, "C35/45")
    assert found == f"that is over {times} times the strength of C35/45, after 48 h"


def test_a_result_or_an_age_that_is_no_number_is_doubted():
    assert rules.above_curve(nan, mix(), 24)
    assert rules.too_early(nan, 24)
    assert rules.too_early(10, nan)
    assert rules.above_class(nan, 24, "C35/45")
    assert rules.above_class(68, nan, "C35/45")


def test_specimens_are_uneven_if_one_has_under_half_of_another():
    assert rules.uneven([12.5, 25]) is None
    assert rules.uneven([20, 25, 12.4]) == "its specimens differ by more than half, from 12.4 to 25 MPa"


def test_a_curve_that_gives_fifteen_mpa_in_eight_hours_is_doubted():
    assert rules.too_rapid(mix((8, 14.9), (9, 30))) is None
    assert rules.too_rapid(mix((8.1, 20), (9, 30))) is None
    assert rules.too_rapid(mix((8, 15), (9, 30))) == (
        "it gives 15.0 MPa after 8 h at 20 °C. Were days typed as hours, or hours as °C·h?"
    )
    assert rules.too_rapid(mix((7, 30), (28, 40)))
    assert rules.too_rapid(mix((12, 9.5), (24, 21), maturity=DEGREE_HOURS))
    assert rules.too_rapid(mix((161, 20), (480, 30), maturity=DEGREE_HOURS)) is None
    assert rules.too_rapid(mix((8, 12), (9, 30), basis="cylinder"))


def test_a_first_curve_in_kilonewtons_is_doubted():
    assert rules.too_steep(mix((12, 55), (18, 85))) is None
    assert rules.too_steep(mix((2, 14.9), (18, 30))) is None
    assert rules.too_steep(mix((2, 15), (18, 30)))
    assert rules.too_steep(mix(maturity={"function": "nurse_saul", "datum_celsius": 20})) is None
    in_kn = mix((240, 55.1), (360, 85), maturity=DEGREE_HOURS)
    assert rules.too_steep(in_kn) == "it gives 55.1 MPa after 12 h at 20 °C. Are the results in MPa?"
    assert rules.too_steep(in_kn) in rules.calibration_doubt(in_kn, None).message


def test_a_point_far_above_a_later_one_is_doubted():
    assert rules.falls_back(mix((12, 30), (24, 20))) is None
    assert rules.falls_back(mix((10, 5), (12, 30.1), (24, 20))) == (
        "it has 30.1 MPa, and later only 20. Is a decimal mark missing?"
    )


def test_a_curve_far_above_the_mixs_earlier_one_is_doubted_whatever_the_function():
    assert rules.above_earlier_curve(mix((240, 9), (480, 31.5), maturity=DEGREE_HOURS), mix()) is None
    assert rules.above_earlier_curve(mix((240, 9), (480, 31.6), maturity=DEGREE_HOURS), mix()) == (
        "it gives 31.6 MPa after 24 h at 20 °C, where the mix's earlier curve gives 21.0. "
        "Is it the right mix, and the right unit?"
    )
    earlier = mix((240, 9.5), (480, 21), maturity=DEGREE_HOURS)
    assert rules.above_earlier_curve(mix((12, 9), (24, 31.5)), earlier) is None
    assert rules.above_earlier_curve(mix((12, 9), (24, 27), basis="cylinder"), earlier)
    never = {"function": "nurse_saul", "datum_celsius": 20}
    assert rules.above_earlier_curve(mix(maturity=never), mix()) is None


def test_a_curve_is_doubted_for_any_of_its_three_findings():
    assert rules.calibration_doubt(mix(), None) is rules.calibration_doubt(mix(), mix()) is None
    rapid, falling, strong = mix((7, 30), (28, 40)), mix((12, 95), (24, 21)), mix((12, 20), (24, 40))
    for curve, earlier, finding in [
        (rapid, None, rules.too_rapid(rapid)),
        (falling, None, rules.falls_back(falling)),
        (strong, mix(), rules.above_earlier_curve(strong, mix())),
    ]:
        assert rules.calibration_doubt(curve, earlier) == (
            "calibration",
            f"The curve of m is hard to believe: {finding}",
            "Sensors release nothing by this curve. Tests still count.",
            "Are the ages and strengths those of the laboratory's report?",
        )


def test_a_verification_is_doubted_by_its_mean_and_by_its_specimens():
    def findings(*results, **changes):
        test = Verification(tested_at=CAST, maturity=24, results_mpa=results)
        return len(rules.verification_findings(test, mix(**changes)))

    assert [findings(30, 33), findings(30, 33.1), findings(2, 21), findings(21, 200)] == [0, 1, 1, 2]
    assert [findings(31, 31, basis="cylinder"), findings(33, 33, basis="cylinder")] == [0, 1]


def test_a_doubt_says_what_is_withheld_and_what_to_ask():
    assert rules.specimens_doubt("test", "Test 1", ["one", "two"]) == (
        "test",
        "Test 1 is hard to believe: one; two.",
        "It releases nothing and lowers no margin. A low result still counts.",
        "Does the press's own record show these results, for this concrete and this time?",
    )
    assert rules.void_doubt("test_void", "Test 1") == (
        "test_void",
        "Test 1 was bad news, and has been voided.",
        "Any hold, flag or wider margin that it caused stays.",
        "Was the entry really wrong, and not the concrete?",
    )


def test_specimens_have_a_maturity_only_if_their_readings_leave_no_gap():
    def maturity(*hours):
        samples = [(round(hour * HOUR_MS), 20.0) for hour in hours]
        return specimen_maturity(samples, 0, 4 * HOUR_MS, Rules.of(mix(maturity=DEGREE_HOURS)))

    assert maturity(1, 2, 3) == maturity(-1, 0, 1, 2, 3, 4, 5) == 80
    assert [maturity(), maturity(1.1, 2, 3), maturity(1, 2.1, 3), maturity(1, 2, 2.9)] == [None] * 4


def test_real_results_raise_at_most_one_doubt_in_a_hundred():
    for name, (doubted, results) in doubted_results(shared_file("samples/curing/mix-a.json").parent).items():
        assert doubted <= results / 100, name
