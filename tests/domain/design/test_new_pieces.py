"""One anchor, sloping tops, pockets, recesses, pitching, and national and light classes."""

from math import radians, tan

import pytest
from pydantic import ValidationError

from domain.design.designer import design_line, recheck
from domain.design.geometry import cast_shape
from tests.domain.design.cases import case
from tests.domain.design.pieces import check, designed, line, opening, says

POCKETS = [opening(x, 2680, 160, 120) for x in (720, 3120)]
WALL = {"size": (4000, 2800, 200), "tilting_table": True}


def test_a_narrow_wall_hangs_by_one_vertical_sling_over_its_centre():
    design = design_line(case("narrow-wall"))
    yard = design.stages["yard"]
    assert (design.anchor.positions_mm, yard.device_count, yard.sling_angle_deg) == (((215, 2800),), 1, 0)
    assert yard.load_kn == pytest.approx(1.2 * 0.43 * 2.8 * 0.09 * 25, abs=0.01)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (line("beam", (2000, 400, 400), anchor_count=1), "steady hang"),
        (line("wall", (3000, 2800, 200), anchor_count=1, tilting_table=True), "steady hang"),
        (
            case("narrow-wall", pinned_anchor={"article": "SRA12x195", "positions_mm": [(240, 2800)]}),
            "symmetry",
        ),
    ],
)
def test_one_anchor_must_hang_the_piece_steady_and_plumb(given, words):
    design = design_line(given)
    assert (design.status, says(design.reasons, words)) == ("no_fit", True)


def test_a_gables_anchors_sit_on_level_seats_with_their_end_distance_below_the_slope():
    given = case("G1-gable-apex")
    design = design_line(given)
    end_mm = check(design, "Distance to an end").demand
    (x, y), mirrored = design.anchor.positions_mm
    assert (mirrored, design.rigging) == ((7000 - x, y), "slings")
    assert y == int(1200 + (x - end_mm) * 2000 / 3500)
    assert [seat.depth_mm for seat in cast_shape(given, design)[1]] == pytest.approx(
        [end_mm * 4 / 7] * 2, abs=1
    )


def test_an_anchor_on_the_slope_itself_or_far_below_it_is_refused():
    for y in (2000, 1400):
        pin = {"article": "SRA36x690", "positions_mm": [(1400, y), (5600, y)]}
        assert design_line(case("G1-gable-apex", pinned_anchor=pin)).status == "no_fit"


def test_a_top_that_is_out_of_level_by_a_millimetre_needs_no_seat():
    given = case("almost-level-top")
    design = design_line(given)
    assert (design.rigging, cast_shape(given, design)[1]) == ("slings", [])


@pytest.mark.parametrize("rigging", [None, "slings"])
def test_at_different_heights_the_steeper_sling_lifts_more(rigging):
    design = design_line(case("G2-monopitch-5deg", rigging=rigging))
    (left, low), (right, high) = design.anchor.positions_mm
    centre = design.centre_of_gravity_mm[0]
    wide = tan(radians(30))
    steep = (centre - left) / ((right - centre) / wide + high - low)
    assert check(design, "Hanging", "yard").inputs["lever"] == pytest.approx(
        2 * wide / (wide + steep), abs=0.002
    )
    assert design.rigging == (rigging or "equalised")


def test_an_anchor_in_a_pocket_counts_only_the_concrete_below_it():
    pin = {"article": "SRA36x690", "positions_mm": [(800, 2680), (3200, 2680)]}
    design = designed("wall", openings=POCKETS, pinned_anchor=pin, **WALL)
    assert (check(design, "Depth").capacity, check(design, "Distance to an end").capacity) == (2680, 800)
    assert not says(design.warnings, "would bear on the concrete")
    wide = designed(
        "wall",
        openings=POCKETS,
        pinned_anchor=pin | {"article": "SRA42x840"},
        sling_angle_deg=45,
        **WALL | {"size": (4000, 2800, 240)},
    )
    assert says(wide.warnings, "would bear on the concrete")
    beside = pin | {"positions_mm": [(900, 2800), (3100, 2800)]}
    assert design_line(line("wall", openings=POCKETS, pinned_anchor=beside, **WALL)).status == "no_fit"


def test_anchors_keep_clear_of_a_recess_and_never_sit_in_one():
    plain = designed("wall", **WALL)
    design = designed("wall", recesses=[opening(700, 2600, 300, 200)], **WALL)
    end_mm = check(design, "Distance to an end").demand
    assert design.weight_kn == plain.weight_kn
    assert all(y == 2800 and abs(x - 850) >= 150 + end_mm for x, y in design.anchor.positions_mm)
    assert design_line(line("wall", recesses=[opening(0, 2580, 4000, 220)], **WALL)).status == "no_fit"


