import re

import pytest

from domain.anchors.catalogue import built_in_catalogue
from domain.anchors.plant_anchors import nonsense
from domain.devices.matching import DeviceNeed, mismatches
from tests.shared_files import shared_file

CATALOGUE = built_in_catalogue()


def rating(article, use):
    return next(rating for rating in CATALOGUE.find(article).ratings if rating.use == use)


def test_the_catalogues_are_whole():
    assert len(CATALOGUE.by_system["terwa-sa-b"]) == 31
    assert sum(bool(anchor.most_lateral_kn) for anchor in CATALOGUE.by_system["terwa-sa-b"]) == 12
    assert len(CATALOGUE.by_system["jenka"]) == 82
    assert all(CATALOGUE.by_system.values())


def test_every_jenka_article_of_the_thesis_has_its_printed_load():
    text = shared_file("sources/jenka-kolpakov-2011.txt").read_text(encoding="utf-8")
    tables = text[text.index("Table 1.1 SRA anchors") : text.index("Table 1.9 TLL lifting loop")]
    printed = re.findall(r"([A-Z]{2,3}\d+x\d+)\t.*\t(\d+00)\t[\d,\t]+$", tables, re.MULTILINE)
    assert {article: int(kg) / 100 for article, kg in printed} == {
        anchor.article: anchor.load_class_kn for anchor in CATALOGUE.by_system["jenka"]
    }


def test_the_built_in_figures_pass_the_checks_on_a_plants_own():
    assert [
        (anchor.article, fault.message)
        for anchor in CATALOGUE.anchors
        for _, fault in nonsense(anchor.ratings)
    ] == []


def test_articles_are_unique_across_systems():
    assert all(CATALOGUE.find(anchor.article) is anchor for anchor in CATALOGUE.anchors)


def test_every_coupling_has_a_device():
    fitted = {coupling for device in CATALOGUE.devices.values() for coupling in device.fits}
    assert {anchor.ratings[0].coupling or "loop" for anchor in CATALOGUE.anchors} == fitted


@pytest.mark.parametrize(
    ("article", "use", "figure", "value"),
    [
        ("SA-B 20 kN-210", "slab", "thickness_mm", 245),
        ("SA-B 20 kN-210", "wall", "height_mm", 440),
        ("SA-B 14 kN-160", "slab", "axial_kn", 14),
        ("SA-B 14 kN-160", "wall", "angled_kn", 11.2),
        ("SA-B 53 kN-260", "wall", "thickness_mm", None),
        ("SA-B 53 kN-340", "wall", "thickness_mm", None),
        ("BSA16x80", "slab", "spacing_mm", 480),
        ("PLA36", "slab", "axial_kn", 60),
        ("PLA36", "slab", "lateral_kn", 30),
    ],
)
def test_misprints_are_mended(article, use, figure, value):
    assert getattr(rating(article, use), figure) == value


def test_an_ordinary_loop_is_refused_on_an_hd_anchor_even_under_a_light_load():
    need = DeviceNeed(coupling=rating("HD Rd24", "wall").coupling, thread="Rd", axial_kn=5)
    assert CATALOGUE.devices_for(need) == ("HD lifter Rd24",)
    assert mismatches(CATALOGUE.devices["TLL24"], "Rd", need)
