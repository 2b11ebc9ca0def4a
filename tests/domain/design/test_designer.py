from pathlib import Path

import pytest

from domain.design.designer import design_line
from domain.design.policy import DesignPolicy
from domain.design.result import Design
from domain.elements.order import Order
from tests.domain.design.pieces import check, designed, line, opening, says

EXAMPLES = Order.model_validate_json(
    (Path(__file__).parents[3] / "examples/worked-examples.json").read_bytes()
)
DESIGNS = {given.mark: design_line(given) for given in EXAMPLES.lines}
RIBS = {"width_mm": 300, "depth_mm": 700, "y_mm": [750, 2250]}


def test_s_1_does_not_fit_and_names_the_remedy():
    design = DESIGNS["S-1"]
    assert (design.status, design.anchor, design.stages, design.needs_attention) == ("no_fit", None, {}, True)
    assert says(design.reasons, "SA-B 40 kN-180, 2 anchors on plain slings: depth of concrete")
    assert says(design.reasons, "SA-B 20 kN-130 (terwa-sa-b) passes, with 4 anchors on equalised rigging")


def test_s_2_takes_four_short_anchors_on_a_spreader():
    design = DESIGNS["S-2"]
    assert (design.anchor.article, design.rigging) == ("SA-B 20 kN-130", "equalised")
    assert design.anchor.positions_mm == ((1035, 414), (3965, 414), (1035, 1586), (3965, 1586))
    assert (design.stages["demould"].load_kn, design.stages["demould"].capacity_kn) == (18.12, 20)


def test_fb_1_takes_rd18_at_15_mpa():
    demould = DESIGNS["FB-1"].stages["demould"]
    assert (demould.load_kn, demould.required_cube_mpa, demould.devices) == (12.12, 15, ("TLL18", "JL18"))
    assert demould.equipment_allowed == ("overhead", "tower")


def test_w_1_is_tilted_on_four_anchors_since_rd36_is_too_thick_for_it():
    design = DESIGNS["W-1"]
    assert (design.anchor.count, design.rigging, design.stages["demould"].devices) == (
        4,
        "equalised",
        ("JL30",),
    )
    assert design.stages["demould"].device_need.lateral_kn == pytest.approx(1.2 * (33.75 + 15) / 4, abs=0.01)


def test_w_2_hangs_about_its_true_centre_from_a_tilting_table():
    design = DESIGNS["W-2"]
    centre_mm = (15.12 * 2700 - 2.1 * 1100 - 1.8 * 3750) / 11.22
    assert sum(x for x, _ in design.anchor.positions_mm) / 2 == pytest.approx(centre_mm, abs=0.5)
    assert (design.weight_kn, design.stages["demould"].tilting_table) == (56.1, True)


def test_a_design_is_read_back_as_it_was_stored():
    assert all(Design.model_validate_json(design.model_dump_json()) == design for design in DESIGNS.values())


def test_anchors_move_off_a_lintel_that_is_too_shallow():
    windows = [opening(800, 900, 700, 1800), opening(3900, 900, 700, 1800)]
    design = designed("wall", tilting_table=True, openings=windows)
    end_mm = check(design, "Distance to an end").demand
    assert all(abs(abs(x - 2700) - 1550) >= 350 + end_mm for x, _ in design.anchor.positions_mm)


def test_a_door_raises_the_share_that_tilting_lifts():
    design = designed("wall", (4000, 3000, 200), openings=[opening(1000, 0, 2000, 2000)], sling_angle_deg=0)
    assert check(design, "Tilting", "demould").inputs["t"] == pytest.approx(
        (12 * 1500 - 4 * 1000) / 8 / 3000, abs=0.001
    )


def test_where_symmetry_is_impossible_a_spreader_shares_by_the_lever_rule():
    slots = [opening(1200, 1600, 1300, 300), opening(4000, 1600, 1300, 300)]
    design = designed(
        "wall", (5400, 2000, 200), tilting_table=True, openings=slots, sling_angle_deg=0, systems=["jenka"]
    )
    (left, _), (right, _) = design.anchor.positions_mm
    a, b = design.centre_of_gravity_mm[0] - left, right - design.centre_of_gravity_mm[0]
    assert (design.rigging, a > 1.5 * b) == ("equalised", True)
    assert design.stages["yard"].load_kn == pytest.approx(1.2 * 50.1 * a / (a + b), abs=0.02)
    assert says(design.warnings, "hook over the centre of gravity")


