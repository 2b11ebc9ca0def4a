"""What the gate asks of the devices on loops and on HD anchors."""

import pytest

from tests.support.documents import load_catalogue
from tests.support.scenes import BEAM, codes

GIRDER = BEAM | {
    "length_mm": 6000,
    "width_mm": 400,
    "thickness_mm": 1600,
    "weight_kn": 96,
    "concrete": "C50/60",
}


def ask(scene, piece, article, **details):
    request = scene.lift_request(piece, devices=[scene.device(article, **details) for _ in range(2)])
    return scene.api.post("/lifts", json=request).json()["reasons"]


@pytest.mark.parametrize("system", ["fi-round-bar", "tr-94"])
@pytest.mark.parametrize("article", ["HOOK", "SHACKLE"])
def test_a_loops_hook_or_shackle_must_carry_its_load(scene, system, article):
    # (96 kN + 2.4 m² × 1 kN/m²) / 2 / cos 30° is 56.8 kN.
    piece = scene.strong_piece(GIRDER | {"systems": [system]}, cube_mpa=70)
    weak = ask(scene, piece, article, capacity_kn=56)
    assert codes(weak) == ["device_mismatch"] * 2
    assert "its rating is 56 kN and the load is 56.8 kN" in weak[0]["message"]
    assert ask(scene, piece, article, capacity_kn=57) == []


def test_a_strand_loop_needs_a_pin_as_thick_as_it_was_designed_for(scene):
    piece = scene.strong_piece(GIRDER | {"systems": ["fi-strand"], "loops": {"pin_mm": 60}}, cube_mpa=70)
    assert "its pin is not recorded" in ask(scene, piece, "SHACKLE", capacity_kn=90)[0]["message"]
    thin = ask(scene, piece, "SHACKLE", capacity_kn=90, pin_mm=59)
    assert "its pin is 59 mm and the loop needs 60 mm" in thin[0]["message"]
    assert ask(scene, piece, "SHACKLE", capacity_kn=90, pin_mm=60) == []


def test_a_figure_added_to_the_catalogue_does_not_raise_what_is_marked_on_a_device(scene, api):
    piece = scene.strong_piece(GIRDER | {"systems": ["fi-strand"], "loops": {"pin_mm": 60}}, cube_mpa=70)
    shackles = [scene.device("SHACKLE", capacity_kn=20, pin_mm=30) for _ in range(2)]
    load_catalogue(api, "article,axial_kn,pin_mm\nSHACKLE,90,60\n")
    first, _ = scene.post("/lifts", scene.lift_request(piece, devices=shackles), 409)["reasons"]
    assert "its rating is 20 kN" in first["message"]
    assert "its pin is 30 mm" in first["message"]


@pytest.mark.parametrize("ordinary", ["TLL24", "Pfeifer wire loop Rd24", "Goliath wire loop Rd24"])
def test_an_ordinary_loop_on_an_hd_anchor_is_refused_even_under_a_light_load(scene, api, ordinary):
    load_catalogue(
        api,
        "article,use,cube_mpa,length_mm,thickness_mm,edge_mm,spacing_mm\nHD Rd24,wall,25,360,140,300,600\n",
    )
    piece = scene.strong_piece(BEAM | {"systems": ["deha-hd"]})
    refused = ask(scene, piece, ordinary)
    assert codes(refused) == ["device_mismatch"] * 2
    assert "does not fit this anchor (deha-hd-24)" in refused[0]["message"]
    assert ask(scene, piece, "HD lifter Rd24") == []
