"""Each bed's round: order, cast, enter, wait, strip. The entries are true, but as untidy as a real day's."""

import math
from datetime import timedelta

from services.plant.curing.pours import MorePieces, NewPour, add_pieces, register_pour
from services.plant.curing.probes import TakingOff, take_off_sensor
from services.plant.orders.casting import confirm_anchors
from tests.simulation.checker.concrete import RAPID, RECIPES, Batch
from tests.simulation.checker.record import Pour
from tests.simulation.sound_entries import READINGS

AT_THE_BED, ON_A_FORM = 0.5, 0.3
"""The shares of pours that are entered so. A program sends the rest."""
MEDIAN_DELAY_H, DELAY_SCATTER = 0.25, 0.9
"""Of an entry that is not made at once. One in 16 is over an hour late."""
BAD_BATCHES, TESTS_ONLY = 0.03, 0.15


class Casters:
    def __init__(self, world):
        self.world = world
        for bed in world.beds:
            world.start(self.rounds(bed), world.random.uniform(0, 10))
        world.every(2, self.confirm)
        world.every(8, self.fill_a_gap)

    def delay_h(self):
        return self.world.random.lognormvariate(math.log(MEDIAN_DELAY_H), DELAY_SCATTER)

    def rounds(self, bed):
        world = self.world
        while True:
            pieces = [world.office.order() for _ in range(world.pick([1, 1, 1, 2]))]
            yield world.random.uniform(1, 4)
            for piece in pieces:
                piece.in_hand = True
            world.office.worker_runs()
            yield 0.25
            way = world.random.random()
            pour = self.cast(bed, pieces, typed=way < AT_THE_BED + ON_A_FORM)
            if way >= AT_THE_BED:
                pour.cast_at -= timedelta(seconds=pour.cast_at.timestamp() % 300)
                yield self.delay_h()
            world.mistakes.spread_to(pour)
            if not world.mistakes.tempt("entry", pour):
                yield from self.enter_untidily(pour)
            while any(not piece.done and piece in world.pieces for piece in pieces):
                yield 0.5
            pour.batch.stripped_at = world.now
            if world.chance(0.3) and pour.delivered and not world.mistakes.bearing_on(pieces[0]):
                pour.until = world.now
                for sensor in pour.delivered:
                    world.do(take_off_sensor, pour.id, sensor, TakingOff())

    def cast(self, bed, pieces, *, typed):
        world, draw = self.world, self.world.random
        quality = draw.uniform(0.4, 0.6) if world.chance(BAD_BATCHES) else draw.lognormvariate(0, 0.05)
        batch = Batch(world.pick([*RECIPES, *RECIPES, RAPID]), world.now, draw.uniform(4, 17), quality)
        delivered = {} if world.chance(TESTS_ONLY) else bed.delivered
        pour = Pour(f"{bed.id}.{len(bed.pours)}", batch, world.now, delivered, bed, pieces, typed)
        bed.pours.append(pour)
        for piece in pieces:
            piece.pour, piece.built_kn = pour, piece.line.get("weight_kn", 0)
        world.counts["pours"] += 1
        world.start(world.laboratory.follows(pour))
        return pour

    def enter(self, pour, *, confirmed=True, **as_entered):
        """`as_entered` is whatever is entered other than it is."""
        right = {
            "id": pour.id,
            "mix": pour.batch.recipe.id if pour.delivered else None,
            "cast_at": pour.cast_at,
            "sensors": list(pour.delivered),
            "elements": [piece.id for piece in pour.pieces],
        }
        new = NewPour(**right | as_entered, anchors_as_designed=confirmed)
        if not as_entered.keys() & {"cast_at", "sensors"}:
            self.world.sound.note("pour", pour.id, pour.batch.cast_at)
            for _ in pour.delivered:
                self.world.sound.note(READINGS, pour.id)
        self.world.do(register_pour, new, typed=pour.typed)
        pour.entered = True
        for piece in pour.pieces:
            if piece.id in new.elements:
                piece.confirmed, piece.in_hand = confirmed, False
        for earlier in pour.bed.pours[:-1] if pour.delivered else ():
            earlier.until = earlier.until or pour.cast_at

    def enter_untidily(self, pour):
        world = self.world
        forgotten = pour.pieces[1:] if world.chance(0.2) else []
        listed = [piece.id for piece in pour.pieces if piece not in forgotten]
        self.enter(pour, confirmed=world.chance(0.8), elements=listed)
        if forgotten:
            yield self.delay_h()
            self.add_forgotten(pour, forgotten)

    def add_forgotten(self, pour, pieces):
        """They were cast with the pour, so nobody takes the page's offer to move its time to now."""
        for piece in pieces:
            self.world.sound.note("added piece", piece.id, pour.batch.cast_at)
        self.add(pour.id, pieces)

    def add(self, pour_id, pieces):
        more = MorePieces(elements=[piece.id for piece in pieces], anchors_as_designed=True)
        self.world.do(add_pieces, pour_id, more)
        for piece in pieces:
            piece.confirmed, piece.in_hand = True, False

    def confirm(self):
        world = self.world
        if piece := world.pick(
            one for one in world.pieces if one.pour and not (one.in_hand or one.confirmed)
        ):
            self.confirm_anchors([piece])

    def confirm_anchors(self, pieces):
        for piece in pieces:
            self.world.do(confirm_anchors, piece.id)
            piece.confirmed = True

    def fill_a_gap(self):
        world = self.world
        if pour := world.pick(one for one in world.pours if one.delivered and world.mistakes.spares(one)):
            world.gateways.upload_right_file(pour)
