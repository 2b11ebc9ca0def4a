import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from domain.curing.mix import Mix
from tests.support.curing import PLAIN_MIX
from tests.support.scenes import MIX


def mix(*points, **changes):
    return Mix(id="m", **MIX | {"points": [{"maturity": m, "mpa": mpa} for m, mpa in points]} | changes)


@pytest.mark.parametrize(("maturity", "mpa"), [(99.9, 0), (100, 4), (250, 10), (1000, 40), (9000, 40)])
def test_safe_strength_is_four_fifths_of_the_curve_with_nothing_below_and_flat_above(maturity, mpa):
    assert PLAIN_MIX.safe_cube_mpa(maturity) == pytest.approx(mpa)


def test_a_later_lower_result_lowers_the_earlier_ones():
    assert mix((40, 25), (10, 10), (20, 30), (30, 28)).curve == [(10, 10), (20, 25), (30, 25), (40, 25)]


def test_the_margin_is_taken_before_a_cylinder_is_converted_to_a_cube():
    assert mix((10, 37.5), (20, 60), basis="cylinder").safe_cube_mpa(10) == pytest.approx(37)  # C30/37


def test_b0_widens_a_narrow_margin_and_leaves_a_wide_one():
    assert mix((10, 10), (20, 20), margin=0.1).safe_cube_mpa(10, needs_b0=True) == pytest.approx(7.78)
    assert mix((10, 10), (20, 20), margin=0.3).safe_cube_mpa(10, needs_b0=True) == pytest.approx(7)


@given(st.floats(1, 40), st.sampled_from(["cube", "cylinder"]), st.booleans())
def test_the_maturity_for_a_strength_is_the_least_that_has_it(mpa, basis, needs_b0):
    calibration = mix((10, 8), (30, 22), (60, 22), (200, 55), basis=basis)
    maturity = calibration.maturity_for(mpa, needs_b0=needs_b0)
    assert calibration.safe_cube_mpa(maturity + 1e-6, needs_b0=needs_b0) >= mpa - 1e-9
    assert calibration.safe_cube_mpa(maturity - 1e-3, needs_b0=needs_b0) < mpa


def test_no_maturity_gives_more_than_the_last_result():
    assert PLAIN_MIX.maturity_for(40) == 1000
    assert PLAIN_MIX.maturity_for(40.01) is None


@pytest.mark.parametrize(
    ("points", "changes"),
    [
        ([(10, 10)], {}),
        ([(10, 10), (10, 12)], {}),
        ([(0, 1), (10, 12)], {}),
        ([(5, 10), (10, 4000)], {}),
        ([(5, 10), (10, float("nan"))], {}),
        ([(5, 10), (10, 12)], {"margin": 0.049}),
        ([(5, 10), (10, 12)], {"maturity": {"function": "arrhenius"}}),
        ([(5, 10), (10, 12)], {"maturity": {"function": "arrhenius", "q_kelvin": 38300}}),
        ([(5, 10), (10, 12)], {"maturity": {"function": "en1992", "datum_celsius": 0}}),
    ],
)
def test_a_calibration_that_makes_no_sense_is_refused(points, changes):
    with pytest.raises(ValidationError):
        mix(*points, **changes)
