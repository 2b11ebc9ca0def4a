import pytest

from domain.curing.contradiction import contradiction
from domain.curing.mix import Mix
from tests.domain.curing.test_margin import in_force, record
from tests.support.lab import CURVE, TEN


def flat(mpa, **changes):
    return Mix(id="m", **CURVE | {"points": [{"maturity": m, "mpa": mpa} for m in (12, 72)]} | changes)


@pytest.mark.parametrize(
    ("times", "results", "flags"),
    [
        (1, [12.19, 16], True),
        (1, [12.2, 14.6], False),
        (1, [12.2, 14.7], None),
        (0.85, [11.39, 16], True),
        (0.85, [11.41, 11.41], None),
    ],
)
def test_the_lowest_specimen_flags_the_mix_and_the_mean_only_contradicts(times, results, flags):
    found = contradiction(results, "cube", in_force(record(TEN, times=times)), 18)
    assert (found and found.flags_mix) is flags


def test_a_contradiction_gives_the_strength_found_and_the_one_that_it_fell_below():
    assert contradiction([19, 30], "cube", flat(25), 18) == (19, 20, True)
    assert contradiction([21, 24], "cube", flat(25), 18) == (22.5, 23.75, False)


def test_specimens_just_at_the_limit_contradict_nothing():
    assert contradiction([20, 27.5], "cube", flat(25), 18) is None
    # In floats, 24 × 0.8 is a little over 19.2.
    assert contradiction([19.2, 19.2], "cube", flat(24, margin=0.2), 18) is None


def test_the_limits_count_to_a_billionth_of_a_megapascal():
    assert contradiction([20, 27.5], "cube", flat(25 + 4e-10), 18) is None
    assert contradiction([20, 28], "cube", flat(25 + 2e-9), 18).flags_mix
    assert not contradiction([21, 26.5], "cube", flat(25 + 2e-9), 18).flags_mix


def test_cylinders_are_compared_as_cubes_on_both_sides():
    assert contradiction([12, 30], "cylinder", flat(25), 18) == (15, 20, True)
    assert contradiction([24, 40], "cube", flat(25, basis="cylinder"), 18) == (24, 25, True)
