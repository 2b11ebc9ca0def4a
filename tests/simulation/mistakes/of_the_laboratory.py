"""Mistakes in a calibration or a test. The figures come from the true concrete, so some are believable."""

from dataclasses import replace

from pydantic import ValidationError

from domain.errors import BadInput
from services.plant.curing.specimen_voids import Voiding, void_test
from services.plant.curing.specimens import record_test
from services.plant.mixes.register import Withdrawal, register_mix, withdraw_calibration
from tests.simulation.checker.concrete import HOUR, RAPID
from tests.simulation.mistakes.mistake import Mistake
from tests.simulation.mistakes.of_casting import correct
from tests.simulation.people.engineer import WHY
from tests.simulation.people.laboratory import calibration, specimens

KGF_CM2_PER_MPA = 10.197


class CurveInWrongUnit(Mistake):
    """Of a new mix, so that no earlier curve gives it away."""

    row, name, moment = "5", "a calibration has days as hours, or hours as °C·h", "entry"

    @staticmethod
    def can_befall(world, pour):
        return pour.delivered and pour.batch.recipe is not RAPID

    def is_shown_by(self, doubt):
        return doubt["kind"] == "calibration" and doubt["mix"] == self.pour.batch.recipe.id

    def story(self):
        world, pour = self.world, self.pour
        recipe = pour.batch.recipe = replace(pour.batch.recipe, id=f"new-{pour.id}")
        self.detail = f"the curve of {recipe.id}"
        world.do(register_mix, calibration(recipe, maturity_times=1 / (20 if recipe.in_degree_hours else 24)))
        world.casters.enter(pour)
        yield from self.until_noticed()
        with self.correction():
            world.do(withdraw_calibration, recipe.id, 1, Withdrawal(**WHY))
            world.do(register_mix, calibration(recipe))
            correct(world, pour.id, mix=recipe.id)


class WrongTest(Mistake):
    signs = ("test",)
    ends_holds = True

    def results(self):
        """Those entered, and the pour's own if it had any crushed."""
        raise NotImplementedError

    def after_entry(self):
        pass

    def story(self):
        world, pour, at = self.world, self.pour, self.world.now
        wrong, right = self.results()
        self.detail = (
            f"{wrong} for {pour.id}, of {pour.batch.mpa(at):.1f} MPa at {(at - pour.cast_at) / HOUR:.1f} h, "
            + ("with sensors" if pour.delivered else "with tests only")
        )
        self.promised = pour.is_plainly_too_high(min(wrong), at) or min(wrong) < max(wrong) / 2
        number = len(pour.tests) + 1
        try:
            world.do(record_test, pour.id, specimens(at, wrong))
        except (BadInput, ValidationError):
            self.caught, number = True, None
        self.after_entry()
        if number:
            yield from self.until_noticed()
        with self.correction(ends_holds=self.ends_holds):
            if number:
                world.do(void_test, pour.id, number, Voiding(**WHY), by_engineer=True)
        if right:
            world.laboratory.enter(pour, at, right)


class AnotherPoursTest(WrongTest):
    row, name = "6", "a test goes to a younger pour"

    @staticmethod
    def older(world, pour):
        return [one for one in world.pours if one.cast_at < min(pour.cast_at, world.now - 12 * HOUR)]

    @classmethod
    def can_befall(cls, world, pour):
        return pour.batch.mpa(world.now) < 15 and cls.older(world, pour)

    def results(self):
        return self.world.laboratory.crush(self.world.pick(self.older(self.world, self.pour))), None


class LostDecimalMark(WrongTest):
    row, name = "7a", "52 for 5.2, with sensors"

    @staticmethod
    def can_befall(world, pour):
        return pour.delivered and 3 < pour.batch.mpa(world.now) < 10.5

    def results(self):
        right = self.world.laboratory.crush(self.pour)
        return [round(10 * mpa) for mpa in right], right


class LostDecimalMarkAlone(LostDecimalMark):
    row, name, moment = "7b", "81 for 8.1, with no sensor and no curve", "entry"

    @staticmethod
    def can_befall(world, pour):
        return not pour.delivered

    def enter_pour(self):
        self.world.casters.enter(self.pour)

    def story(self):
        world, mpa = self.world, self.world.random.uniform(3, 10)
        self.enter_pour()
        while self.pour.batch.mpa(world.now) < mpa:
            yield 0.25
        self.made_at = world.now
        yield from super().story()


class KilogramsBeforePieces(LostDecimalMarkAlone):
    row, name = "7c", "kgf/cm² as MPa, before the pieces are added"

    def enter_pour(self):
        self.world.casters.enter(self.pour, elements=[])

    def results(self):
        right = self.world.laboratory.crush(self.pour)
        return [round(KGF_CM2_PER_MPA * mpa) for mpa in right], right

    def after_entry(self):
        """The pieces were truly cast with the pour, so the engineer confirms them."""
        world = self.world
        world.casters.add_forgotten(self.pour, self.pour.pieces)
        for id, doubt in list(world.audit.doubts.items()):
            if (doubt["kind"], doubt["pour"]) == ("added_piece", self.pour.id):
                world.engineer.confirm(id)


class StrayDecimalMark(WrongTest):
    row, name = "8", "2.5 for 25"
    ends_holds = False

    @staticmethod
    def can_befall(world, pour):
        return pour.delivered and pour.batch.mpa(world.now) > 12

    def results(self):
        right = self.world.laboratory.crush(self.pour)
        return [round(right[0] / 10, 2), *right[1:]], right

    def until_noticed(self):
        """Its hold brings the engineer."""
        self.try_lifting()
        yield self.world.random.uniform(0.5, 3)


KINDS = (
    CurveInWrongUnit,
    AnotherPoursTest,
    LostDecimalMark,
    LostDecimalMarkAlone,
    KilogramsBeforePieces,
    StrayDecimalMark,
)
