import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.strength import Strength, interpolate


@pytest.mark.parametrize(
    ("cylinder", "cube"), [(4, 5), (8, 10), (12, 15), (27.5, 33.5), (30, 37), (57.5, 71), (90, 105)]
)
def test_cylinder_and_cube_convert_along_the_en_206_classes(cylinder, cube):
    assert Strength(cylinder, "cylinder").cube_mpa == pytest.approx(cube)
    assert Strength(cube, "cube").cylinder_mpa == pytest.approx(cylinder)


def test_b0_is_a_cube_strength():
    assert Strength(25, "b0").cube_mpa == 25
    assert Strength(25, "b0").cylinder_mpa == 20


@given(st.floats(0, 100))
def test_conversion_there_and_back_changes_nothing(mpa):
    assert Strength(Strength(mpa, "cylinder").cube_mpa, "cube").cylinder_mpa == pytest.approx(mpa)


def test_a_table_is_flat_beyond_its_ends_and_refuses_nan():
    table = [(1, 10), (2, 30)]
    assert [interpolate(table, x) for x in (0, 1.5, 9)] == [10, 20, 30]
    with pytest.raises(ValueError, match="nan"):
        interpolate(table, math.nan)
