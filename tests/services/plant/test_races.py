"""Rivals with connections of their own, as separate API processes have, released at the same instant."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from domain.elements.order import Order
from domain.gate.evidence import LiftRequest
from services.plant.attention.holds import place_hold
from services.plant.devices.history import Note, take_out_of_service
from services.plant.lifts.completion import complete_lift
from services.plant.lifts.lifecycle import request_lift
from services.plant.lifts.rigs import RigMembers, change_rig
from services.plant.lifts.undoing import undo_lift
from services.plant.orders.intake import submit_order
from services.plant.upkeep.verification import verify
from services.plant.wiring import open_plant
from tests.support.lifting import lifted, rigged
from tests.support.scenes import BEAM, codes


@pytest.fixture
def race(database_url, plant, clock):
    def run(*actions):
        start = Barrier(len(actions))

        def rival(action):
            own = open_plant(database_url, clock=clock)
            with closing(own.database):
                start.wait(30)
                with own.transaction() as tx:
                    return action(tx)

        with ThreadPoolExecutor(len(actions)) as pool:
            return list(pool.map(rival, actions))

    yield run
    with plant.reading() as tx:
        assert verify(tx).faults == []


def asking(request):
    return lambda tx: request_lift(tx, LiftRequest(**request))


def test_of_many_tablets_after_one_piece_one_wins(scene, race):
    piece = scene.strong_piece()
    lifts = race(*(asking(scene.lift_request(piece)) for _ in range(6)))
    assert sorted(codes(lift.reasons) for lift in lifts) == [[]] + [["piece_busy"]] * 5


def test_of_many_tablets_after_one_device_one_wins(scene, race):
    shared = scene.device()
    requests = [scene.lift_request(scene.strong_piece(), devices=[shared, scene.device()]) for _ in range(6)]
    lifts = race(*map(asking, requests))
    assert sorted(codes(lift.reasons) for lift in lifts) == [[]] + [["device_busy"]] * 5


def discard(tx, request, _order):
    take_out_of_service(tx, request["devices"][0], "discarded", Note(reason="Cut"))


def hold(tx, request, _order):
    place_hold(tx, "manual", "Crack", piece_id=request["element"])


def revision(tx, _request, order):
    submit_order(tx, Order(id=order, revision=2, lines=[BEAM | {"weight_kn": 17}]))


@pytest.mark.parametrize("change", [discard, hold, revision])
@pytest.mark.parametrize("order_of_start", [1, -1])
def test_no_approval_outlives_a_change_that_raced_it(scene, race, change, order_of_start):
    request = scene.lift_request(scene.strong_piece())
    order = scene.get("elements", request["element"])["order"]
    race(*[asking(request), lambda tx: change(tx, request, order)][::order_of_start])
    outcome = [event["type"].removeprefix("liftgate.lift.") for event in scene.events("lift")]
    assert outcome in (["refused"], ["approved", "withdrawn"])


def test_the_same_order_from_many_sides_is_stored_once(scene, race):
    order = Order(id="PO", lines=[BEAM | {"quantity": 3}])
    race(*[lambda tx: submit_order(tx, order)] * 6)
    assert (len(scene.get("elements")["items"]), len(scene.events("order.received"))) == (3, 1)


def test_of_many_rigs_with_one_spreader_one_lifts(scene, race):
    spreader = scene.device("SPREADER", capacity_kn=50)
    requests = [rigged(scene, scene.lift_request(scene.strong_piece()), spreader) for _ in range(4)]
    lifts = race(*map(asking, requests))
    assert sorted(codes(lift.reasons) for lift in lifts) == [[]] + [["device_busy"]] * 3


@pytest.mark.parametrize("change", ["discard", "swap"])
@pytest.mark.parametrize("order_of_start", [1, -1])
def test_no_approval_outlives_a_change_of_its_rig(scene, race, change, order_of_start):
    loose = scene.lift_request(scene.strong_piece())
    sling, weak = (scene.device("CHAIN-SLING", capacity_kn=kn) for kn in (20, 5))
    request = rigged(scene, loose, sling)
    changes = {
        "discard": lambda tx: take_out_of_service(tx, sling, "discarded", Note(reason="Cut")),
        "swap": lambda tx: change_rig(tx, request["rig"], RigMembers(devices=[*loose["devices"], weak])),
    }
    race(*[asking(request), changes[change]][::order_of_start])
    outcome = [event["type"].removeprefix("liftgate.lift.") for event in scene.events("lift")]
    assert outcome in (["refused"], ["approved", "withdrawn"])


@pytest.mark.parametrize("order_of_start", [1, -1])
def test_no_yard_lift_outlives_the_undoing_of_its_demoulding(scene, race, order_of_start):
    request = scene.lift_request(scene.strong_piece())
    first = lifted(scene, request)
    race(
        *[asking(request | {"stage": "yard"}), lambda tx: undo_lift(tx, first, "Not made")][::order_of_start]
    )
    assert scene.get("lifts")["items"][0]["status"] in ("refused", "withdrawn")


def test_a_tap_that_comes_from_many_sides_completes_once(scene, race):
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece()))["id"]
    race(*[lambda tx: complete_lift(tx, lift, tx.now)] * 4)
    assert len(scene.events("lift.completed")) == 1
