import pytest

from domain.design.designer import check_substitute, design_line, recheck
from domain.elements.parts import PinnedAnchor
from tests.domain.design.pieces import line, opening, says

WALL = {"size": (4000, 2500, 200), "tilting_table": True, "sling_angle_deg": 0, "systems": ["jenka"]}
CAST = design_line(line("wall", **WALL)).anchor
LOOPS = {"size": (6000, 400, 1000), "systems": ["fi-round-bar"], "sling_angle_deg": 0}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"weight_kn": 64}, "demoulding at demould needs"),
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
    assert check_substitute(line("wall", **WALL), CAST, PinnedAnchor(article=article)).status == status


def test_a_substitute_says_which_bars_it_counts_on():
    design = check_substitute(line("wall", **WALL), CAST, PinnedAnchor(article="CSA30x105"))
    assert says(design.warnings, "See that it was cast in. Anchorage bar")


def test_a_loop_in_place_of_a_socket_needs_its_embedment_and_a_short_one_stronger_concrete():
    given = line("wall", **WALL)
    assert check_substitute(given, CAST, PinnedAnchor(article="RB16-S235")).status == "needs_input"
    short = check_substitute(given, CAST, PinnedAnchor(article="RB16-S235", embedment_mm=749))
    assert short.stages["demould"].required_cube_mpa == 30
