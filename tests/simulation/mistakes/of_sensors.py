"""A gateway that freezes, and the wrong file for one that has died."""

from services.plant.attention.corrections import Reasoned
from services.plant.curing.sensor_corrections import void_log
from services.plant.curing.settling import set_frozen_aside
from tests.simulation.checker.concrete import HOUR
from tests.simulation.mistakes.mistake import Mistake
from tests.simulation.mistakes.of_casting import bed_is_free
from tests.simulation.people.engineer import WHY
from tests.simulation.sensors import reading


class FrozenGateway(Mistake):
    row, name = "10", "a gateway repeats its last values for 7 to 16 h"
    signs = ("frozen",)

    @staticmethod
    def can_befall(world, pour):
        return pour.delivered and 3 < (world.now - pour.cast_at) / HOUR < 14 and bed_is_free(world, pour.bed)

    def story(self):
        world, pour, bed = self.world, self.pour, self.pour.bed
        self.detail = f"{pour.id} froze at {(world.now - pour.cast_at) / HOUR:.1f} h"
        self.beds.append(bed)
        bed.gateway = "frozen"
        yield 7
        self.promised = pour.batch.stripped_at is None
        yield world.random.uniform(0, 9)
        bed.gateway = "sound"
        yield 6  # For readings that are late.
        doubted = {(doubt["pour"], doubt["sensor"]) for doubt in self.doubts.values()}
        # A stretch that raised no doubt in a pour stays in its record.
        self.lasts = any((one.id, name) not in doubted for one in self.pours for name in one.delivered)
        with self.correction():
            for id in self.doubts:
                world.do(set_frozen_aside, id, Reasoned(**WHY))
        for one in self.pours:
            one.slack_mpa = 0.3  # A true reading that equals the frozen value is set aside with it.
            if not self.lasts:
                world.gateways.upload_right_file(one)


class WrongFile(Mistake):
    row, name = "11", "a gateway dies, and another bed's file is uploaded"
    signs = ("log_file", "copied_file")

    @staticmethod
    def can_befall(world, pour):
        return pour.delivered and 2 < (world.now - pour.cast_at) / HOUR < 10 and bed_is_free(world, pour.bed)

    def story(self):
        world, pour, bed = self.world, self.pour, self.pour.bed
        bed.gateway, died_h = "dead", (world.now - pour.cast_at) / HOUR
        yield world.random.uniform(3, 8)
        other = world.pick(one for one in world.beds if one is not bed)
        self.detail = f"{pour.id}, dead since {died_h:.1f} h, gets the file of {other.id}"
        # Another logger does not read at the same instants.
        logs = {
            sensor: [
                reading(sensor, second + 240, theirs[second])
                for second in pour.times(world.now)[:-1]
                if second in (theirs := other.logged[other.sensors[n % len(other.sensors)]])
            ]
            for n, sensor in enumerate(bed.sensors)
        }
        own, theirs = bed.delivered[bed.sensors[0]], other.logged[other.sensors[0]]
        self.promised = sum(abs(own[t] - theirs[t]) > 5 for t in pour.times(world.now) if t in own) > 12
        bed.gateway, self.made_at = "sound", world.now
        number = world.gateways.upload(pour, logs).log
        yield from self.until_noticed()
        with self.correction():
            world.do(void_log, pour.id, number, Reasoned(**WHY))
        world.gateways.upload_right_file(pour)


KINDS = (FrozenGateway, WrongFile)
