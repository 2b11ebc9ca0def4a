import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from domain.bolts.catalogue import bolts
from domain.bolts.request import BoltRequest
from domain.bolts.selection import design_bolts

ROOMY = {"code": "csa", "concrete": "C30/37", "edge_mm": 5000, "thickness_mm": 6000}
COLUMN = {
    "weight_kn": 273,
    "moment_knm": 142,
    "shear_kn": 14.3,
    "column_mm": 600,
    "bolt_edge_mm": 60,
    "plate_mm": 50,
    "joint_mm": 60,
}


def design(**changes):
    return design_bolts(BoltRequest.model_validate(ROOMY | changes))


def check(result, name):
    return next(one for one in result.checks if one.name == name)


def test_the_manuals_column_stands_on_four_hpm_39():
    result = design(erection=COLUMN, family="HPM")
    stress = check(result, "Stress during erection")
    assert result.bolt.article == "HPM 39 L"
    assert stress.inputs["N_kn"] == pytest.approx(216.2, abs=0.05)
    assert stress.inputs["a_mm"] == pytest.approx(102.6, abs=0.05)
    assert stress.demand == pytest.approx(264.1, abs=0.1)
    assert stress.capacity == pytest.approx(327, abs=0.5)


def test_the_section_modulus_comes_from_the_diameter_not_the_area():
    stress = check(design(erection=COLUMN, article="HPM 39 L", code="aci"), "Stress during erection")
    assert stress.inputs["S_mm3"] / 25.4**3 == pytest.approx(0.263, abs=0.001)
    assert stress.capacity * 145.038 == pytest.approx(51851, abs=1)


def test_a_joint_past_100_mm_has_no_design():
    assert design(erection=COLUMN | {"joint_mm": 100}).status == "designed"
    assert "joint thickness needs 101" in design(erection=COLUMN | {"joint_mm": 101}).reasons[0]


def test_a_thicker_joint_leaves_less_of_the_bolt_in_the_concrete():
    assert design(erection=COLUMN, article="PPM 39 L").bolt.embedment_mm == 880 - 180
    assert design(erection=COLUMN | {"joint_mm": 90}, article="PPM 39 L").bolt.embedment_mm == 880 - 210


@pytest.mark.parametrize("bolt", bolts().values(), ids=bolts())
def test_each_rating_agrees_with_the_bolts_steel(bolt):
    steel_kn = bolt.stress_area_mm2 * bolt.ultimate_mpa / 1000
    assert bolt.tension_kn("csa") == pytest.approx(0.85 * 0.70 * steel_kn, rel=0.01)
    assert bolt.shear_kn("csa") == pytest.approx(0.85 * 0.65 * 0.6 * steel_kn, rel=0.015)
    assert bolt.tension_kn("aci") == pytest.approx(0.65 * steel_kn, rel=0.02)
    assert bolt.shear_kn("aci") == pytest.approx(0.6 * 0.6 * 0.8 * steel_kn, rel=0.02)


def test_hpm_24_p_weighs_4_9_kg():
    assert bolts()["HPM 24 P"].weight_kg == 4.9


@pytest.mark.parametrize(
    ("changes", "article"),
    [
        ({"tension_kn": 80}, "HPM 20 L"),
        ({"tension_kn": 80.1}, "HPM 24 L"),
        ({"compression_kn": 80.1}, "HPM 24 L"),
        ({"tension_kn": 85.8, "code": "aci"}, "HPM 20 L"),
        ({"shear_kn": 45}, "HPM 20 L"),
        ({"shear_kn": 45, "code": "aci"}, "HPM 24 L"),
        ({"tension_kn": 80, "shear_kn": 9}, "HPM 20 L"),
        ({"tension_kn": 56, "shear_kn": 22.4}, "HPM 20 L"),
        ({"tension_kn": 56, "shear_kn": 22.6}, "HPM 24 L"),
        ({"tension_kn": 66.3, "concrete": "C25/30"}, "HPM 20 L"),
        ({"tension_kn": 66.5, "concrete": "C25/30"}, "HPM 24 L"),
        ({"tension_kn": 80, "length": "long"}, "HPM 20 P"),
        ({"tension_kn": 80, "family": "PPM"}, "PPM 22 L"),
    ],
)
def test_the_lightest_bolt_that_passes_is_chosen(changes, article):
    assert design(**changes).bolt.article == article


