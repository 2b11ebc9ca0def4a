"""Appendix 5 of the thesis, at the full rating and with its own Rb and Rbt. It takes π as 3.14."""

from math import pi

import pytest

from domain.anchors import russian_check as russian
from domain.anchors.catalogue import built_in_catalogue
from domain.anchors.russian_check import EmbeddedBar, Force
from domain.design.designer import design_line
from tests.domain.design.pieces import check, designed, line, says

RB, RBT = 14.2, 1.19

# article, area and anchorage at 45°, area and anchorage straight, cone
SRA = [
    ("SRA12x195", 21.761, 171, 12.644, 174, 17.86),
    ("SRA14x235", 36.433, 218, 20.230, 219, 27.81),
    ("SRA16x275", 56.433, 267, 30.345, 265, 40.16),
    ("SRA18x305", 79.201, 314, 40.460, 308, 53.03),
    ("SRA20x360", 99.002, 336, 50.575, 326, 56.15),
    ("SRA24x400", 128.343, 383, 63.218, 368, 72.27),
    ("SRA30x505", 231.963, 500, 101.149, 463, 112.55),
    ("SRA36x690", 422.416, 657, 159.310, 580, 179.94),
    ("SRA42x840", None, None, 202.299, 652, 228.63),
    ("SRA52x950", None, None, 316.092, 782, 294.76),
]
# article, cone, load on the head at 45°
TF = [
    ("TF12x100", 23.436, 5.020), ("TF12x150", 49.032, 3.536), ("TF14x105", 26.904, 9.428),
    ("TF14x155", 53.994, 6.387), ("TF16x130", 40.923, 13.511), ("TF16x175", 69.592, 10.037),
    ("TF18x150", 54.631, 18.404), ("TF18x225", 113.062, 12.269), ("TF20x185", 79.283, 18.729),
    ("TF20x250", 137.210, 14.142), ("TF24x200", 93.744, 25.014), ("TF24x275", 167.028, 18.192),
    ("TF30x275", 173.799, 36.615), ("TF30x350", 269.783, 28.769), ("TF36x335", 259.238, 58.909),
    ("TF36x450", 444.013, 44.548), ("TF42x385", 340.645, None), ("TF42x500", 548.839, None),
    ("TF52x550", 668.112, None), ("TF52x700", 1045.321, None),
]  # fmt: skip


def at_full_rating(article):
    (rating,) = built_in_catalogue().find(article).ratings
    bar = EmbeddedBar(rating.length_mm, *map(rating.detail, ("socket_mm", "bar_mm", "head_mm", "phi")))
    return bar, Force(rating.axial_kn / 2**0.5, rating.axial_kn / 2**0.5), Force(rating.axial_kn, 0)


@pytest.mark.parametrize(("article", "area_45", "length_45", "area", "length", "cone_kn"), SRA)
def test_sra_within_a_millimetre_and_the_cone_within_2_percent_under_the_coarse_grid(
    article, area_45, length_45, area, length, cone_kn
):
    bar, angled, straight = at_full_rating(article)
    for force, area_mm2, length_mm in ((angled, area_45, length_45), (straight, area, length)):
        if area_mm2:
            assert russian.steel_area_mm2(bar, force, RB) == pytest.approx(area_mm2, rel=1e-4)
            assert russian.anchorage_length_mm(bar, force, RB) == pytest.approx(length_mm, abs=1)
    assert 0.98 * cone_kn < russian.breakout_kn(bar, RBT) < 1.001 * cone_kn


@pytest.mark.parametrize(("article", "cone_kn", "head_kn"), TF)
def test_tf_within_a_tenth_of_a_percent(article, cone_kn, head_kn):
    bar, angled, _ = at_full_rating(article)
    assert russian.breakout_kn(bar, RBT) == pytest.approx(cone_kn, rel=1e-3)
    if head_kn:
        assert russian.crushing_load_kn(bar, angled, RB) == pytest.approx(head_kn, rel=1e-3)


@pytest.mark.parametrize(("rb", "area_mm2"), [(7.1, 206.4), (14.2, 103.2), (22.0, 103.2)])
def test_shear_needs_twice_the_steel_in_concrete_half_as_strong_and_no_less_in_stronger(rb, area_mm2):
    """1.1 · 20 kN / (0.49 · 435 MPa) is 103.2 mm²."""
    bar = at_full_rating("SRA20x360")[0]
    assert russian.steel_area_mm2(bar, Force(0, 20), rb) == pytest.approx(area_mm2, abs=0.05)


def test_the_true_least_cone_of_sra20():
    assert russian.breakout_kn(at_full_rating("SRA20x360")[0], RBT) == pytest.approx(55.8, abs=0.05)


def test_crushing_with_the_areas_the_right_way_round():
    assert russian.crushing_kn(at_full_rating("TF20x250")[0], 13.5 * RBT) == pytest.approx(42.8, abs=0.05)


@pytest.mark.parametrize(("side", "end"), [(40, 300), (60, 90), (95, 95), (200, 200)])
def test_the_cut_cone_matches_a_count_of_squares(side, end):
    cells = sum((x + 0.5) ** 2 + (y + 0.5) ** 2 <= 100**2 for x in range(side) for y in range(end))
    assert russian.cone_area_mm2(100, side, end) == pytest.approx(4 * cells, rel=0.003)


@pytest.mark.parametrize("side", [30, 50, 70, 200])
def test_the_least_cut_cone_matches_a_search_over_its_height(side):
    bar = at_full_rating("SRA30x505")[0]
    steel_n = 435 * pi * 100
    searched = min(
        0.5 * russian.cone_area_mm2(h, side, 325) * 0.75 + steel_n * (449 - h) / 505 for h in range(450)
    )
    assert russian.breakout_kn(bar, 0.75, side, 325) == pytest.approx(searched / 1000, rel=1e-3)


@pytest.mark.parametrize("article", ["SRA12x195", "SRA14x235", "SRA18x305"])
def test_the_short_sra_fail_under_any_load(article):
    given = line(
        "beam", (1000, 300, 400), concrete="B40", russian_check=True, pinned_anchor={"article": article}
    )
    assert says(design_line(given).reasons, "Russian check: anchorage length")


def test_the_check_yields_a_required_b0():
    pin = {"article": "SRA20x360"}
    design = designed("beam", (2380, 500, 580), concrete="B30", russian_check=True, pinned_anchor=pin)
    demould = design.stages["demould"]
    assert demould.needs_b0
    assert 15 < demould.required_cube_mpa < 30
    assert check(design, "Russian check: anchorage", "demould").capacity == 360 - 35


def test_only_anchors_with_a_russian_method_are_chosen():
    design = designed("beam", (2380, 500, 580), russian_check=True)
    assert all(one.article.startswith(("SRA", "TF")) for one in (design.anchor, *design.alternatives))
