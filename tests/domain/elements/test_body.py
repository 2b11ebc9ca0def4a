import pytest

from domain.concrete import design_tensile_mpa
from domain.elements import bending
from domain.elements.balance import balance
from domain.elements.body import Body
from domain.elements.slings import VERTICAL
from tests.domain.design.pieces import line, opening, says


def hanging(piece, positions):
    return bending.hanging_stress(piece, piece.face, positions, VERTICAL).mpa


def tilting(piece, positions):
    return bending.tilting_stress(piece, piece.face, positions).mpa


def turned(piece, positions):
    return bending.turned_stress(piece, piece.face, positions).mpa


def test_weight_centre_and_adhesion_are_net_of_openings():
    piece = Body(line("wall", (4000, 2000, 200), openings=[opening(0, 0, 1000, 1000)], mould="rough_timber"))
    assert piece.weight_kn == pytest.approx(7 * 0.2 * 25)
    assert piece.centre_mm == pytest.approx(((8 * 2000 - 500) / 7, (8 * 1000 - 500) / 7))
    assert piece.adhesion_kn == pytest.approx(21)


def test_a_triangle_has_its_centre_at_a_third_whichever_way_it_is_drawn():
    corners = [(0, 0), (3000, 0), (0, 1500)]
    for outline in (corners, corners[::-1]):
        piece = Body(line(size=(3000, 1500, 200), outline_mm=outline))
        assert (piece.weight_kn, *piece.centre_mm) == pytest.approx((11.25, 1000, 500))


def test_a_light_stated_weight_draws_a_warning():
    assert says(Body(line(weight_kn=44)).warnings(), "10 % under")
    assert not list(Body(line(weight_kn=46)).warnings())


def test_a_later_stage_keeps_the_minimum_of_an_earlier_one():
    piece = Body(line(min_cube_mpa={"demould": 20, "site": 30}))
    assert [piece.min_cube_mpa(stage) for stage in piece.stages] == [20, 20, 30]


def test_unsymmetrical_anchors_share_by_the_lever_rule():
    shared = balance([(1000, 500), (4000, 500)], (2000, 500), upright=False)
    assert shared.unevenness / 2 == pytest.approx(2 / 3)
    assert (shared.off_spreader_mm, shared.off_slings_mm) == (0, 500)


def test_no_spreader_carries_a_centre_beside_or_beyond_the_anchors():
    assert balance([(1000, 500), (4000, 500)], (2500, 560), upright=False).off_spreader_mm == 60
    assert balance([(1000, 500), (2000, 500)], (2500, 500), upright=False).off_spreader_mm > 500


@pytest.mark.parametrize(
    "positions",
    [
        [(1000, 500), (4000, 1500)],
        [(2500, 100), (2500, 700), (2500, 1300), (2500, 1900)],
        [(1000, 990), (2500, 1020), (4000, 990)],
    ],
)
def test_anchors_on_or_near_any_line_count_as_in_line(positions):
    assert balance(positions, (2500, 1000), upright=False).in_line


def test_a_beam_on_its_ends_bends_by_wl2_over_8():
    piece = Body(line("beam", (6000, 300, 600)))
    stress = hanging(piece, [(0, 150), (6000, 150)])
    assert stress == pytest.approx(1000 * 6000 / 8 / (300 * 600**2 / 6))


def test_a_slab_on_one_line_of_anchors_cantilevers_across():
    piece = Body(line(size=(2000, 2000, 100)))
    stress = hanging(piece, [(414, 1000), (1586, 1000)])
    assert stress == pytest.approx(500 * 500 / (2000 * 100**2 / 6))


def test_a_wall_being_tilted_spans_its_height():
    piece = Body(line("wall", (3000, 3000, 150)))
    stress = tilting(piece, [(621, 3000), (2379, 3000)])
    assert stress == pytest.approx(1000 * 3000 / 8 / (3000 * 150**2 / 6))


def test_fctd_of_c30_37_is_that_of_the_eurocode():
    assert design_tensile_mpa(37) == pytest.approx(2.03 / 1.5, abs=0.005)


@pytest.mark.parametrize(
    ("stress", "type", "modulus_mm3", "share"),
    [
        (hanging, "wall", 200 * 400**2 / 6, 1 / 2),
        (tilting, "wall", 400 * 200**2 / 6, 1 / 4),
        (turned, "wall", 200 * 400**2 / 6, 1),
        (hanging, "slab", 400 * 200**2 / 6, 1 / 2),
    ],
)
def test_a_lintel_spans_its_opening_under_its_anchor(stress, type, modulus_mm3, share):
    """Each anchor is at the middle of a lintel of 400 mm over 2 m, where M = P·L/8."""
    windows = [opening(x, 1800, 2000, 800) for x in (250, 3750)]
    piece = Body(line(type, (6000, 3000, 200), openings=windows))
    lintel_mpa = 1000 * share * 2000 / 8 / modulus_mm3
    y = 3000 if type == "wall" else 2800
    assert stress(piece, [(1250, y), (4750, y)]) > lintel_mpa


def test_the_lintels_stress_is_added_to_that_of_the_whole_wall():
    piece = Body(line("wall", (6000, 3000, 200), openings=[opening(1000, 2590, 4000, 10)]))
    # 1 kN on anchors 3 m apart: -0.1875 kNm over each, shared by strips of 2590 and 400 mm.
    whole_mpa = 187_500 / (200 * (2590**3 + 400**3) / (6 * 2590))
    # Two loads P, each a from an end, give M = P·a·(L − a)/L.
    lintel_mpa = 500 * 500 * 3500 / 4000 / (200 * 400**2 / 6)
    stress_mpa = hanging(piece, [(1500, 3000), (4500, 3000)])
    assert stress_mpa == pytest.approx(whole_mpa + lintel_mpa, rel=0.001)
