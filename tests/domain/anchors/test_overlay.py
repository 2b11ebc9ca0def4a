import pytest

from domain.anchors.catalogue import built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from domain.design.designer import design_line
from domain.errors import BadInput
from tests.domain.design.pieces import designed, line, says

NEW = {
    "system": "jenka", "article": "OWN-30", "use": "slab", "cube_mpa": 15, "axial_kn": 40, "length_mm": 100,
    "thickness_mm": 130, "edge_mm": 200, "spacing_mm": 400, "coupling": "jenka-30", "angled_bar": "ø12",
}  # fmt: skip
BLOCK = ("beam", (2380, 500, 580))


def catalogue(*rows):
    return plant_catalogue([CatalogueRow(**row) for row in rows], 7)


@pytest.mark.parametrize(
    ("rows", "fields"),
    [
        ([NEW | {"thickness_mm": 90}], ["rows[0].thickness_mm"]),
        ([NEW, NEW | {"cube_mpa": 25, "axial_kn": 35}], ["rows[1].axial_kn"]),
        ([NEW | {"cube_mpa": 25, "axial_kn": 35}, NEW], ["rows[0].axial_kn"]),
        ([NEW, NEW | {"axial_kn": 45}], ["rows[1].axial_kn"]),
        ([NEW | {"lateral_kn": 21}], ["rows[0].lateral_kn"]),
        ([NEW | {"use": None}], ["rows[0].use"]),
        ([NEW | {"coupling": "jenka-31"}], ["rows[0].coupling"]),
        ([NEW | {"system": "deha-hd"}], ["rows[0].coupling"]),
        ([NEW | {"use": "wall", "anchorage_bar": "ø16"}], ["rows[0].height_mm"]),
        ([{"article": "SRA18x350", "price": 3}], ["rows[0].article"]),
        ([{"article": "SRA18x305", "system": "pfeifer", "price": 3}], ["rows[0].system"]),
        ([{"article": "SRA18x305", "axial_kn": 1.6}], ["rows[0].axial_kn"]),
        ([{"article": "SRA18x305", "cube_mpa": 12, "edge_mm": 300}], ["rows[0].axial_kn"]),
        ([{"article": "SA-B 20 kN-130", "edge_mm": 90}], ["rows[0].use"]),
        ([{"article": "TL16", "axial_kn": 40}], ["rows[0].cube_mpa"]),
        ([{"article": "RB20-S235", "axial_kn": 90}], ["rows[0].axial_kn"]),
        ([{"article": "TLL24", "fits": "deha-hd-24"}], ["rows[0].fits"]),
        ([{"article": "TLL24", "lateral_kn": 10}], ["rows[0].lateral_kn"]),
        ([{"article": "TLL24", "limit_name": "broken_wires", "limit_at_most": 9}], ["rows[0].limit_name"]),
        ([{"article": "HOOK", "limit_name": "throat_mm"}], ["rows[0].limit_at_most"]),
        (
            [{"article": "X", "kind": "device"}, {"article": "Y", "stock": 1}],
            ["rows[0].device_kind", "rows[1].article"],
        ),
    ],
)
def test_every_fault_is_reported_at_its_row_and_column(rows, fields):
    with pytest.raises(BadInput) as caught:
        catalogue(*rows)
    assert [fault.field for fault in caught.value.faults] == fields


@pytest.mark.parametrize(
    "cell", [{"length_mm": 0.1}, {"axial_kn": 4000}, {"cube_mpa": 2200}, {"system": "acme"}]
)
def test_a_wrong_unit_or_system_is_refused_in_the_row(cell):
    with pytest.raises(ValueError, match=next(iter(cell))):
        CatalogueRow(**(NEW | cell))


def test_a_new_anchor_is_chosen_and_the_design_keeps_the_version():
    design = designed(
        size=(6000, 2400, 130), catalogue=catalogue(NEW | {"price": 9, "source": "Data sheet 2026"})
    )
    assert (design.anchor.article, design.catalogue_version) == ("OWN-30", 7)
    assert design.anchor.source == "the plant's catalogue, version 7 (Data sheet 2026)"
    assert built_in_catalogue().find("OWN-30") is None


def test_prices_decide_among_anchors_of_equal_strength():
    own = catalogue({"article": "sra 24x400", "price": 4.5}, {"article": "TF18x150", "price": 6})
    design = designed(*BLOCK, catalogue=own)
    assert (design.anchor.article, design.cost, design.alternatives[0].cost) == ("SRA24x400", 9, 12)


def test_an_anchor_that_is_short_of_stock_comes_last():
    own = catalogue({"article": "TF18x150", "stock": 5, "price": 2})
    assert designed(*BLOCK, quantity=2, catalogue=own).anchor.article == "TF18x150"
    assert designed(*BLOCK, quantity=3, catalogue=own).anchor.article != "TF18x150"
    pinned = designed(*BLOCK, quantity=3, catalogue=own, pinned_anchor={"article": "TF18x150"})
    assert says(pinned.warnings, "Only 5")


def test_a_stronger_column_lets_a_thinner_wall_wait_for_stronger_concrete():
    wall = line("wall", (3000, 2500, 90), tilting_table=True, pinned_anchor={"article": "SA-B 20 kN-130"})
    own = catalogue({"article": "SA-B 20 kN-130", "use": "wall", "cube_mpa": 25, "thickness_mm": 80})
    assert design_line(wall).status == "no_fit"
    assert design_line(wall, catalogue=own).stages["demould"].required_cube_mpa == 25


def test_a_plants_least_thickness_ends_the_built_in_relief():
    wall = line("wall", (2000, 2000, 100), tilting_table=True, pinned_anchor={"article": "SRA24x400"})
    assert (
        design_line(wall, catalogue=catalogue({"article": "SRA24x400", "thickness_mm": 125})).status
        == "no_fit"
    )


def test_a_device_takes_a_limit_from_each_row():
    own = catalogue(
        {"article": "Clutch 5", "device_kind": "ring_clutch", "fits": "terwa-2d-50", "axial_kn": 50},
        {"article": "Clutch 5", "limit_name": "bolt_mm", "limit_at_least": 15.5},
        {"article": "Clutch 5", "limit_name": "eye_mm", "limit_at_most": 71},
    )
    assert list(own.devices["Clutch 5"].limits) == ["bolt_mm", "eye_mm"]
    design = designed("beam", (4000, 400, 1000), pinned_anchor={"article": "SA-B 40 kN-240"}, catalogue=own)
    assert "Clutch 5" in design.stages["site"].devices
