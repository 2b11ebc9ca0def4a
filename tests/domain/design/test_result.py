import pytest

from tests.domain.design.pieces import designed

DESIGN = designed("beam", systems=["fi-strand"], loops={"pin_mm": 60})


def with_demoulding(need=None, **changes):
    stage = DESIGN.stages["demould"]
    changes["device_need"] = stage.device_need.model_copy(update=need)
    return DESIGN.model_copy(update={"stages": DESIGN.stages | {"demould": stage.model_copy(update=changes)}})


@pytest.mark.parametrize(
    "harder",
    [
        {"required_cube_mpa": 99},
        {"needs_b0": True},
        {"hook_kn": 999},
        {"need": {"axial_kn": 999}},
        {"need": {"lateral_kn": 1}},
        {"need": {"min_pin_mm": 61}},
    ],
)
def test_a_design_that_asks_for_less_in_any_respect_does_not_stand_in_for_another(harder):
    assert with_demoulding(**harder).demands_as_much_as(DESIGN)
    assert not DESIGN.demands_as_much_as(with_demoulding(**harder))


def test_a_design_does_not_stand_in_for_one_with_another_coupling():
    assert not DESIGN.demands_as_much_as(with_demoulding({"coupling": "jenka-18"}))
