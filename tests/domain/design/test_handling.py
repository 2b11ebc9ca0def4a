"""Slings, tables, bending and stability, on pieces that are easily designed wrongly."""

from math import atan, degrees, hypot, radians, tan

import pytest

from domain.design.designer import design_line, recheck
from domain.design.policy import DesignPolicy
from domain.elements import bending
from domain.elements.body import Body
from domain.elements.slings import VERTICAL, slings
from domain.system_ids import SYSTEM_IDS
from tests.domain.design.cases import case
from tests.domain.design.pieces import check, designed, line, says

CHANNEL = ((414, 60), (1586, 60), (414, 1940), (1586, 1940))


def pinned(article, *positions):
    return {"pinned_anchor": {"article": article, "positions_mm": positions or None}}


def test_four_slings_pull_a_channels_walls_sideways_by_26_degrees():
    found = slings(CHANNEL, (1000, 1000), upright=False, angle_deg=30, equalised=False)
    assert found.sideways_deg == pytest.approx(degrees(atan(tan(radians(30)) * 940 / 1108)), abs=0.01)
    assert round(found.sideways_deg) == 26
    assert 24 * 1.3 / 2 * found.across == pytest.approx(7.6, abs=0.05)
    assert found.lengths_mm == pytest.approx([2 * hypot(586, 940)] * 4)


@pytest.mark.parametrize("mark", ["channel-terwa", "channel-jenka"])
def test_a_channel_gets_lateral_bars_and_is_held_against_the_lateral_rating(mark):
    design = design_line(case(mark))
    sideways = check(design, "Sideways pull", "site")
    assert (sideways.demand, sideways.capacity) == (pytest.approx(24 * 1.4 / 3**0.5 / 2, abs=0.001), 10)
    assert says(map(str, design.reinforcement), "Lateral pull bar")
    assert design.stages["site"].devices == ("JL20",)


@pytest.mark.parametrize("system", ["terwa-sa-b", "fi-round-bar", "tr-94"])
def test_without_a_lateral_rating_a_channel_takes_a_cross_spreader(system):
    design = design_line(case("channel-terwa", systems=[system]))
    assert (design.rigging, design.anchor.cross_spreader) == ("equalised", True)
    assert {needs.sling_angle_deg for needs in design.stages.values()} == {0}
    refused = design_line(case("channel-terwa", systems=[system], rigging="slings"))
    assert refused.status == "no_fit"


def test_a_channel_cast_without_lateral_bars_needs_more_than_its_old_design_asked():
    steep = design_line(case("channel-jenka", sling_angle_deg=15, **pinned("TF24x200", *CHANNEL)))
    assert check(steep, "Sideways angle", "yard").demand == pytest.approx(12.8, abs=0.05)
    again = recheck(case("channel-jenka"), steep.anchor)
    assert (again.anchor.cross_spreader, steep.demands_as_much_as(again)) == (True, False)


def test_a_slender_beam_gets_no_design_and_is_told_to_move_its_loops_in():
    design = design_line(case("slender-beam"))
    assert design.status == "no_fit"
    assert not check(design, "Stability against rolling over", "yard").passed
    assert says(
        design.reasons,
        "move the anchors. Then ST4x12.5 (fi-strand) passes, with 2 anchors on plain slings, at x = 6210",
    )


def test_stability_can_set_the_required_strength():
    design = designed(
        "beam", (24_000, 240, 1000), concrete="C50/60", systems=["jenka"], anchor_count=2, sling_angle_deg=0
    )
    site = design.stages["site"]
    assert (site.governed_by, site.required_cube_mpa > 15) == ("the check 'Stability against cracking'", True)
    # At 0.207 L the sagging just governs: 1.4·w·(L²/8 − L·a/2) over W.
    inputs = check(design, "Stability against cracking", "site").inputs
    assert inputs["σ"] == pytest.approx(1.4 * 6 * 24_000 * (3000 - 4968 / 2) / (240 * 1000**2 / 6), abs=0.005)


def test_a_stocky_beam_has_no_stability_check():
    assert not says([one.name for one in design_line(case("B2-beam-9t")).checks], "Stability")


def test_beams_and_columns_keep_to_the_beam_table():
    assert says(design_line(case("shallow-beam")).reasons, "needs 820 mm and has 440")
    assert says(design_line(case("slab-anchor-in-column")).reasons, "rated only for slabs")
    assert design_line(case("slab-anchor-in-column", width_mm=840, length_mm=3000)).status == "designed"
    assert design_line(case("slab-anchor-in-column", width_mm=839, length_mm=3000)).status == "no_fit"


