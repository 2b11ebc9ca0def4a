from datetime import timedelta

import pytest

from domain.doubts import other_records as rules


@pytest.mark.parametrize(("age_h", "most_mpa"), [(16, 30), (4, 15), (32, 60)])
def test_a_result_may_be_half_as_high_again_as_the_mixs_best_for_its_age(age_h, most_mpa):
    earlier = [(16, 12), (16, 20), (16, 14), (16, 15), (16, 18)]
    assert rules.above_earlier_tests(most_mpa, age_h, earlier) is None
    assert f"about {most_mpa / 1.5:.1f} MPa" in rules.above_earlier_tests(most_mpa + 0.1, age_h, earlier)


def test_only_five_young_tests_or_more_judge_and_only_young_concrete():
    four = [(16, 10)] * 4
    assert rules.above_earlier_tests(90, 16, [*four, (48, 10), (0, 10)]) is None
    assert rules.above_earlier_tests(90, 48, [*four, (16, 10)]) is None
    assert rules.above_earlier_tests(90, 47, [*four, (47, 10)])
    assert rules.above_earlier_tests(90, 16, [*four, (1, 0.5)])


def test_a_pour_entered_long_after_the_specimens_pour_may_be_younger():
    hour = timedelta(hours=1)
    assert rules.may_be_younger("B", "A", hour, hour) is None
    assert rules.may_be_younger("B", "A", 6 * hour, hour) == (
        "pour B was entered 6 h after pour A, so it may be younger than the specimens. "
        "Is its cast time right?"
    )
