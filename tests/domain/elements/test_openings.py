import random

import pytest
import shapely
from pydantic import ValidationError

from domain.elements.order import OrderLine
from domain.elements.parts import Opening
from domain.errors import BadInput
from tests.domain.design.new_cases import shaped, sloping
from tests.domain.design.pieces import line, opening

DIAMOND = [(1000, 500), (1500, 1000), (1000, 1500), (500, 1000)]
GABLE = [(0, 0), (5000, 0), (5000, 1000), (2500, 2000), (0, 1000)]


@pytest.mark.parametrize("draw", [shaped, sloping])
def test_area_centre_and_runs_agree_with_shapely(draw):
    dice = random.Random(1)
    for given in (draw(dice) for _ in range(20)):
        face, net = given.face(), shapely.Polygon(given.outline())
        for hole in given.openings:
            net -= shapely.Polygon(hole.ring)
        assert face.area_mm2 == pytest.approx(net.area)
        assert face.centroid_mm == pytest.approx(net.centroid.coords[0])
        for _ in range(30):
            x, y = dice.uniform(0, given.length_mm), dice.uniform(0, given.width_mm)
            inside = any(start <= x and x + 300 <= stop for start, stop in face.runs(y, y + 200))
            assert inside == net.contains(shapely.box(x, y, x + 300, y + 200))


def test_an_opening_across_the_outline_takes_only_what_is_concrete():
    given = line(outline_mm=GABLE, openings=[opening(2000, 1500, 1000, 500)])
    assert given.face().area_mm2 == pytest.approx(7.5e6 - (1000 * 300 + 1000 * 200 / 2))
    assert given.face().holes == ()


def test_a_shaped_opening_has_its_box_and_is_read_back():
    assert Opening.shaped(DIAMOND).box == (500, 500, 1500, 1500)
    given = line(openings=[{"outline_mm": DIAMOND}])
    assert OrderLine.model_validate_json(given.model_dump_json(exclude_unset=True)) == given


@pytest.mark.parametrize(
    ("holes", "field"),
    [
        ([{"outline_mm": [(0, 0), (500, 500), (500, 0), (0, 500)]}], "openings[0]"),
        ([{"outline_mm": [(0, 0), (500, 500)]}], "openings[0].outline_mm"),
        ([{"outline_mm": [(100, 100), (500, 500), ("x", 0)]}], "openings[0].outline_mm[2][0]"),
        ([{"outline_mm": DIAMOND, "x_mm": 700}], "openings[0]"),
        ([{"outline_mm": DIAMOND}, opening(900, 900, 800, 100)], "openings[1]"),
        ([{"outline_mm": [(1000, 0), (1500, 1000), (1000, 2000), (500, 1000)]}], "openings"),
    ],
)
def test_a_wrong_shape_is_refused_at_its_field(holes, field):
    with pytest.raises(ValidationError) as caught:
        line(openings=holes)
    assert [fault.field for fault in BadInput.of(caught.value).faults] == [field]


def test_a_plain_window_must_leave_a_hundredth_of_the_piece():
    """Of 10 m², a rim of 8 mm is 1.12 %, and one of 7 mm is 0.98 %."""
    assert line(openings=[opening(8, 8, 4984, 1984)]).face().area_mm2 == 111_744
    with pytest.raises(ValidationError, match="cut the piece apart"):
        line(openings=[opening(7, 7, 4986, 1986)])
