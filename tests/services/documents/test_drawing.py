import math
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.design.designer import design_line
from domain.design.geometry import plain_slings
from domain.elements.order import OrderLine
from services.documents.drawing.canvas import ANCHOR, CONCRETE, PAPER
from services.documents.drawing.pictures import rigging_picture, scale_drawing
from services.documents.drawing.scene import lift_scene
from tests.support.scenes import BEAM

SLAB = {
    "mark": "S",
    "type": "slab",
    "concrete": "C30/37",
    "length_mm": 4000,
    "width_mm": 2000,
    "thickness_mm": 200,
}
WALL = SLAB | {"type": "wall", "length_mm": 3000, "width_mm": 2400}


def designed(base, **changes):
    line = OrderLine.model_validate(base | changes)
    return line, design_line(line)


def shapes(svg, tag, **attributes):
    found = ElementTree.fromstring(svg).iterfind(f".//{{*}}{tag}")
    return [shape for shape in found if attributes.items() <= shape.attrib.items()]


def box(polygon):
    xs, ys = zip(*(map(float, point.split(",")) for point in polygon.get("points").split()), strict=True)
    return min(xs), -max(ys), max(xs), -min(ys)


def lean_deg(sling):
    foot, top = sling
    return math.degrees(math.atan2(math.dist(foot[:2], top[:2]), top[2] - foot[2]))


def test_outline_opening_and_anchors_share_one_scale():
    line, design = designed(WALL, openings=[{"x_mm": 1100, "y_mm": 600, "length_mm": 800, "width_mm": 1000}])
    svg = scale_drawing(line, design, "yard")
    scale = box(shapes(svg, "polygon", fill=CONCRETE)[0])[2] / 3000
    assert box(shapes(svg, "polygon", fill=CONCRETE)[0])[3] / scale == pytest.approx(2400, abs=2)
    opening = [side / scale for side in box(shapes(svg, "polygon", fill=PAPER)[0])]
    assert opening == pytest.approx([1100, 600, 1900, 1600], abs=2)
    drawn = [float(dot.get("cx")) / scale for dot in shapes(svg, "circle", fill=ANCHOR)[:2]]
    assert drawn == pytest.approx([621, 2379], abs=2)
    assert {text.text for text in shapes(svg, "text", fill=ANCHOR)} == {"621", "2379", "2400"}


def least_sling_mm(_line, design, stage):
    return max(plain_slings(design, stage).lengths_mm, default=None)


def test_slings_must_be_as_long_as_their_angle_asks():
    assert least_sling_mm(*designed(BEAM), "yard") == pytest.approx(1394, abs=1)
    assert least_sling_mm(*designed(BEAM, sling_angle_deg=5), "yard") == pytest.approx(7997, abs=5)
    pin = {"article": "A240-18", "positions_mm": [[800, 500], [3200, 500], [800, 1500], [3200, 1500]]}
    slab = designed(SLAB, thickness_mm=400, concrete="C40/50", rigging="slings", pinned_anchor=pin)
    assert least_sling_mm(*slab, "yard") == pytest.approx(2600)
    assert least_sling_mm(*designed(SLAB, rigging="equalised"), "yard") is None


@settings(max_examples=40, deadline=None)
@given(
    base=st.sampled_from([SLAB | {"length_mm": 9000}, WALL | {"length_mm": 7000, "width_mm": 1200}]),
    count=st.sampled_from([2, 3, 4, 6, 8]),
    rigging=st.sampled_from(["slings", "equalised"]),
    angle=st.sampled_from([0, 0.001, 3, 15, 30, 45]),
)
def test_no_sling_is_drawn_wider_than_the_design_allows(base, count, rigging, angle):
    line, design = designed(base, anchor_count=count, rigging=rigging, sling_angle_deg=angle)
    for stage in design.stages:
        scene = lift_scene(line, design, stage)
        assert len(scene.slings) == count
        assert max(map(lean_deg, scene.slings)) <= angle + 1e-6
        assert scene.hook is None or scene.hook[0] == design.centre_of_gravity_mm[0]
        assert bool(scene.beams) is (rigging == "equalised" or angle == 0)
        assert shapes(rigging_picture(line, design, stage), "circle", fill=ANCHOR)
        assert shapes(scale_drawing(line, design, stage), "title")


def test_eight_equalised_anchors_hang_from_beams_under_a_beam():
    line, design = designed(SLAB, length_mm=9000, anchor_count=8, rigging="equalised")
    scene = lift_scene(line, design, "yard")
    assert (len(scene.blocks), len(scene.beams)) == (4, 3)


@pytest.mark.parametrize(
    ("changes", "stage", "words"),
    [
        ({}, "demould", "tilt up"),
        ({"tilting_table": True}, "demould", "from the tilting table"),
        (
            {"turned_on_site": True, "tilting_table": True, "systems": ["fi-round-bar"]},
            "turn",
            "2 more at the end",
        ),
        ({"rigging": "equalised"}, "yard", "equalising spreader"),
    ],
)
def test_the_picture_says_how_the_lift_is_rigged(changes, stage, words):
    assert words in shapes(rigging_picture(*designed(WALL, **changes), stage), "title")[0].text


def test_a_piece_without_a_design_is_drawn_without_anchors():
    line, design = designed(SLAB, thickness_mm=40)
    assert rigging_picture(line, design, "demould") is None
    assert not shapes(scale_drawing(line, design, "demould"), "circle", fill=ANCHOR)


def test_a_mark_stays_text_and_nothing_needs_a_style():
    svg = scale_drawing(*designed(BEAM, mark="</title><script>&\uffff"), "demould")
    assert shapes(svg, "title")[0].text.startswith("</title><script>&, demould")
    assert "style" not in svg
    assert "<script" not in svg