def test_a_portals_lintel_takes_5_46_mpa_and_its_jambs_far_less():
    piece = Body(case("portal"))
    in_lintel = bending.hanging_stress(piece, piece.face, [(1242, 2800), (4758, 2800)], VERTICAL)
    assert in_lintel.mpa * 1.3 * 22 == pytest.approx(5.46, abs=0.01)
    for mark in ("portal", "portal-cast-flat"):
        design = design_line(case(mark))
        assert [x for x, _ in design.anchor.positions_mm] == [400, 5600]
        assert design.stages["yard"].handling_stress_mpa < 2.29


def test_a_failing_handling_stress_is_a_row_with_the_moment_for_the_bars():
    design = designed(
        "beam", (10_000, 300, 400), sling_angle_deg=0, **pinned("TF24x200", (500, 150), (9500, 150))
    )
    row = check(design, "Handling stress", "yard")
    assert (row.passed, row.advisory, row.inputs["M (kNm)"]) == (
        False,
        True,
        1.2 * 3 * (9**2 / 8 - 0.5**2 / 2),
    )
    assert says(design.warnings, "will crack in the yard")
    assert says(design.warnings, "must carry 36 kNm at x = 5000 mm")
    assert says(design_line(case("B2-beam-9t")).warnings, "may crack in the yard")


def test_the_slings_thrust_adds_2h_over_a():
    stresses = [
        design_line(case("crack-free-beam", sling_angle_deg=angle, **pinned("SA-B 75 kN-260")))
        .stages["yard"]
        .handling_stress_mpa
        for angle in (0, 30)
    ]
    assert stresses[1] - stresses[0] == pytest.approx(0.225, abs=0.001)


def test_a_prestressed_type_warns_until_the_order_or_the_plant_gives_a_strength():
    assert says(design_line(case("double-tee")).warnings, "no transfer strength")
    assert not says(design_line(case("double-tee", min_cube_mpa=35)).warnings, "no transfer strength")
    policy = DesignPolicy(type_floors_cube_mpa={"double_tee": 35}, site_floor_cube_mpa=42)
    design = design_line(case("double-tee"), policy)
    assert not says(design.warnings, "no transfer strength")
    assert [needs.required_cube_mpa for needs in design.stages.values()] == [35, 35, 42]
    assert [
        needs.required_cube_mpa for needs in designed(policy=policy, concrete="C40/50").stages.values()
    ] == [15, 15, 42]


def test_four_anchors_are_listed_where_they_free_the_mould_sooner():
    design = design_line(case("crack-free-column", sling_angle_deg=0))
    assert (design.anchor.count, round(design.stages["demould"].required_cube_mpa)) == (2, 33)
    assert (4, "equalised", 15) in [
        (one.count, one.rigging, one.required_cube_mpa) for one in design.alternatives
    ]


def test_a_bundle_is_rated_no_higher_than_nl1_unless_the_order_gives_its_pin():
    assert design_line(case("strand-above-nl1")).anchor.article == "ST4x12.5"
    own = design_line(case("strand-above-nl1", loops={"pin_mm": 65}))
    assert (own.anchor.article, says(own.warnings, "7.5 % above")) == ("ST3x12.5", True)


@pytest.mark.parametrize(("count", "shares"), [(3, [0.138, 0.5]), (4, [0.104, 0.396])])
def test_equalised_points_lie_where_they_bend_least(count, shares):
    design = designed("beam", (10_000, 400, 600), anchor_count=count, rigging="equalised")
    assert [x / 10_000 for x, _ in design.anchor.positions_mm[:2]] == pytest.approx(shares, abs=0.0006)


def test_even_spacing_gives_45_percent_more_moment():
    piece = Body(line("beam", (10_000, 400, 600)))
    even, best = (
        bending.hanging_stress(
            piece, piece.face, [(x, 200) for x in (a, b, 10_000 - b, 10_000 - a)], VERTICAL
        ).mpa
        for a, b in ((1250, 3750), (1035.5, 3964.5))
    )
    assert even / best == pytest.approx(1.45, abs=0.01)


def test_advice_names_only_what_was_tried():
    everything = DesignPolicy(systems=SYSTEM_IDS)
    l_wall = design_line(case("LW1-retaining-L-3m"), everything)
    assert says(l_wall.reasons, "lies outside the anchor zone")
    for design in (l_wall, design_line(case("F1-filigree-50"), everything)):
        assert (design.status, says(design.reasons, "might do")) == ("no_fit", False)


def test_simpler_rigging_for_later_stages_is_advice_and_changes_no_need():
    design = design_line(case("W2-150-plain-flat"))
    assert says(design.advice, "Plain slings would also do") is False
    small = designed("wall", (3000, 2500, 120), mould="rough_timber", sling_angle_deg=20, systems=["jenka"])
    assert says(small.advice, "Plain slings would also do in the yard")
    assert (small.rigging, small.stages["yard"].device_count) == ("equalised", small.anchor.count)
    upright = line("wall", (3000, 2500, 120), tilting_table=True, sling_angle_deg=20, rigging="slings")
    assert recheck(upright, small.anchor).status == "designed"
