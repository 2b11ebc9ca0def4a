"""Seeded pieces of every type, in every system, with the missing figures supplied."""

import random
from itertools import combinations, product
from math import dist

import pytest
import shapely
from pydantic import ValidationError

from domain.anchors.catalogue import SYSTEMS, built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from domain.design.attempts import cast_searches
from domain.design.designer import design_line, recheck
from domain.design.policy import DesignPolicy
from tests.domain.design.new_cases import NEW_CASES
from tests.domain.design.pieces import line, opening

POLICY = DesignPolicy(floor_cube_mpa=8)
PIECES_PER_SYSTEM = 25
STAND_INS = {"axial_kn": 40.0, "length_mm": 150.0, "edge_mm": 100.0, "spacing_mm": 300.0}


def supplied_rows():
    for anchor in built_in_catalogue().anchors:
        for use, rating in {rating.use: rating for rating in anchor.ratings}.items():
            if SYSTEMS[anchor.system].takes_ratings:
                figures = STAND_INS | {"max_angle_deg": 45.0, "angled_bar": "ø12"}
                figures["thickness_mm"] = (rating.length_mm or 150.0) + 30 if use == "slab" else 100.0
                lacking = {name: value for name, value in figures.items() if getattr(rating, name) is None}
                yield CatalogueRow(article=anchor.article, use=use, **lacking)


CATALOGUE = plant_catalogue(list(supplied_rows()), 1)


