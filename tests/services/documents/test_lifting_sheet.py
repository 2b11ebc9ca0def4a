import pytest

from domain.design.designer import design_line
from domain.elements.order import OrderLine
from domain.rounding import rounded_apart
from services.documents.lifting_sheet import Provenance, lifting_sheet
from tests.support.scenes import BEAM


def site_rows(weight_kn):
    line = OrderLine.model_validate(BEAM | {"weight_kn": weight_kn})
    blocks = lifting_sheet(line, design_line(line), Provenance("PO", 1, "")).blocks
    rows = {row[0]: row for block in blocks if block.kind == "grid" for row in block.rows}
    return rows["Site"], rows["Hanging\non site"]


# G·1.4/cos 30°/2 is 13.17513, 13.18321 and 13.20018 kN.
@pytest.mark.parametrize(("weight_kn", "shown"), [(16.3, "13.18"), (16.31, "13.19"), (16.331, "13.21")])
def test_a_load_is_rounded_up_alike_in_the_stages_and_the_checks(weight_kn, shown):
    stage, check = site_rows(weight_kn)
    assert stage[2].split()[0] == check[2].split()[0] == shown


@pytest.mark.parametrize(
    ("demand", "capacity", "shown"), [(12.341, 12.349, (12.35, 12.35)), (12.349, 12.341, (12.35, 12.34))]
)
def test_rounding_keeps_a_checks_verdict(demand, capacity, shown):
    assert rounded_apart(demand, capacity, 2, passed=demand <= capacity) == shown
