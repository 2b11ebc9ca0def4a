"""The examples and type tables of Betoniteollisuus 2014, chapter 3."""

import pytest

from domain.anchors.finnish_loops import leg_factor, sling_factor
from domain.anchors.systems import fi_round_bar, fi_strand
from domain.design.designer import design_line, recheck
from tests.domain.design.pieces import check, designed, line, says

S235, STAINLESS = fi_round_bar.STEELS["S235"], fi_round_bar.STEELS["1.4301"]
ROUND_BAR, STRAND = {"systems": ["fi-round-bar"]}, {"systems": ["fi-strand"]}


def tonnes_on_two(design):
    return 2 * design.stages["yard"].capacity_kn / 2.05 / 10


@pytest.mark.parametrize(("diameter_mm", "kn"), [(20, 82.9), (16, 53.1)])
def test_example_1_lifting_force(diameter_mm, kn):
    leg_kn = fi_round_bar.leg_strength_kn(diameter_mm=diameter_mm, steel=S235)
    assert leg_kn * leg_factor((31, 72), 45) == pytest.approx(kn, abs=0.05)


def test_example_1_takes_a_20_mm_bar_840_deep():
    legs = {"leg_angles_deg": (31, 72)}
    design = designed("beam", (6000, 400, 1000), sling_angle_deg=45, min_cube_mpa=30, loops=legs, **ROUND_BAR)
    assert (design.anchor.diameter_mm, design.anchor.embedment_mm) == (20, 840)
    assert design.stages["yard"].load_kn == 61.5


def test_leaning_legs_are_checked_for_a_steeper_sling_too():
    legs = {"leg_angles_deg": (31, 72)}
    design = designed("beam", (6000, 400, 1000), sling_angle_deg=45, min_cube_mpa=30, loops=legs, **ROUND_BAR)
    assert design.stages["yard"].capacity_kn == pytest.approx(56.55 * (0.951 + 0.717 * 0.515), abs=0.1)


@pytest.mark.parametrize(("sling_deg", "factor"), [(30, 2), (37.5, 1.75), (45, 1.5), (60, 1)])
def test_the_far_leg_lets_go_as_the_pull_leaves_the_axis(sling_deg, factor):
    assert leg_factor((90, 90), sling_deg) == pytest.approx(factor)


@pytest.mark.parametrize(("sling_deg", "factor"), [(0, 2), (30, 1.732), (45, 1.061), (60, 0.5)])
def test_the_sling_never_pulls_more_than_the_legs_hold_together(sling_deg, factor):
    assert sling_factor((90, 90), sling_deg) == pytest.approx(factor, abs=0.001)


def test_example_1_needs_25_mm_in_an_upright_loop_bent_to_60_degrees():
    legs = {"leg_angles_deg": (60, 120)}
    design = designed(
        "beam", (6000, 400, 1000), sling_angle_deg=45, concrete="C40/50", loops=legs, **ROUND_BAR
    )
    assert (design.stages["yard"].load_kn, design.anchor.diameter_mm) == (61.5, 25)


def test_a_loop_cast_upright_is_not_lifted_past_30_degrees():
    upright, leaning = (designed("beam", sling_angle_deg=angle, **ROUND_BAR) for angle in (30, 45))
    assert "leaning" not in upright.reinforcement[0].description
    assert "leaning 15° towards the hook" in leaning.reinforcement[0].description
    assert says(recheck(line("beam", sling_angle_deg=45), upright.anchor).reasons, "not cast in with it")


def test_example_2_strand():
    loops = {"leg_angles_deg": (60, 90), "pin_mm": 33, "sleeved": True, "bond": "good"}
    pin = {"article": "ST1x12.5"}
    design = designed(
        "beam", (8000, 400, 1250), concrete="C40/50", min_cube_mpa=37, loops=loops, pinned_anchor=pin
    )
    yard = design.stages["yard"]
    assert (yard.load_kn, design.anchor.embedment_mm, yard.device_need.min_pin_mm) == (102.5, 1100, 33)
    # The guide rounds k1 from 0.698 to 0.70.
    leg_kn = yard.capacity_kn / check(design, "Hanging", "yard").inputs["f"]
    assert leg_kn == pytest.approx(80.0, rel=0.004)
    assert leg_kn * leg_factor((60, 90), 30) == pytest.approx(149.3, rel=0.004)
    # That would put 172 kN in a sling held by two legs of 80.
    assert yard.capacity_kn == pytest.approx(2 * 80.0 * 0.866, rel=0.004)


@pytest.mark.parametrize(("article", "k", "tonnes"), [("RB12-S235", 0.625, 2.5), ("RB10-1.4301", 0.556, 2.2)])
def test_example_3_thin_shell(article, k, tonnes):
    pin = {"article": article}
    design = designed("wall", (4000, 2500, 80), tilting_table=True, sling_angle_deg=0, pinned_anchor=pin)
    assert check(design, "Hanging", "yard").inputs["k"] == pytest.approx(k, abs=0.001)
    assert tonnes_on_two(design) == pytest.approx(tonnes, abs=0.05)


def test_example_4_turning_needs_25_mm_where_the_guide_takes_20():
    wall = {"tilting_table": True, "turned_on_site": True, "sling_angle_deg": 45, "min_cube_mpa": 25}
    design = designed("wall", (4000, 2200, 150), **wall, **ROUND_BAR)
    assert (design.anchor.diameter_mm, design.stages["turn"].load_kn) == (25, 67.65)
    thinner = design_line(line("wall", (4000, 2200, 150), pinned_anchor={"article": "RB20-S235"}, **wall))
    turning = check(thinner, "Turning", "turn")
    assert (turning.passed, turning.inputs["k"], turning.capacity) == (
        False,
        0.859,
        pytest.approx(67.06, abs=0.01),
    )


