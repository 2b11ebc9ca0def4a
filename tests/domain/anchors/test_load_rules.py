"""The loads of the sources' own examples, with z unrounded."""

import pytest

from domain.anchors.catalogue import SYSTEMS
from domain.anchors.load_rules import Share
from domain.elements.balance import Balance
from domain.elements.body import Body
from tests.domain.design.pieces import line


def loads(system, given, bearing=2):
    piece, rule = Body(given), SYSTEMS[system].rule
    return {stage: rule.pulls(piece, stage, Share(bearing))[0].kn for stage in piece.stages}


def test_terwas_slab():
    given = line(mould="smooth_timber", sling_angle_deg={"demould": 15, "yard": 15})
    assert loads("terwa-sa-b", given) == pytest.approx(
        {"demould": 36.2, "yard": 33.6, "site": 37.5}, abs=0.05
    )


def test_terwas_wall():
    given = line("wall", (7500, 2000, 180), sling_angle_deg={"demould": 0, "yard": 0})
    assert loads("terwa-sa-b", given) == pytest.approx(
        {"demould": 24.4, "yard": 43.9, "site": 50.7}, abs=0.05
    )


def test_terwas_double_tee():
    found = loads("terwa-sa-b", line("double_tee", (8500, 3000, 400), weight_kn=102), bearing=4)
    assert (found["demould"], found["yard"]) == pytest.approx((88.3, 38.3), abs=0.05)


def test_the_thesis_foundation_block():
    assert loads("jenka", line("beam", (2380, 500, 580), weight_kn=16.3))["demould"] == pytest.approx(
        12.12, abs=0.005
    )


def test_an_order_may_give_adhesion_as_a_multiple_of_the_weight():
    given = line("beam", (2380, 500, 580), weight_kn=16.3, adhesion_multiple=0.3, sling_angle_deg=0)
    assert loads("jenka", given)["demould"] == pytest.approx(1.2 * (16.3 + 4.89) / 2)


def test_finnish_loops_take_partial_factors():
    found = loads("fi-round-bar", line("beam", (6000, 400, 1000), equipment={"site": "rough_terrain"}))
    assert found == pytest.approx({"demould": (1.15 * 60 + 1.5 * 2.4) / 2, "yard": 61.5, "site": 5.65 * 30})


def test_the_guides_examples_4_3_1_and_4_3_2():
    assert loads("pfeifer", line("beam", (6000, 400, 1000)))["yard"] == pytest.approx(34.6, abs=0.05)
    assert loads("pfeifer", line("wall", (5000, 1700, 280), weight_kn=60))["demould"] == pytest.approx(
        19.8, abs=0.05
    )


def test_tr_94_raises_the_load_factor_of_very_light_concrete():
    given = line(concrete_kind="light", density_kn_m3=15, sling_angle_deg=0)
    assert loads("tr-94", given, bearing=3)["yard"] == pytest.approx(1.4 * 1.2 * 30 / 3)


@pytest.mark.parametrize(
    ("system", "count", "in_line", "rigging", "bearing"),
    [
        ("jenka", 3, False, "slings", 3),
        ("jenka", 3, True, "slings", 2),
        ("jenka", 4, False, "slings", 2),
        ("jenka", 8, True, "equalised", 8),
        ("tr-94", 4, False, "slings", 3),
        ("tr-94", 4, True, "slings", 2),
        ("fi-hollow-core-loop", 4, False, "equalised", 2),
    ],
)
def test_only_determinate_anchors_bear(system, count, in_line, rigging, bearing):
    assert SYSTEMS[system].rule.bearing(Balance(count, in_line, 1, 0, 0), rigging) == bearing
