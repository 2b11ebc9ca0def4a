import pytest
from pydantic import ValidationError

from domain.elements.order import Order, OrderLine
from domain.errors import BadInput
from tests.domain.design.pieces import line, opening

L_SHAPE = [(0, 0), (5000, 0), (5000, 1000), (2500, 1000), (2500, 2000), (0, 2000)]


def fields_at_fault(build):
    with pytest.raises(ValidationError) as caught:
        build()
    return [fault.field for fault in BadInput.of(caught.value).faults]


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"length_mm": 5}, "length_mm"),
        ({"thickness_mm": 0.2}, "thickness_mm"),
        ({"thickness_mm": 20}, "thickness_mm"),
        ({"width_mm": float("nan")}, "width_mm"),
        ({"width_mm": "2000"}, "width_mm"),
        ({"weight_kn": 5}, "weight_kn"),
        ({"weight_kn": 5000}, "weight_kn"),
        ({"type": "ribbed", "size": (5000, 2000, 200), "weight_kn": 5}, "weight_kn"),
        ({"density_kn_m3": 2.5}, "density_kn_m3"),
        ({"density_kn_m3": 2500}, "density_kn_m3"),
        ({"concrete_kind": "light"}, "density_kn_m3"),
        ({"contact_area_m2": 1000}, "contact_area_m2"),
        ({"centre_of_gravity_mm": (2.5, 1)}, "centre_of_gravity_mm"),
        ({"concrete": "C30/45"}, "concrete"),
        ({"concrete": "B250"}, "concrete"),
        ({"quantity": 0}, "quantity"),
        ({"quantity": True}, "quantity"),
        ({"wieght_kn": 50}, "wieght_kn"),
        ({"systems": ["jenka", "acme"]}, "systems[1]"),
        ({"systems": []}, "systems"),
        ({"anchor_count": 5}, "anchor_count"),
        ({"sling_angle_deg": 90}, "sling_angle_deg"),
        ({"sling_angle_deg": {"demold": 10}}, "sling_angle_deg"),
        ({"equipment": "helicopter"}, "equipment"),
        ({"min_cube_mpa": 3000}, "min_cube_mpa"),
        ({"openings": [opening(1, 1, 1.2, 100)]}, "openings[0].length_mm"),
        ({"openings": [opening(4500, 0, 600, 100)]}, "openings[0]"),
        ({"openings": [opening(0, 0, 600, 600), opening(500, 500, 600, 600)]}, "openings[1]"),
        ({"openings": [opening(1000, 0, 600, 2000)]}, "openings"),
        ({"openings": [opening(1000, 0, 600, 1000), opening(1600, 1000, 600, 1000)]}, "openings"),
        ({"outline_mm": L_SHAPE, "openings": [opening(3000, 1200, 500, 500)]}, "openings[0]"),
        ({"outline_mm": [(0, 0), (5, 0), (5, 2), (0, 2)]}, "outline_mm"),
        ({"outline_mm": [(0, 0), (5000, 2000), (5000, 0), (0, 2000)]}, "outline_mm"),
        ({"outline_mm": [(0, 0), (2500, 1000), (5000, 2000)]}, "outline_mm"),
        ({"anchor_zone": {"width_mm": 200, "depth_mm": 300}}, "anchor_zone.depth_mm"),
        ({"anchor_zone": {"width_mm": 200, "depth_mm": 200, "y_mm": [0.5]}}, "anchor_zone.y_mm[0]"),
        (
            {"pinned_anchor": {"article": "X", "positions_mm": [(1, 1), (6000, 1)]}},
            "pinned_anchor.positions_mm[1]",
        ),
    ],
)
def test_nonsense_is_refused_at_its_field(keys, field):
    assert fields_at_fault(lambda: line(**keys)) == [field]


@pytest.mark.parametrize(("written", "read"), [("c30 / 37", "C30/37"), (" b25", "B25"), ("В12,5", "B12.5")])
def test_a_class_is_read_whatever_its_case_spaces_and_script(written, read):
    assert line(concrete=written).concrete == read


def test_an_open_question_lets_a_bounding_box_through():
    assert line("other", (3000, 1200, 1800), weight_kn=15, question="Which way up?").weight_kn == 15


def test_a_line_round_trips_through_json():
    given = line(
        outline_mm=[*L_SHAPE, (0, 0)],
        openings=[opening(100, 100, 300, 300), opening(400, 100, 300, 300)],
        sling_angle_deg={"site": 45},
        loops={"leg_angles_deg": (60, 90)},
        min_cube_mpa={"demould": 20},
    )
    assert OrderLine.model_validate(given.model_dump(mode="json", exclude_unset=True)) == given


def test_marks_are_unique():
    assert fields_at_fault(lambda: Order(id="O", lines=[line(), line()])) == ["lines[1].mark"]


def test_an_order_has_a_limit_of_pieces():
    lines = [line(mark=str(number), quantity=10_000) for number in range(11)]
    assert fields_at_fault(lambda: Order(id="O", lines=lines)) == ["lines"]
