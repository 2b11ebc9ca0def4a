import pytest

from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from domain.design.designer import design_line
from tests.domain.design.pieces import check, designed, line, says

TERWA, JENKA = {"systems": ["terwa-sa-b"]}, {"systems": ["jenka"]}
SANDWICH = {"weight_kn": 40, "tilting_table": True, "anchor_zone": {"width_mm": 150, "depth_mm": 2800}}
HOLLOW_CORE = {"weight_kn": 20, "anchor_zone": {"width_mm": 300, "depth_mm": 265, "y_mm": [200, 1000]}}
DISTANCES = {"thickness_mm": 140.0, "edge_mm": 150.0, "spacing_mm": 400.0}


def supplied(article, **figures):
    return plant_catalogue([CatalogueRow(article=article, **figures)], 1)


def test_terwa_past_30_degrees_needs_the_bar_and_then_takes_80_percent():
    assert says(design_line(line(sling_angle_deg=31, **TERWA)).reasons, "angled_bar")
    catalogue = supplied("SA-B 30 kN-160", angled_bar="ø12")
    assert designed(sling_angle_deg=45, catalogue=catalogue, **TERWA).stages["site"].capacity_kn == 24


def test_terwa_tilts_at_half_the_load_with_b_to_both_faces():
    design = designed("wall", (3000, 2000, 200), **TERWA)
    assert (design.anchor.article, design.stages["demould"].capacity_kn) == ("SA-B 25 kN-250", 12.5)
    assert design_line(line("wall", (3000, 2000, 190), **TERWA)).status == "no_fit"
    assert says(design_line(line("wall", sling_angle_deg=31, **TERWA)).reasons, "within 30°")


def test_lateral_pull_needs_a_jl_and_its_bar():
    design = designed("wall", **JENKA)
    assert [article[:2] for article in design.stages["demould"].devices] == ["JL"]
    assert says(map(str, design.reinforcement), "Lateral pull bar")


def test_a_slab_anchor_never_serves_in_a_walls_edge():
    assert (
        design_line(line("wall", (1000, 1000, 700), pinned_anchor={"article": "BSA20x100"})).status
        == "no_fit"
    )


def test_a_wall_anchor_never_serves_in_a_flat_piece_whatever_its_type():
    assert (
        design_line(line("beam", (2000, 1200, 200), pinned_anchor={"article": "TF18x150"})).status == "no_fit"
    )


def test_a_bare_sleeve_is_as_deep_as_its_bar():
    pin = {"article": "CSA18x65"}
    design = designed("beam", (2380, 500, 580), pinned_anchor=pin)
    assert check(design, "Depth").demand == 65 + 420 + 20
    assert says(map(str, design.reinforcement), "Anchorage bar")
    assert design_line(line("beam", (2380, 500, 480), pinned_anchor=pin)).status == "no_fit"


@pytest.mark.parametrize(
    ("keys", "status"),
    [({}, "designed"), ({"sling_angle_deg": 31}, "no_fit"), ({"tilting_table": False}, "no_fit")],
)
def test_the_reduced_thickness_holds_to_30_degrees_and_never_sideways(keys, status):
    wall = {"tilting_table": True, "pinned_anchor": {"article": "SRA24x400"}}
    assert design_line(line("wall", (2000, 2000, 100), **(wall | keys))).status == status


@pytest.mark.parametrize(("angle", "bars"), [(12, []), (12.5, ["ø8, L = 200"]), (45, ["ø8, L = 250"])])
def test_jenkas_angled_pull_bar_follows_the_widest_sling(angle, bars):
    design = designed("beam", (2000, 400, 400), sling_angle_deg=angle, pinned_anchor={"article": "TF18x150"})
    assert [bar.description[:11] for bar in design.reinforcement if bar.purpose.startswith("Angled")] == bars


def test_the_thread_reaches_the_device():
    assert designed(thread="M", **JENKA).stages["site"].device_need.thread == "M"
    assert says(design_line(line(thread="M", systems=["peikko-pla"])).reasons, "Rd thread")


@pytest.mark.parametrize(("type", "size"), [("beam", (6000, 400, 1000)), ("wall", (5000, 1700, 280))])
def test_the_guides_examples_need_rd30(type, size):
    design = designed(type, size, weight_kn=60, systems=["pfeifer"])
    assert (design.anchor.article, design.stages["demould"].required_cube_mpa) == ("Pfeifer Rd30", 20)