def test_a_wide_slab_is_never_given_four_anchors_in_one_line():
    assert len({y for _, y in designed(size=(7000, 2000, 200)).anchor.positions_mm}) == 2


def test_a_slab_too_small_for_four_anchors_is_told_to_take_two():
    assert says(design_line(line(size=(800, 400, 100))).reasons, "Remedy: use only two anchors")


def pinned(*positions):
    return {"article": "TF42x385", "positions_mm": positions}


def test_a_stepped_wall_takes_anchors_at_two_levels_on_a_spreader():
    outline = [(0, 0), (5400, 0), (5400, 2000), (2700, 2000), (2700, 2800), (0, 2800)]
    design = designed("wall", tilting_table=True, outline_mm=outline)
    assert ([y for _, y in design.anchor.positions_mm], design.rigging) == ([2800, 2000], "equalised")


def test_a_top_edge_too_steep_for_a_seat_takes_no_anchors():
    spire = [(0, 0), (2000, 0), (2000, 1000), (1000, 2800), (0, 1000)]
    assert says(
        design_line(line("wall", (2000, 2800, 200), outline_mm=spire)).reasons, "too steep for a level seat"
    )


@pytest.mark.parametrize(
    ("positions", "words"),
    [
        (((1000, 2000), (4400, 2000)), "depth of concrete"),
        (((200, 2800), (5200, 2800)), "distance to an end"),
        (((2500, 2800), (2900, 2800)), "spacing"),
        (((700, 2800), (2000, 2800)), "centre of gravity"),
    ],
)
def test_a_pinned_anchor_in_a_wrong_place_is_refused(positions, words):
    design = design_line(
        line("wall", (5400, 2800, 250), tilting_table=True, pinned_anchor=pinned(*positions))
    )
    assert design.status == "no_fit"
    assert says(design.reasons[:1], words)


def test_an_unknown_pinned_article_is_a_question():
    assert design_line(line(pinned_anchor={"article": "SRA99"})).status == "needs_input"


def test_three_anchors_in_a_triangle_each_take_a_third():
    design = designed(anchor_count=3, sling_angle_deg=0, systems=["jenka"])
    assert [sum(axis) / 3 for axis in zip(*design.anchor.positions_mm, strict=True)] == [2500, 1000]
    assert (design.rigging, design.stages["yard"].load_kn) == ("slings", 20)


def test_a_piece_that_is_not_solid_needs_its_weight_and_zone():
    design = design_line(line("double_tee", (8500, 3000, 700)))
    assert (design.status, design.weight_kn) == ("needs_input", None)
    assert [reason.split()[1].strip(":,") for reason in design.reasons] == ["weight_kn", "anchor_zone"]


def test_a_double_tee_is_checked_against_its_ribs_alone():
    design = designed(
        "double_tee", (8500, 3000, 700), weight_kn=102, anchor_zone=RIBS, systems=["terwa-sa-b"]
    )
    assert {y for _, y in design.anchor.positions_mm} == {750, 2250}
    assert check(design, "Distance to the side").capacity == 150
    assert check(design, "Demoulding", "demould").inputs["Fadh"] == 204


def test_two_anchors_cannot_sit_in_the_flange_between_ribs():
    given = line("double_tee", (8500, 3000, 700), weight_kn=102, anchor_zone=RIBS, anchor_count=2)
    assert says(design_line(given).reasons, "no place for 2 anchors")


def test_an_open_question_is_passed_on_with_the_weight_and_remarks():
    design = design_line(
        line("other", (3000, 1200, 1800), weight_kn=15, question="Which way up?", remarks=["Stair"])
    )
    assert (design.status, design.weight_kn, design.reasons[0]) == ("needs_input", 15, "Which way up?")
    assert design.warnings[0] == "Stair"


def test_turning_adds_two_end_anchors_and_checks_twice_the_weight_sideways():
    keys = {"turned_on_site": True, "tilting_table": True, "sling_angle_deg": 0, "systems": ["jenka"]}
    design = designed("wall", (2000, 2000, 200), **keys)
    turn = design.stages["turn"]
    assert design.anchor.turning_positions_mm == ((2000, 414), (2000, 1586))
    assert (turn.device_count, turn.device_need.lateral_kn, turn.devices) == (4, 1.4 * 2 * 20 / 2, ("JL36",))


