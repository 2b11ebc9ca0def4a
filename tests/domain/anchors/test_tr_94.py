import pytest

from domain.anchors.systems.tr_94 import Setting, breakout_depth_mm, pull_out_length_mm
from domain.design.designer import design_line
from domain.design.policy import DesignPolicy
from tests.domain.design.pieces import designed, line, says

TR = {"systems": ["tr-94"]}
PLAIN = Setting(bar_mm=12, hook_factor=1, thin=False, narrow=False, fine_grained_b=False, cascade=False)
FAR_MM = 5000


@pytest.mark.parametrize(("diameter", "weight_kn"), [(12, 10.73), (20, 29.81)])
def test_the_weight_that_one_loop_carries_at_45_degrees(diameter, weight_kn):
    pin = {"article": f"A240-{diameter}"}
    demould = designed("beam", (2000, 400, 1000), sling_angle_deg=45, pinned_anchor=pin).stages["demould"]
    assert 10 * demould.capacity_kn / demould.load_kn == pytest.approx(weight_kn, abs=0.02)


@pytest.mark.parametrize(("b0_mpa", "depth", "length"), [(3.5, 35.3, 47.6), (15, 14.7, 25.5)])
def test_depth_and_length_in_diameters_before_minima(b0_mpa, depth, length):
    assert breakout_depth_mm(bar_mm=1, b0_mpa=b0_mpa, edge_factor=1, hook_factor=1) == pytest.approx(
        depth, abs=0.05
    )
    assert pull_out_length_mm(bar_mm=1, b0_mpa=b0_mpa, hook_factor=1) == pytest.approx(length, abs=0.05)


@pytest.mark.parametrize(
    ("change", "b0_mpa", "depth_mm", "length_mm"),
    [
        ({}, 15, 180, 306),
        ({}, 25, 180, 240),
        ({"thin": True}, 15, 176.7 + 60, 366),
        ({"narrow": True}, 25, 240, 300),
        ({"fine_grained_b": True}, 15, 180, 366),
        ({"cascade": True}, 25, 180, 300),
        ({"hook_factor": 1.2}, 3.5, 423.6 / 1.2**0.5, 571.2 / 1.2),
        ({"bar_mm": 25}, 15, 1.2 * 375, 637.5),
    ],
)
def test_additions_and_minima(change, b0_mpa, depth_mm, length_mm):
    setting = PLAIN._replace(**change)
    assert (setting.depth_mm(b0_mpa, FAR_MM), setting.length_mm(b0_mpa)) == pytest.approx(
        (depth_mm, length_mm), abs=0.1
    )


def test_the_depth_near_an_edge_solves_its_own_equation():
    depth_mm = PLAIN.depth_mm(15, edge_mm=60)
    edge_factor = 0.55 + 0.45 * (60 / depth_mm - 0.1) / 0.9
    assert depth_mm == pytest.approx(0.85 * 12 * (225 / 0.75 / edge_factor) ** 0.5, abs=0.05)


def test_the_depth_of_the_piece_sets_the_required_b0():
    keys = {
        "concrete": "B25",
        "pinned_anchor": {"article": "A240-12"},
        "policy": DesignPolicy(floor_cube_mpa=3.5),
    }
    deep, shallow = (designed("beam", (2400, 400, depth), **keys).stages["demould"] for depth in (800, 280))
    assert (deep.required_cube_mpa, deep.needs_b0) == (3.5, True)
    assert shallow.required_cube_mpa > 8
    assert shallow.governed_by.startswith("the check")


def test_light_concrete_gains_nothing_from_hooks_behind_bars_and_takes_only_these_loops():
    light = {"concrete": "B15", "concrete_kind": "light", "density_kn_m3": 14}
    plain, hooked = (
        designed("beam", loops={"hooks_behind_bars": behind}, **light, **TR) for behind in (False, True)
    )
    assert plain.anchor.embedment_mm == hooked.anchor.embedment_mm
    assert says(map(str, plain.reinforcement), "Cross bar")
    assert says(design_line(line("beam", **light)).reasons, "not rated in light concrete")


def test_the_proof_load_is_stated():
    design = designed("beam", (2000, 400, 1000), pinned_anchor={"article": "A240-12"})
    assert says(design.warnings, "45.8 kN with a vertical sling, or 31.8 kN at 45°")


def test_terrain_is_not_covered():
    assert says(design_line(line("beam", equipment="flat_terrain", **TR)).reasons, "no dynamic factor")
    assert designed("beam", **TR).stages["site"].equipment_allowed == ("overhead", "tower", "mobile")


@pytest.mark.parametrize(
    ("kind", "warned"), [("normal", False), ("fine_a", False), ("fine_b", True), ("light", True)]
)
def test_the_design_says_where_it_uses_the_strengths_of_heavy_concrete_for_another(kind, warned):
    design = designed("beam", concrete_kind=kind, density_kn_m3=18 if kind == "light" else 24, **TR)
    assert says(design.warnings, "those of heavy concrete") == warned