def test_a_rebar_loop_carries_more_in_stronger_concrete():
    pin = {"article": "TL16"}
    light, heavy = (designed("beam", (length, 400, 1000), pinned_anchor=pin) for length in (5000, 6400))
    assert [design.stages["demould"].required_cube_mpa for design in (light, heavy)] == [15, 25]
    assert says(design_line(line("beam", sling_angle_deg=35, systems=["fi-rebar-loop"])).reasons, "to 30°")


@pytest.mark.parametrize(
    ("system", "given", "figure"),
    [
        ("peikko-kk", line("beam"), "spacing_mm"),
        ("r-group", line(), "edge_mm"),
        ("salon", line("beam"), "thickness_mm"),
        ("deha-hd", line(), "length_mm"),
        ("semtu-la", line(), "axial_kn"),
        ("pintos-pb", line("beam"), "axial_kn"),
        ("peikko-pnlf", line("sandwich", (4000, 2800, 300), **SANDWICH), "length_mm"),
        ("anstar-an", line("sandwich", (4000, 2800, 300), **SANDWICH), "edge_mm"),
        ("fi-pile-loop", line("pile", (8000, 300, 300)), "max_angle_deg"),
        (
            "fi-hollow-core-loop",
            line("hollow_core", (5000, 1200, 265), sling_angle_deg=0, concrete="C40/50", **HOLLOW_CORE),
            "edge_mm",
        ),
    ],
)
def test_a_missing_figure_is_named_and_never_assumed(system, given, figure):
    design = design_line(given.model_copy(update={"systems": (system,)}))
    assert design.status == "needs_input"
    assert says(design.reasons, figure)


def test_kk_is_divided_by_2_7_and_waits_for_70_percent():
    design = designed(
        "beam", (4000, 400, 600), systems=["peikko-kk"], catalogue=supplied("KK7.5x300", spacing_mm=500.0)
    )
    demould = design.stages["demould"]
    assert (demould.capacity_kn, demould.required_cube_mpa) == (pytest.approx(75 / 2.7, abs=0.01), 26)


@pytest.mark.parametrize(("angle", "cube_mpa"), [(20, 20), (21, 25)])
def test_an_needs_stronger_concrete_past_20_degrees(angle, cube_mpa):
    keys = {"systems": ["anstar-an"], "sling_angle_deg": angle, "catalogue": supplied("AN40", **DISTANCES)}
    assert (
        designed("sandwich", (4000, 2800, 300), **SANDWICH, **keys).stages["demould"].required_cube_mpa
        == cube_mpa
    )


def test_hollow_core_loops_lift_straight_at_30_mpa_in_the_plant_and_at_40_on_site():
    keys = {"systems": ["fi-hollow-core-loop"], "concrete": "C40/50", **HOLLOW_CORE}
    catalogue = supplied("O27", **(DISTANCES | {"thickness_mm": 265.0}))
    angles = {"demould": 0, "yard": 0}
    design = designed("hollow_core", (5000, 1200, 265), sling_angle_deg=angles, catalogue=catalogue, **keys)
    assert [stage.required_cube_mpa for stage in design.stages.values()] == [37, 37, 50]
    assert says(design_line(line("hollow_core", (5000, 1200, 265), **keys)).reasons, "only straight lifts")


def test_a_pile_loop_keeps_to_its_listed_length():
    catalogue = supplied("PILE16-S235", length_mm=200.0, max_angle_deg=30.0, **DISTANCES)
    keys = {"pinned_anchor": {"article": "PILE16-S235"}, "sling_angle_deg": 0}
    assert designed("pile", (11000, 300, 300), catalogue=catalogue, **keys).anchor.count == 2
    assert says(
        design_line(line("pile", (11500, 300, 300), **keys), catalogue=catalogue).reasons, "length of pile"
    )


def test_a_hollow_core_loop_is_not_used_in_a_deeper_slab_than_its_own():
    keys = {"systems": ["fi-hollow-core-loop"], "concrete": "C40/50", "sling_angle_deg": 0, **HOLLOW_CORE}
    catalogue = supplied("O20", **(DISTANCES | {"thickness_mm": 200.0}))
    design = design_line(line("hollow_core", (5000, 1200, 265), **keys), catalogue=catalogue)
    assert design.anchor is None
    assert says(design.reasons, "depth of slab at demoulding needs 265 mm and has 200")


@pytest.mark.parametrize("system", ["jenka", "pfeifer"])
def test_a_sideways_pull_warns_where_its_least_thickness_is_unknown(system):
    words = "least thickness for lateral pull"
    assert says(designed("wall", systems=[system]).warnings, words)
    assert not says(designed("wall", systems=[system], tilting_table=True).warnings, words)
