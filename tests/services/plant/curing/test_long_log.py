"""A logger's file that is stored in many steps."""

from datetime import timedelta

import pytest

from domain.curing.reading import Reading
from services.plant.curing import back_fill
from services.plant.lifts import backlog
from tests.support.scenes import BEAM, codes


def store_a_day(plant, pour, celsius):
    start = plant.clock() - timedelta(hours=24)
    log = [Reading("T", start + timedelta(minutes=2 * n), celsius(n) + n % 2 / 10) for n in range(721)]
    with plant.reading() as tx:
        plan = back_fill.plan_back_fill(tx, pour, {"T": log})
    back_fill.write_back_fill(plant, plan)


def test_the_pieces_are_looked_at_when_it_begins_and_ends_and_not_at_each_step(scene, plant, monkeypatch):
    (piece,) = scene.pieces(BEAM)
    pour, looks, update = scene.pour(piece, sensors=["T"]), [], backlog.update_readiness
    monkeypatch.setattr(backlog, "update_readiness", lambda tx: looks.append(update(tx)))
    store_a_day(plant, pour, lambda _: 20)
    assert (len(looks), scene.get("elements", piece)["readiness"]) == (2, "ready")


def test_frost_in_it_withdraws_an_approval_even_if_it_is_cut_off(scene, plant, monkeypatch):
    piece = scene.strong_piece(sensors=["T"])
    lift = scene.post("/lifts", scene.lift_request(piece))["id"]
    monkeypatch.setattr(back_fill, "_finish", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        store_a_day(plant, scene.get("elements", piece)["pour"], lambda n: max(10 - n / 4, -3))
    (withdrawal,) = scene.events("lift.withdrawn")
    assert (withdrawal["subject"], "on_hold" in codes(withdrawal["data"]["reasons"])) == (lift, True)
