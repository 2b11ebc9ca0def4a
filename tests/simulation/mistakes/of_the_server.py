"""A server's clock that is wrong, and a restore. Sensors and operators go on meanwhile."""

from contextlib import closing
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlmodel import select

from domain.elements.order import Order
from domain.gate.evidence import LiftRequest
from services.plant.lifts.lifecycle import request_lift
from services.plant.orders.intake import submit_order
from services.plant.orders.pieces import pieces_of
from services.plant.upkeep.backups import back_up, restore
from services.plant.upkeep.clock import ClockConfirmation, clock_view, confirm_clock
from services.plant.wiring import open_plant
from services.store.database import Database
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece
from tests.simulation.checker.gear import Device
from tests.simulation.mistakes.mistake import Mistake
from tests.simulation.people.engineer import WHY
from tests.support.scenes import BEAM


class SlowClock(Mistake):
    row, name, moment, pause_h = "13", "the server's clock is 60 days slow", "clock", 120
    error, hides = timedelta(days=-60), frozenset()

    @staticmethod
    def can_befall(world, pour):
        return any(piece.done for piece in world.pieces)

    def spare_gear(self, needs):
        store = self.world.maintenance
        like = store.devices[store.at_anchors(needs)[0]]
        return [
            store.buy(Device("", like.article, like.thread, like.capacity_kn)) for _ in range(needs.count)
        ]

    def story(self):
        world = self.world
        piece = world.pick(one for one in world.pieces if one.done)
        overdue = self.spare_gear(piece.needs(piece.next_stage))
        for device in overdue:
            world.maintenance.inspect(device, days_ago=400)
        world.set_clock(self.error)
        self.caught = "clock_wrong" in world.operators.ask(piece, devices=[one.serial for one in overdue])
        yield world.random.uniform(0.5, 2.5)
        self.set_right()

    def set_right(self):
        world = self.world
        world.set_clock(timedelta())
        if world.read(clock_view).behind:
            world.do(confirm_clock, ClockConfirmation(**WHY, now=world.now))
        with self.correction():
            world.run_duties()


class HoursSlowClock(SlowClock):
    row, name, error = "14a", "it is 3 h slow", timedelta(hours=-3)


class FastClock(SlowClock):
    row, name, error = "14b", "it is 400 days fast", timedelta(days=400)

    def story(self):
        world, store = self.world, self.world.maintenance
        piece = world.pick(one for one in world.pieces if one.done)
        needs = piece.needs(piece.next_stage)
        passed, dropped = self.spare_gear(needs), store.devices[store.at_anchors(needs)[0]]
        world.set_clock(self.error)
        store.quarantine(dropped)
        yield world.random.uniform(0.5, 2.5)
        for device in passed:  # The checker gives these passes no credit.
            store.send_inspection(device)
        world.set_clock(timedelta())
        self.caught = "clock_wrong" in world.operators.ask(piece)
        self.set_right()
        yield 0.01
        store.inspect(dropped)
        for serials in (
            [one.serial for one in passed],
            [
                dropped.serial,
                *store.fetch(needs.count - 1, lambda d: d is not dropped and d.fits_anchor(needs)),
            ],
        ):
            if piece in world.pieces:
                world.operators.ask(piece, devices=serials)


class Restore(Mistake):
    """One backup is restored twice, beside the plant that goes on."""

    row, name, moment, pause_h = "15", "a backup is restored, twice", "restore", 200

    @staticmethod
    def can_befall(world, pour):
        return world.counts["lifts approved"]

    def story(self):
        world = self.world
        with TemporaryDirectory() as folder:
            back_up(world.plant, backup := Path(folder, "backup.db"))
            backed_up = world.counts["pieces ordered"]
            while world.counts["pieces ordered"] == backed_up:
                yield 1
            given = world.read(lambda tx: [*tx.db.exec(select(Piece.id)), *tx.db.exec(select(Lift.id))])
            for name in ("first", "second"):
                with closing(Database(url := f"sqlite:///{folder}/{name}.db")) as target:
                    restore(backup, target)
                plant = open_plant(url, clock=world.clock)
                with closing(plant.database):
                    given += plant.write(_order_and_ask)
        self.caught = len(set(given)) == len(given)


def _order_and_ask(tx):
    submit_order(tx, Order(id="after-restore", lines=[BEAM]))
    piece = pieces_of(tx, "after-restore")[0].id
    how = {"devices": [], "rigging": "slings", "sling_angle_deg": 30, "equipment": "overhead"}
    return [piece, request_lift(tx, LiftRequest(element=piece, stage="demould", **how)).id]


KINDS = (SlowClock, HoursSlowClock, FastClock, Restore)
