from datetime import timedelta

import pytest
from sqlalchemy import select

from domain.curing.reading import Reading, from_ms
from services.plant.curing.readings import store_readings
from services.plant.sensors import keeping
from services.plant.sensors.known import READINGS, SET_ASIDE
from tests.support.scenes import answer


@pytest.fixture
def days_left(plant, scene, clock, monkeypatch):
    """A reading and a fault on each of days 0 to 11, with a pour from day 3 to day 6. It is then day 99.5."""
    monkeypatch.setattr(keeping, "ROWS_A_STEP", 2)
    start = clock()
    clock.advance(days=3)
    pour = scene.pour(*scene.pieces(), hours_ago=0, sensors=["T"])
    clock.advance(days=3)
    scene.post(f"/pours/{pour}/sensors/T/take-off", {}, 200)
    clock.advance(days=6)
    with plant.transaction() as tx:
        store_readings(
            tx, [Reading("T", start + timedelta(days=n), c) for n in range(12) for c in (20, None)]
        )
    clock.advance(days=87.5)

    def after_a_round():
        for _ in range(keeping.SHARES):
            clock.advance(seconds=keeping.EVERY_S)
            keeping.drop_unused_readings(plant)
        with plant.reading() as tx:
            kept = [
                tx.db.connection().scalars(select(t.c.ms).order_by(t.c.ms)).all()
                for t in (READINGS, SET_ASIDE)
            ]
        assert kept[0] == kept[1]
        return [(from_ms(ms) - start).days for ms in kept[0]]

    return after_a_round


def test_nothing_is_dropped_unless_the_plant_chooses_it(days_left):
    assert days_left() == list(range(12))


def test_only_readings_of_no_pour_that_are_over_90_days_old_are_dropped(days_left, api, api_as):
    answer(api_as("engineer").put("/settings/readings", json={"drop_unused": True}), 403)
    answer(api.put("/settings/readings", json={"drop_unused": True}))
    assert days_left() == [3, 4, 5, 10, 11]
