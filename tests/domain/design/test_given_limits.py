"""What a given design does not escape."""

from datetime import UTC, datetime

import pytest

from domain.anchors.catalogue import built_in_catalogue
from domain.design.designer import DEFAULT_POLICY, design_line_as_accepted
from domain.design.given import line_digest
from domain.design.result import Acceptance
from tests.domain.design.pieces import line, says


def accepted(device, **keys):
    given = line(given_design={"reference": "D1", "points": 2, "devices": [device], "cube_mpa": 20}, **keys)
    word = Acceptance(by="E", at=datetime(2026, 6, 1, tzinfo=UTC), line_digest=line_digest(given))
    return design_line_as_accepted(given, word, DEFAULT_POLICY, built_in_catalogue())


@pytest.mark.parametrize(
    ("device", "angle", "refused"), [("TLL52", 45, False), ("TLL52", 60, True), ("HOOK", 60, False)]
)
def test_only_hooks_and_shackles_go_past_45_degrees(device, angle, refused):
    design = accepted(device, sling_angle_deg=angle)
    assert (design.status == "no_fit", says(design.reasons, "not 60°")) == (refused, refused)


@pytest.mark.parametrize("crack_free", [False, True])
def test_a_wish_for_no_cracks_is_said_to_be_unchecked(crack_free):
    assert says(accepted("HOOK", crack_free=crack_free).warnings, "free of cracks") == crack_free
