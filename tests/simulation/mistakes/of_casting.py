"""Mistakes in entering a pour: its time, its probes and its pieces."""

from services.plant.curing.pour_corrections import PourCorrection, correct_pour
from services.plant.curing.probes import YardAir, cure_in_yard
from tests.simulation.checker.concrete import HOUR
from tests.simulation.mistakes.mistake import Mistake
from tests.simulation.people.engineer import WHY


def correct(world, pour_id, **right):
    world.do(correct_pour, pour_id, PourCorrection(**WHY, **right), typed=True)


def bed_is_free(world, bed):
    """Of mistakes, in any pour whose readings a wrong time could take."""
    return all(map(world.mistakes.spares, bed.pours[-3:]))


class EarlyHour(Mistake):
    row, name, moment = "2", "cast time 7 or 12 h early, on a page", "entry"
    signs = ("cast_time", "shared_probe")

    @staticmethod
    def can_befall(world, pour):
        return pour.typed and pour.delivered and bed_is_free(world, pour.bed)

    def hours_early(self):
        return self.world.pick([7, 12])

    def story(self):
        world, pour, hours = self.world, self.pour, self.hours_early()
        self.detail = f"{pour.id} is {hours} h early, from a {'page' if pour.typed else 'program'}"
        self.touch(*pour.bed.pours[-3:-1])
        self.beds.append(pour.bed)
        world.casters.enter(pour, cast_at=pour.cast_at - hours * HOUR, confirmed=False)
        world.office.worker_runs()
        world.casters.confirm_anchors(pour.pieces)
        yield from self.until_noticed()
        with self.correction():
            correct(world, pour.id, cast_at=pour.cast_at)


class Yesterday(EarlyHour):
    row, name = "1", "yesterday's date, on the probes of yesterday's pour"

    @staticmethod
    def can_befall(world, pour):
        before = pour.bed.pours[-2:-1]
        if not (pour.delivered and before and before[0].delivered and bed_is_free(world, pour.bed)):
            return False
        return before[0].batch.stripped_at > pour.cast_at - 20 * HOUR and all(
            one.done for one in before[0].pieces
        )

    def hours_early(self):
        return 24


class NextBedsProbe(Mistake):
    row, name, moment = "3", "a probe of another bed is ticked", "entry"
    signs = ("shared_probe",)

    @staticmethod
    def others(world, pour):
        return [
            other
            for other in world.pours
            if other.delivered
            and other is other.bed.pours[-1]
            and not any(piece.done or piece.in_hand for piece in other.pieces)
            and bed_is_free(world, other.bed)
        ]

    @classmethod
    def can_befall(cls, world, pour):
        return pour.delivered and bed_is_free(world, pour.bed) and cls.others(world, pour)

    def story(self):
        world, pour, other = self.world, self.pour, self.world.pick(self.others(self.world, self.pour))
        right, wrong = pour.bed.sensors[0], other.bed.sensors[0]
        self.detail = f"{pour.id} names {wrong}, from a {'page' if pour.typed else 'program'}"
        # A program may reuse a probe whose pour was strong enough.
        self.promised = pour.typed or other.safe_mpa(world.now) < 14.5
        self.touch(*pour.bed.pours[-2:-1], other)
        self.beds += [pour.bed, other.bed]
        world.casters.enter(pour, sensors=[wrong, *pour.bed.sensors[1:]])
        yield from self.until_noticed()
        with self.correction():
            correct(world, pour.id, remove_sensors=[wrong], add_sensors=[right])


class OldPour(Mistake):
    row, name, moment = "4", "a piece is added to an old pour", "entry"
    signs = ("added_piece",)
    hides = frozenset({"strength", "no hold"})

    @staticmethod
    def old_pours(world):
        every = (pour for bed in world.beds for pour in bed.pours[-7:])
        return [
            one for one in every if one.entered and world.now - one.cast_at > 16 * HOUR and not one.mistake
        ]

    @classmethod
    def can_befall(cls, world, pour):
        return cls.old_pours(world)

    def is_shown_by(self, doubt):
        return doubt["element"] == self.pour.pieces[0].id

    def story(self):
        world, pour, (piece, *rest) = self.world, self.pour, self.pour.pieces
        old = world.pick(self.old_pours(world))
        self.detail = f"{piece.id} of {pour.id} is put in {old.id}"
        world.casters.enter(pour, elements=[one.id for one in rest])
        world.casters.add(old.id, [piece])
        world.office.worker_runs()
        world.casters.confirm_anchors([piece])
        yield from self.until_noticed()
        with self.correction():
            correct(world, old.id, remove_elements=[piece.id])
            world.casters.add(pour.id, [piece])
            world.office.worker_runs()


class AirSensor(Mistake):
    row, name, moment = "9", "an air sensor is named as the concrete's", "entry"
    signs = ("air_sensor",)

    @staticmethod
    def can_befall(world, pour):
        return pour.delivered and bed_is_free(world, pour.bed)

    def story(self):
        world, pour = self.world, self.pour
        gone = (one for bed in world.beds for one in bed.pours[-4:-2] if one.delivered and not one.mistake)
        in_yard = world.pick(
            one for one in gone if one not in world.pours and all(p.done for p in one.pieces)
        )
        air, since = f"{pour.id}/air", pour.cast_at - HOUR
        if in_yard and in_yard.batch.stripped_at < since and world.chance(0.5):
            self.touch(in_yard)
            world.do(cure_in_yard, in_yard.id, YardAir(sensor=(air := f"yard-{pour.id}"), since=since))
        self.detail = f"{pour.id} names {air}"
        self.touch(*pour.bed.pours[-2:-1])
        self.beds.append(pour.bed)
        world.gateways.air_sensors[air] = world.random.uniform(0, 18)
        world.casters.enter(pour, sensors=[air])
        yield from self.until_noticed()
        with self.correction():
            correct(world, pour.id, remove_sensors=[air], add_sensors=pour.bed.sensors)
        del world.gateways.air_sensors[air]


KINDS = (Yesterday, EarlyHour, NextBedsProbe, OldPour, AirSensor)
