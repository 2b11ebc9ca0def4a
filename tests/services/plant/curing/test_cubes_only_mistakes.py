"""Mistakes in a plant that has no curve and no sensor to check an entry by."""

import pytest

from tests.support.lab import confirm, record
from tests.support.mistakes import correct, kinds
from tests.support.scenes import BEAM


@pytest.fixture
def pour(scene, cast):
    return lambda hours_ago: cast(
        0, mix="Plain", hours_ago=hours_ago, pieces=scene.pieces(BEAM | {"concrete": "C35/45"})
    )


@pytest.mark.parametrize(("age_h", "results"), [(16, (52, 54)), (6, (21, 22))], ids=["kN", "wrong pour"])
def test_a_result_far_above_the_mixs_earlier_ones_is_doubted(scene, pour, age_h, results):
    for mpa in (17, 21, 16, 19, 22):
        assert not record(scene, pour(18).id, mpa, mpa + 1)["in_doubt"]
    first, second, third = pour(age_h), pour(age_h), pour(age_h)
    for one in (first, second):
        record(scene, one.id, *results)
        assert one.refused_for[0] == "in_doubt"
    confirm(scene, first.view["doubts"][0])
    record(scene, third.id, *results)
    assert (first.readiness, third.readiness) == ("ready", "ready")


def test_a_pour_typed_twelve_hours_early_is_not_released_on_an_older_pours_specimens(scene, pour, clock):
    clock.advance(hours=2)
    early = pour(0)
    clock.advance(hours=1)
    morning, late_entry = pour(0), pour(2)
    clock.advance(hours=6)
    afternoon = pour(12)
    clock.advance(hours=9)
    record(scene, morning.id, 16, 17, also_for=[early.id, late_entry.id, afternoon.id])
    assert [one.readiness for one in (early, morning, late_entry)] == ["ready"] * 3
    assert (afternoon.refused_for[0], kinds(afternoon)) == ("in_doubt", ["test"])
    correct(afternoon, cast_at="2026-06-01T15:00:00Z")
    assert afternoon.readiness == "curing"