def test_a_rebate_along_the_top_is_named_as_the_cause_and_pockets_through_it_mend_it():
    rebate = [opening(0, 2580, 5400, 220)]
    reasons = design_line(line("wall", (5400, 2800, 200), recesses=rebate, tilting_table=True)).reasons
    assert "A recess takes up the top edge" in reasons[0]
    assert says(reasons, "Remedy: keep the recesses away from the anchors. Then")
    pockets = [opening(x, 2580, 160, 220) for x in (1000, 4240)]
    design = designed("wall", (5400, 2800, 200), recesses=rebate, openings=pockets, tilting_table=True)
    assert design.anchor.positions_mm == ((1080, 2580), (4320, 2580))
    thin = line("wall", (5400, 2800, 50), recesses=[opening(0, 2580, 300, 220)])
    assert not says(design_line(thin).reasons, "A recess takes up")


def test_a_narrow_wall_that_cannot_be_tilted_up_says_what_one_anchor_lacks():
    keys = {"openings": [opening(165, 2600, 735, 200)], "concrete": "C20/25"}
    reasons = design_line(line("wall", (900, 2800, 90), **keys)).reasons
    assert says(reasons, "1 anchor on a single sling: ")
    assert says(reasons, "Remedy: cast on a tilting table")


def test_a_column_pitched_by_its_face_takes_0_707_g_and_then_all_of_it_sideways():
    design = designed("column", (5000, 300, 300), turned_on_site=True, systems=["jenka"])
    swung_kn, turn = 1.4 * 11.25, design.stages["turn"]
    assert (design.anchor.pitched_by, design.anchor.turning_positions_mm) == ("face", ((3535, 150),))
    assert check(design, "Pitching, at the start", "turn").demand == pytest.approx(0.707 * swung_kn, abs=0.01)
    assert turn.device_need.lateral_kn == pytest.approx(swung_kn)
    assert check(design, "Handling stress", "turn").inputs["M (kNm)"] == pytest.approx(
        0.0429 * swung_kn * 5, abs=0.005
    )
    assert (turn.device_count, turn.sling_angle_deg, turn.rigging) == (1, 0, "slings")
    assert all(abs(x - 3535) >= check(design, "Spacing").demand for x, _ in design.anchor.positions_mm)


def test_a_column_pitched_by_its_head_takes_half_sideways_and_then_all_of_it():
    design = designed("column", (2500, 600, 400), turned_on_site=True, systems=["jenka"])
    swung_kn, need = 1.4 * 15, design.stages["turn"].device_need
    assert (design.anchor.pitched_by, design.anchor.turning_positions_mm) == ("head", ((2500, 300),))
    assert (need.lateral_kn, need.axial_kn) == pytest.approx((swung_kn / 2, swung_kn))
    assert check(design, "Handling stress", "turn").inputs["M (kNm)"] == pytest.approx(
        0.125 * swung_kn * 2.5, abs=0.001
    )


def test_no_loop_pitches_a_column_and_a_column_cast_flat_cannot_be_pitched():
    given = line("column", (3000, 400, 900), turned_on_site=True, systems=["fi-round-bar"])
    assert says(design_line(given).reasons, "no rating for the sideways pull of pitching")
    assert recheck(given, designed("column", (3000, 400, 900)).anchor).status == "no_fit"


@pytest.mark.parametrize(("name", "cube_mpa"), [("C28/35", 35), ("C32/40", 40), ("c 53/65", 65)])
def test_a_national_class_counts_at_its_own_cube_strength(name, cube_mpa):
    assert check(designed(concrete=name), "Required strength", "site").capacity == cube_mpa


def test_a_class_never_counts_above_its_own_cylinder_strength():
    design = designed(concrete="C30/40", min_cube_mpa=40)
    assert design.stages["yard"].tensile_strength_mpa == pytest.approx(0.14 * 30 ** (2 / 3), abs=0.001)


@pytest.mark.parametrize("name", ["C37/30", "C30/30", "C30/45", "LC25/35", "C120/140", "C0/0", "C30"])
def test_a_pair_that_is_not_credible_is_refused(name):
    with pytest.raises(ValidationError, match="class"):
        line(concrete=name)


def test_a_light_class_needs_its_density_and_a_system_rated_for_it():
    assert says(design_line(line(concrete="LC25/28")).reasons, "Give the density")
    light = {"concrete": "LC25/28", "density_kn_m3": 21}
    assert says(design_line(line("beam", **light)).reasons, "not rated in light concrete")
    assert designed("beam", systems=["tr-94"], **light).weight_kn == pytest.approx(6 * 0.4 * 1.4 * 21)
