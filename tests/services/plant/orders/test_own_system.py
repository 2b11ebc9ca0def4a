from pathlib import Path

import pytest

from tests.support.documents import load_catalogue
from tests.support.scenes import BEAM

EXAMPLE = (Path(__file__).parents[4] / "examples/own-system.csv").read_text(encoding="utf-8")
OWN = BEAM | {"systems": ["own-ball-head"]}


def test_a_plants_own_system_is_designed_under_its_rule_and_lifted_by_its_clutch(scene, api, web):
    assert "not in the plant's catalogue" in scene.order(OWN)["lines"][0]["reasons"][0]
    load_catalogue(api, EXAMPLE)
    piece = scene.strong_piece(OWN)
    design = scene.get("elements", piece)["design"]
    yard = design["stages"]["yard"]
    assert (design["anchor"]["article"], yard["devices"]) == ("BALL 25-170", ["Ball clutch 25"])
    assert yard["load_kn"] == pytest.approx(design["weight_kn"] * 1.3 / 3**0.5, abs=0.02)
    scene.post("/lifts", scene.lift_request(piece))
    assert "MADE-UP FIGURES" in web.get(f"/pieces/{piece}/sheet").text
    assert "own-ball-head" in web.get("/settings/design").text


def test_another_load_rule_holds_the_pieces_that_then_need_more(scene, api):
    load_catalogue(api, EXAMPLE)
    request = scene.lift_request(scene.strong_piece(OWN))
    load_catalogue(api, EXAMPLE.replace("vdi-6205", "cen-tr-15728"))
    assert "on_hold" in scene.refusal(request)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("vdi-6205", "", "is required for own-ball-head"),
        (
            "BALL 50-340,own-ball-head,",
            "BALL 50-340,own-ball-head,cen-tr-15728",
            "an earlier row of this system",
        ),
        ("own-ball-head", "ball-head", "begin with own-"),
        ("own-ball-head", "jenka", "only for a row whose system begins with own-"),
        ("1040,ball-50", "1040,jenka-30", "systems do not mix"),
    ],
)
def test_a_wrong_own_system_is_refused(api, old, new, words):
    assert words in str(load_catalogue(api, EXAMPLE.replace(old, new), 422))