def test_concrete_under_25_mpa_cylinder_has_no_design():
    result = design(tension_kn=10, concrete="C20/25")
    assert (result.status, result.bolt) == ("no_fit", None)
    assert result.reasons[-1] == "HPM 16 L passes in C30/37."


@pytest.mark.parametrize(
    ("changes", "passes"),
    [
        ({"edge_mm": 352.5, "thickness_mm": 528.75}, True),
        ({"edge_mm": 352}, False),
        ({"thickness_mm": 528}, False),
        ({"edge_mm": 62, "cone_reinforced": True}, True),
        ({"edge_mm": 61, "cone_reinforced": True}, False),
        ({"edge_mm": 500, "cone_reinforced": True, "article": "PPM 22 L"}, False),
        ({"edge_mm": 60, "thickness_mm": 885, "article": "HPM 20 P"}, True),
        ({"thickness_mm": 884, "article": "HPM 20 P"}, False),
    ],
)
def test_a_bolt_needs_room_for_its_embedment(changes, passes):
    assert (design(**{"tension_kn": 10, "article": "HPM 20 L"} | changes).status == "designed") is passes


@pytest.mark.parametrize(
    ("changes", "capacity_kn"),
    [({"edge_mm": 100}, 45 / 4), ({"edge_mm": 400}, 45), ({"edge_mm": 100, "edge_reinforced": True}, 45)],
)
def test_an_unreinforced_edge_lowers_shear_and_never_raises_it(changes, capacity_kn):
    result = design(shear_kn=5, article="HPM 20 P", **changes)
    assert check(result, "Shear").capacity == pytest.approx(capacity_kn)
    assert any("breakout" in warning for warning in result.warnings)


def test_no_fit_names_a_change_that_works():
    asked = {"shear_kn": 40, "edge_mm": 100, "thickness_mm": 600}
    assert "HPM 20 L passes with the edge and the cone both reinforced" in design(**asked).reasons[-1]
    assert design(**asked, edge_reinforced=True, cone_reinforced=True).bolt.article == "HPM 20 L"


@given(
    tension_kn=st.floats(1, 1200),
    shear_kn=st.floats(0, 600),
    edge_mm=st.floats(50, 2000),
    more=st.floats(1, 2),
    code=st.sampled_from(["aci", "csa"]),
)
def test_more_load_never_gives_a_lighter_bolt(tension_kn, shear_kn, edge_mm, more, code):
    light = design(tension_kn=tension_kn, shear_kn=shear_kn, edge_mm=edge_mm, code=code)
    heavy = design(tension_kn=tension_kn * more, shear_kn=shear_kn * more, edge_mm=edge_mm, code=code)
    assert all(one.demand <= one.capacity for one in light.checks)
    assert heavy.bolt is None or heavy.bolt.weight_kg >= light.bolt.weight_kg


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "needs a load"),
        ({"tension_kn": -5}, "must be 0 to 20000 kN"),
        ({"tension_kn": 5, "edge_mm": 0.3}, "check the unit"),
        ({"tension_kn": 5, "article": "HPM 21 L"}, "must be one of HPM 16 L"),
        ({"tension_kn": 5, "article": "hpm20/l", "family": "PPM"}, "already says"),
        ({"erection": COLUMN, "count": 5}, "even"),
        ({"erection": COLUMN | {"bolt_edge_mm": 300}}, "no distance"),
        ({"erection": COLUMN | {"weight_kn": 0}}, "weight_kn"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(changes, words):
    with pytest.raises(ValidationError, match=words):
        design(**changes)


@pytest.mark.parametrize(("edge_mm", "status"), [(49, "no_fit"), (50, "designed")])
def test_a_long_bolt_lies_inside_the_concrete_with_cover(edge_mm, status):
    assert design(article="PPM 60 P", tension_kn=500, edge_mm=edge_mm).status == status