def test_ribs_offer_no_end_to_turn_by():
    given = line("double_tee", (8500, 3000, 700), weight_kn=102, anchor_zone=RIBS, turned_on_site=True)
    assert says(design_line(given).reasons, "Turning needs anchors in the end")


def test_one_anchor_that_lacks_a_figure_does_not_turn_no_fit_into_a_question():
    assert (
        design_line(
            line(
                "wall",
                (6000, 3000, 50),
                weight_kn=29,
                anchor_count=2,
                tilting_table=True,
                mould="rough_timber",
            )
        ).status
        == "no_fit"
    )


def test_the_highest_floor_governs_and_is_named():
    by_plant = designed(policy=DesignPolicy(floor_cube_mpa=18), min_cube_mpa={"site": 22.04}).stages
    assert (by_plant["demould"].required_cube_mpa, by_plant["demould"].governed_by) == (
        18,
        "the plant's floor",
    )
    assert (by_plant["site"].required_cube_mpa, by_plant["site"].governed_by) == (22.1, "the order's minimum")
    assert designed(policy=DesignPolicy(floor_cube_mpa=5)).stages["demould"].required_cube_mpa == 15


def test_a_strength_above_the_class_is_no_design():
    assert says(design_line(line(min_cube_mpa=40)).reasons, "C30/37 never reaches the order's minimum")
    assert design_line(line(concrete="C8/10")).status == "no_fit"


def test_handling_stress_warns_unless_the_order_asks_for_no_cracks():
    keys = {"size": (7000, 2000, 200), "systems": ["jenka"]}
    loose, strict = designed(**keys), designed(crack_free=True, **keys)
    stress_mpa = 1.4 * 70_000 / 7000 * (2051**2 - 1449**2) / 2 / (2000 * 200**2 / 6)
    stress_mpa += 2 * (1.4 * 70_000 / 2 / 3**0.5) / (2000 * 200)
    assert loose.stages["site"].handling_stress_mpa == pytest.approx(stress_mpa, abs=0.001)
    assert says(loose.warnings, "may crack")
    assert loose.stages["site"].required_cube_mpa == 15
    cylinder_mpa = (stress_mpa / 0.14) ** 1.5
    assert strict.stages["site"].required_cube_mpa == pytest.approx(
        30 + (cylinder_mpa - 25) * 7 / 5 + 0.05, abs=0.05
    )


def test_a_cheaper_anchor_that_needs_stronger_concrete_is_listed():
    design = designed("beam", (6400, 400, 1000), systems=["fi-rebar-loop"])
    assert (design.anchor.article, design.stages["demould"].required_cube_mpa) == ("TL20", 15)
    assert [(other.article, other.required_cube_mpa) for other in design.alternatives] == [("TL16", 25)]


def test_slings_past_45_degrees_are_refused_with_a_remedy():
    reasons = design_line(line(sling_angle_deg=50)).reasons
    assert says(reasons, "allows slings to 45°")
    assert says(reasons, "Remedy: keep the slings within 30°")


def test_bolts_that_do_not_fit_need_attention_and_leave_the_lift_alone():
    bolts = {"code": "aci", "tension_kn": 5000, "concrete": "C30/37", "edge_mm": 900, "thickness_mm": 1500}
    design = designed("beam", bolts=[bolts])
    assert (design.bolts[0].status, design.needs_attention) == ("no_fit", True)


def test_a_wall_that_hangs_by_a_long_lintel_is_not_called_crack_free():
    keys = {"tilting_table": True, "openings": [opening(500, 900, 5000, 1450)]}
    assert says(designed("wall", (6000, 2800, 200), **keys).warnings, "may crack in the yard")
    assert design_line(line("wall", (6000, 2800, 200), crack_free=True, **keys)).status == "no_fit"


@pytest.mark.parametrize(("zone_mm", "rows"), [((1200, 160), 2), ((400, 300), 1)])
def test_a_stair_flight_hangs_from_two_rows_unless_its_zone_is_a_single_rib(zone_mm, rows):
    zone = {"width_mm": zone_mm[0], "depth_mm": zone_mm[1]}
    anchor = designed("other", (3600, 1200, 300), weight_kn=24, anchor_zone=zone).anchor
    assert (anchor.count, len({y for _, y in anchor.positions_mm})) == (2 * rows, rows)
