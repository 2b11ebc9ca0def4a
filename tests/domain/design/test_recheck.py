import pytest

from domain.design.designer import design_line, recheck
from tests.domain.design.pieces import line, opening, says

WALL = {"size": (4000, 2500, 200), "tilting_table": True, "sling_angle_deg": 0, "systems": ["jenka"]}
CAST = design_line(line("wall", **WALL)).anchor
LOOPS = {"size": (6000, 400, 1000), "systems": ["fi-round-bar"], "sling_angle_deg": 0}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"weight_kn": 64}, "demoulding needs"),
        ({"openings": [opening(600, 1400, 500, 1000)]}, "depth of concrete"),
        ({"size": (4000, 2700, 180)}, "depth of concrete"),
        ({"sling_angle_deg": 15}, "not cast in with it: Angled pull bar"),
        ({"turned_on_site": True}, "no anchors in its end"),
        ({"centre_of_gravity_mm": (2300, 1250), "rigging": "slings"}, "symmetry"),
    ],
)
def test_cast_anchors_are_neither_moved_nor_given_bars(change, words):
    design = recheck(line("wall", **(WALL | change)), CAST)
    assert design.status == "no_fit"
    assert says(design.reasons, words)


def test_a_wall_cast_for_a_tilting_table_has_no_bar_for_tilting():
    small = WALL | {"size": (2000, 2000, 200), "pinned_anchor": {"article": "TF36x335"}}
    cast = design_line(line("wall", **small)).anchor
    assert says(recheck(line("wall", **(small | {"tilting_table": False})), cast).reasons, "Lateral pull bar")


def test_a_shifted_centre_is_carried_on_a_spreader():
    design = recheck(line("wall", **WALL, centre_of_gravity_mm=(2050, 1250)), CAST)
    assert (design.rigging, design.anchor.positions_mm) == ("equalised", CAST.positions_mm)


def test_the_thread_stays_as_it_was_cast():
    assert recheck(line("wall", **WALL, thread="M"), CAST).stages["site"].device_need.thread == "Rd"


def test_a_loop_keeps_the_shape_that_it_was_bent_to():
    straight = design_line(line("beam", **LOOPS))
    assert recheck(line("beam", **(LOOPS | {"sling_angle_deg": 5})), straight.anchor).status == "no_fit"
    spread = design_line(line("beam", **(LOOPS | {"sling_angle_deg": 30})))
    assert (
        recheck(line("beam", **LOOPS), spread.anchor).stages["site"].capacity_kn
        == spread.stages["site"].capacity_kn
    )


@pytest.mark.parametrize(
    ("article", "status"),
    [("WAL36x570", "designed"), ("TF24x275", "no_fit"), ("BSA30x150", "no_fit"), ("?", "needs_input")],
)
def test_another_article_is_checked_in_the_designs_places(article, status):
    assert recheck(line("wall", **WALL), substitute(article)).status == status


def substitute(article, system="jenka", **more):
    return CAST.model_copy(update={"system": system, "article": article, "cast_with": None, **more})


def test_a_bare_sleeve_does_not_pass_on_the_bars_of_another_anchor():
    design = recheck(line("wall", **WALL), substitute("CSA30x105", cast_with=CAST.cast_with))
    assert says(design.reasons, "not cast in with it: Anchorage bar")


def test_a_loop_in_place_of_a_socket_needs_its_embedment_and_a_short_one_stronger_concrete():
    given = line("wall", **WALL)
    assert recheck(given, substitute("RB16-S235", "fi-round-bar")).status == "needs_input"
    short = recheck(given, substitute("RB16-S235", "fi-round-bar", embedment_mm=749))
    assert short.stages["demould"].required_cube_mpa == 30