def random_line(dice, system):
    pick, mm = dice.choice, lambda low, high: dice.randrange(low, high)
    type = pick(
        SYSTEMS[system].types or ("slab", "wall", "wall", "beam", "column", "double_tee", "sandwich", "other")
    )
    length = mm(1500, 9000)
    width, thickness = {
        "slab": (mm(900, 3000), mm(140, 400)),
        "wall": (mm(1500, 3400), mm(90, 300)),
        "sandwich": (mm(1500, 3400), mm(250, 400)),
        "double_tee": (2400, mm(400, 900)),
        "hollow_core": (1200, 400),
        "pile": (300, 300),
    }.get(type, (mm(250, 700), mm(300, 1700)))
    keys = {
        "systems": [system],
        "concrete": pick(["C25/30", "C40/50", "C50/60", "B40"]),
        "sling_angle_deg": 0 if type == "hollow_core" else pick([0, 10, 20, 30, 30, 40]),
        "tilting_table": dice.random() < 0.8,
        "crack_free": dice.random() < 0.2,
        "turned_on_site": dice.random() < 0.1,
        "russian_check": system == "jenka" and dice.random() < 0.3,
        "anchor_count": pick([None, None, None, 2, 3, 4, 6]),
        "loops": {"bond": pick(["good", "poor"]), "leg_angles_deg": pick([None, None, (60, 90), (60, 120)])},
    }
    if type in ("slab", "wall"):
        keys["openings"] = [
            opening(mm(0, length), mm(0, width), mm(200, 1500), mm(200, 1500)) for _ in range(mm(0, 3))
        ]
        x, y = mm(length // 2, length), mm(width // 2, width)
        corner = pick([[(length, width)], [(length, y), (x, y), (x, width)], [(length, y), (x, width)]])
        keys["outline_mm"] = [(0, 0), (length, 0), *corner, (0, width)]
    if type in ("double_tee", "hollow_core", "sandwich", "other"):
        keys["weight_kn"] = length * width * thickness * 25e-9 * (0.25 if type == "double_tee" else 0.45)
        ribs = {"width_mm": 240, "depth_mm": thickness, "y_mm": [width / 4, width * 3 / 4]}
        keys["anchor_zone"] = {
            "sandwich": {"width_mm": 150, "depth_mm": width},
            "other": {"width_mm": width - 50, "depth_mm": thickness - 50},
        }.get(type, ribs)
    try:
        return line(type, (length, width, thickness), **keys)
    except ValidationError:
        return random_line(dice, system)


@pytest.fixture(scope="module", params=[*SYSTEMS, *NEW_CASES])
def designs(request):
    dice = random.Random(request.param)
    draw = NEW_CASES.get(request.param, lambda dice: random_line(dice, request.param))
    lines = [draw(dice) for _ in range(PIECES_PER_SYSTEM)]
    pairs = [(given, design_line(given, POLICY, CATALOGUE)) for given in lines]
    assert all(design.reasons for _, design in pairs if design.status != "designed")
    passed = [(given, design) for given, design in pairs if design.status == "designed"]
    assert len(passed) >= 3
    return passed


def loads(design):
    return {(one.stage, one.name): one.demand for one in design.checks if "G" in one.inputs}


def test_a_heavier_piece_a_wider_sling_or_a_rougher_mould_never_lowers_a_load(designs):
    compared = 0
    for given, design in designs:
        anchor = design.anchor.model_copy(update={"cast_with": None})
        for change in (
            {"weight_kn": design.weight_kn * 1.05 + 0.01},
            {"sling_angle_deg": given.sling_angle_deg + 4},
            {"mould": "rough_timber"},
        ):
            harder = recheck(
                given.model_copy(update={"rigging": design.rigging, **change}), anchor, POLICY, CATALOGUE
            )
            # A wider sling may call for a cross spreader, whose slings are vertical.
            if (after := loads(harder)) and (harder.anchor or anchor).cross_spreader == anchor.cross_spreader:
                compared += 1
                assert all(
                    after[case] >= kn for case, kn in loads(design).items() if harder.anchor or case in after
                )
    assert compared >= len(designs)


def test_a_design_passes_at_its_required_strength_and_above_and_fails_just_below_where_a_check_governs(
    designs,
):
    for given, design in designs:
        assert all(one.passed and one.utilisation <= 1 for one in design.checks if not one.advisory)
        assert not any(
            one.advisory for one in design.checks if one.name != "Handling stress" or given.crack_free
        )
        anchor = design.anchor
        searches = cast_searches(given, anchor, CATALOGUE.find(anchor.article), POLICY)
        (trial,) = next(passed for search in searches if (passed := search.run()))
        brief = trial.brief
        for name, stage in design.stages.items():
            assert stage.load_kn <= stage.capacity_kn
            assert POLICY.floor_cube_mpa <= stage.required_cube_mpa <= brief.piece.class_cube_mpa
            for more_mpa in (0, 0.1, 3, 9, 20):
                assert all(found.passed for found in trial.findings(name, stage.required_cube_mpa + more_mpa))
            if stage.governed_by.startswith("the check"):
                assert not all(found.passed for found in trial.findings(name, stage.required_cube_mpa - 0.1))


def test_anchors_as_cast_pass_as_they_were_designed(designs):
    for given, design in designs:
        again = recheck(given, design.anchor, POLICY, CATALOGUE)
        assert (again.anchor, again.rigging, again.stages) == (design.anchor, design.rigging, design.stages)


def test_what_the_gate_lets_through_needs_no_more_than_the_design(designs):
    """A steeper sling, and each crane that the design allows."""
    for given, design in designs:
        for share, equipment in product((0, 0.5), design.stages["demould"].equipment_allowed):
            change = {
                "sling_angle_deg": given.sling_angle_deg * share,
                "equipment": equipment,
                "rigging": design.rigging,
            }
            easier = recheck(given.model_copy(update=change), design.anchor, POLICY, CATALOGUE)
            assert easier.status == "designed", easier.reasons
            for name, stage in design.stages.items():
                assert easier.stages[name].required_cube_mpa <= stage.required_cube_mpa
                assert easier.stages[name].device_need.axial_kn <= stage.device_need.axial_kn


def concrete_of(given):
    whole = (
        shapely.Polygon(given.outline_mm)
        if given.outline_mm
        else shapely.box(0, 0, given.length_mm, given.width_mm)
    )
    return whole.difference(
        shapely.union_all([shapely.Polygon(one.ring) for one in (*given.openings, *given.recesses)])
    )


def test_there_is_concrete_wherever_an_anchor_needs_it(designs):
    steps = [step / 6 * 0.999 for step in range(-6, 7)]
    for given, design in designs:
        depth, side, end, spacing = (one.demand for one in design.checks[:4])
        concrete = concrete_of(given)
        for (x, y), along, across in product(design.anchor.positions_mm, steps, steps):
            at_y = y - depth * (across + 1) / 2 if design.anchor.face == "top_edge" else y + side * across
            assert shapely.contains_xy(concrete, x + end * along, at_y)
        assert all(dist(a, b) >= spacing for a, b in combinations(design.anchor.positions_mm, 2))


def test_plain_slings_hang_the_piece_level(designs):
    for _, design in designs:
        xs, ys = zip(*design.anchor.positions_mm, strict=True)
        centre_x, centre_y = design.centre_of_gravity_mm
        assert min(xs) < centre_x < max(xs) if len(xs) > 1 else abs(xs[0] - centre_x) <= 10
        if design.rigging == "slings":
            assert abs(sum(xs) / len(xs) - centre_x) <= 10
            assert (
                centre_y < min(ys) >= max(ys) - 10
                if design.anchor.face == "top_edge"
                else abs(sum(ys) / len(ys) - centre_y) <= 10
            )