@pytest.mark.parametrize(
    ("strands", "at_30", "at_45"), [(1, 14.4, 10.7), (2, 20.8, 15.5), (3, 29.4, 22.0), (4, 34.6, 25.9)]
)
def test_type_table_nl1_within_a_tenth_of_a_tonne(strands, at_30, at_45, monkeypatch):
    monkeypatch.setattr(fi_strand, "BUNDLE_PIN_MM", 50)  # NL1 is worked with the k1 of a 50 mm pin.
    for angle, tonnes in ((30, at_30), (45, at_45)):
        pin = {"article": f"ST{strands}x12.5"}
        design = designed(
            "beam", (9000, 200, 1600), pinned_anchor=pin, sling_angle_deg=angle, loops={"sleeved": True}
        )
        assert tonnes_on_two(design) == pytest.approx(tonnes, abs=0.1)


@pytest.mark.parametrize(("diameter", "tonnes"), [(10, 1.9), (12, 2.8), (16, 4.9), (20, 7.6)])
def test_type_table_nl2_in_a_200_mm_wall(diameter, tonnes):
    design = designed(
        "wall", (2500, 1400, 200), tilting_table=True, pinned_anchor={"article": f"RB{diameter}-S235"}
    )
    assert tonnes_on_two(design) == pytest.approx(tonnes, abs=0.06)


def test_the_thin_shell_formula_governs_where_nl2_is_more_generous():
    design = designed("wall", (2500, 1400, 200), tilting_table=True, pinned_anchor={"article": "RB25-S235"})
    assert tonnes_on_two(design) == pytest.approx(11.9 * 77.5 / 80, abs=0.06)


def test_the_strand_formula_governs_where_table_8_rounds_down():
    formula_mm = 0.19 * 12.5 * (1770 / 1.8) / (1.7 * 0.14 * 12 ** (2 / 3)) + 50
    pin = {"article": "ST1x12.5"}
    design = designed(
        "wall", (6000, 2000, 200), tilting_table=True, loops={"bond": "good"}, pinned_anchor=pin
    )
    assert 1900 < formula_mm <= design.anchor.embedment_mm < formula_mm + 1


def test_strand_has_poor_bond_unless_the_order_says_good():
    design = designed("wall", (6000, 3000, 200), tilting_table=True, pinned_anchor={"article": "ST1x12.5"})
    assert design.anchor.embedment_mm == 2750


def test_good_bond_is_refused_in_a_piece_that_cracks():
    keys = {"concrete": "C40/50", "sling_angle_deg": 0, "loops": {"bond": "good"}}
    pin = {"article": "ST1x12.5", "embedment_mm": 900}
    at_the_ends = pin | {"positions_mm": [(600, 100), (15400, 100)]}
    assert design_line(line("beam", (16000, 200, 950), pinned_anchor=at_the_ends, **keys)).status == "no_fit"
    assert (
        designed("beam", (16000, 200, 950), pinned_anchor=pin | {"embedment_mm": 930}, **keys).anchor.count
        == 2
    )


def test_a_bundle_needs_a_65_mm_pin():
    pin = {"article": "ST2x12.5"}
    assert designed("beam", (6000, 300, 1600), pinned_anchor=pin).stages["site"].device_need.min_pin_mm == 65
    thin_pin = design_line(line("beam", (6000, 300, 1600), pinned_anchor=pin, loops={"pin_mm": 50}))
    assert says(thin_pin.reasons, "pin for a bundle")


def test_a_shallow_beam_needs_stronger_concrete_than_a_deep_one():
    pin = {"article": "RB16-S235"}
    strengths = [
        designed("beam", (4000, 400, depth), concrete="C40/50", pinned_anchor=pin).stages["demould"]
        for depth in (1150, 850, 660)
    ]
    assert [stage.required_cube_mpa for stage in strengths] == [15, 25, 37]
    assert "Anchorage length" in strengths[-1].governed_by


@pytest.mark.parametrize(("concrete", "cube_mpa"), [("C30/37", 26), ("C40/50", 35), ("C70/85", 45)])
def test_site_needs_70_percent_of_the_class_on_either_basis(concrete, cube_mpa):
    assert designed("beam", concrete=concrete, **ROUND_BAR).stages["site"].required_cube_mpa == cube_mpa


def test_the_hook_is_matched_by_its_working_load():
    site = designed("beam", (6000, 400, 1000), **ROUND_BAR).stages["site"]
    assert (site.device_need.coupling, site.devices) == ("loop", ("HOOK", "SHACKLE"))
    assert site.device_need.axial_kn == pytest.approx(34.65, abs=0.01)


def test_past_45_degrees_the_leg_angles_must_be_given():
    design = design_line(line("beam", sling_angle_deg=55, **ROUND_BAR))
    assert design.status == "needs_input"
    assert says(design.reasons, "loops.leg_angles_deg")


def test_loops_do_not_tilt_and_strand_does_not_turn():
    assert says(design_line(line("wall", **ROUND_BAR)).reasons, "may not tilt")
    assert says(
        design_line(line("wall", tilting_table=True, turned_on_site=True, **STRAND)).reasons, "may not turn"
    )
