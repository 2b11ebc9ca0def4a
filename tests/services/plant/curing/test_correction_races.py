"""A correction and an approval, on connections of their own, released at the same instant."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from threading import Barrier

import pytest

from domain.gate.evidence import LiftRequest
from services.plant.attention.corrections import Reasoned
from services.plant.curing.pour_corrections import PourCorrection, correct_pour, void_pour
from services.plant.lifts.lifecycle import request_lift
from services.plant.upkeep.verification import verify
from services.plant.wiring import open_plant
from services.store.tables.lifts import Lift


@pytest.mark.parametrize("voids", [False, True])
def test_no_approval_outlives_the_correction_that_it_raced(database_url, plant, scene, cast, clock, voids):
    pour = cast()
    pour.steady(20)
    request, start = LiftRequest(**scene.lift_request(pour.pieces[0])), Barrier(2)
    later = PourCorrection(reason="Wrong day", cast_at=pour.cast_at + timedelta(hours=10))

    def put_right(tx):
        return void_pour(tx, pour.id, Reasoned(reason="Twice")) if voids else correct_pour(tx, pour.id, later)

    def rival(action):
        own = open_plant(database_url, clock=clock)
        with closing(own.database):
            start.wait(30)
            return own.write(action)

    with ThreadPoolExecutor(2) as pool:
        lift, _ = pool.map(rival, [lambda tx: request_lift(tx, request), put_right])
    with plant.reading() as tx:
        assert tx.require(Lift, lift.id, "lift").status in ("refused", "withdrawn")
        assert verify(tx).faults == []
