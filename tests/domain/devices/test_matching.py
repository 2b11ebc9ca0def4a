from math import nan

import pytest

from domain.devices.articles import built_in_articles
from domain.devices.matching import DeviceNeed, mismatches, suitable_articles

ARTICLES = built_in_articles()
RD18 = DeviceNeed(coupling="jenka-18", thread="Rd", axial_kn=16)
STRAND = DeviceNeed(coupling="loop", axial_kn=50, min_pin_mm=65)


def shackle(**marked):
    return ARTICLES["SHACKLE"].model_copy(update=marked)


@pytest.mark.parametrize(
    ("article", "thread", "need"),
    [
        (ARTICLES["TLL18"], "Rd", RD18),
        (ARTICLES["JL18"], "Rd", RD18.model_copy(update={"lateral_kn": 8})),
        (shackle(axial_kn=50, pin_mm=65), None, STRAND),
        (shackle(axial_kn=50, pin_mm=65), "M", STRAND),
    ],
)
def test_a_device_suits_up_to_its_full_rating(article, thread, need):
    assert mismatches(article, thread, need) == []


@pytest.mark.parametrize(
    ("article", "thread", "need", "fault"),
    [
        (ARTICLES["TLL20"], "Rd", RD18, "it does not fit this anchor (jenka-18)"),
        (ARTICLES["Terwa 2D 25 kN"], None, RD18, "it does not fit this anchor (jenka-18)"),
        (ARTICLES["TLL18"], "M", RD18, "its thread is M and the anchor's is Rd"),
        (
            ARTICLES["TLL18"],
            "Rd",
            RD18.model_copy(update={"axial_kn": 16.1}),
            "its rating is 16 kN and the load is 16.1 kN",
        ),
        (ARTICLES["TLL18"], "Rd", RD18.model_copy(update={"lateral_kn": 1}), "it may not be pulled sideways"),
        (
            ARTICLES["JL18"],
            "Rd",
            RD18.model_copy(update={"lateral_kn": 8.1}),
            "it is rated 8 kN sideways and the load is 8.1 kN",
        ),
        (shackle(axial_kn=50, pin_mm=64), None, STRAND, "its pin is 64 mm and the loop needs 65 mm"),
        (shackle(axial_kn=50), None, STRAND, "its pin is not recorded and the loop needs 65 mm"),
        (shackle(pin_mm=65), None, STRAND, "its rating is not recorded and the load is 50.0 kN"),
    ],
)
def test_each_way_of_not_suiting_is_named(article, thread, need, fault):
    assert mismatches(article, thread, need) == [fault]


def test_lateral_pull_leaves_only_the_link_lifter():
    assert suitable_articles(ARTICLES.values(), RD18) == ("TLL18", "JL18")
    assert suitable_articles(ARTICLES.values(), RD18.model_copy(update={"lateral_kn": 5})) == ("JL18",)
    assert suitable_articles(ARTICLES.values(), STRAND) == ("HOOK", "SHACKLE")


def test_a_given_design_takes_only_the_articles_that_it_names():
    given = RD18.model_copy(update={"articles": ("TLL20",)})
    assert suitable_articles(ARTICLES.values(), given) == ("TLL20",)
    assert mismatches(ARTICLES["TLL18"], "Rd", given) == ["the given design does not name it"]


@pytest.mark.parametrize("figure", ["axial_kn", "lateral_kn", "pin_mm"])
def test_a_figure_that_is_no_number_fails_on_either_side(figure):
    sound, need = shackle(axial_kn=50, lateral_kn=9, pin_mm=65), STRAND.model_copy(update={"lateral_kn": 9})
    assert mismatches(sound, None, need) == []
    assert mismatches(sound.model_copy(update={figure: nan}), None, need) != []
    assert mismatches(sound, None, need.model_copy(update={figure.replace("pin", "min_pin"): nan})) != []
