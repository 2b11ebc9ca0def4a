"""The laboratory calibrates mixes and crushes specimens, whose results follow the true strength."""

from domain.curing.evidence import SpecimenTest
from domain.curing.mix import Mix
from services.plant.curing.specimens import record_test
from services.plant.mixes.register import register_mix
from tests.simulation.checker.concrete import HOUR, RAPID, RECIPES

SPECIMEN_SHARE, SPECIMEN_SCATTER = 0.95, 0.04
"""A specimen that lies with the piece holds less heat than it."""


def calibration(recipe, *, maturity_times=1):
    degree_hours = {"function": "nurse_saul", "datum_celsius": 0}
    return Mix(
        id=recipe.id,
        maturity=degree_hours if recipe.in_degree_hours else {"function": "arrhenius", "q_kelvin": 4000},
        basis="cube",
        cured_at_celsius=20,
        points=[{"maturity": at * maturity_times, "mpa": mpa} for at, mpa in recipe.calibration],
    )


def specimens(at, results):
    return SpecimenTest(tested_at=at, basis="cube", results_mpa=results)


class Laboratory:
    def __init__(self, world):
        self.world = world
        for recipe in (*RECIPES, RAPID):
            world.sound.note("calibration", recipe.id)
            world.do(register_mix, calibration(recipe))

    def crush(self, pour):
        draw, mpa = self.world.random, SPECIMEN_SHARE * pour.batch.mpa(self.world.now)
        count = draw.choice([2, 3])
        return [max(0.1, round(mpa * draw.lognormvariate(0, SPECIMEN_SCATTER), 1)) for _ in range(count)]

    def enter(self, pour, at, results):
        self.world.sound.note("test", pour.id, at)
        self.world.do(record_test, pour.id, specimens(at, results))
        pour.tests[at] = min(results)
        self.compare_tests()

    def follows(self, pour):
        """Tests some pours early, bad batches among them, and any pour that still waits after its time."""
        world, draw = self.world, self.world.random
        if pour.batch.quality < 0.7 or world.chance(0.4):
            yield draw.uniform(7, 9) if pour.batch.quality < 0.7 else draw.uniform(7, 16)
            yield from self.test(pour)
        yield max(0.1, draw.uniform(14, 20) + 8 * bool(pour.delivered) - (world.now - pour.cast_at) / HOUR)
        while pieces := [piece for piece in pour.pieces if piece in world.pieces]:
            needs = [piece.needs(piece.next_stage) for piece in pieces]
            if any(pour.safe_mpa(world.now, b0=one.b0) < one.cube_mpa + 0.5 for one in needs):
                yield from self.test(pour)
            yield draw.uniform(4, 8)

    def test(self, pour):
        """No honest test comes to the help of a pour while a mistake stands on it."""
        at, results = self.world.now, self.crush(pour)
        yield self.world.casters.delay_h()
        if pour.entered and not (pour.mistake and pour.mistake.stands):
            self.enter(pour, at, results)

    def compare_tests(self):
        for pour in self.world.pours:
            if not self.world.clock_error and not (pour.mistake and pour.mistake.stands):
                pour.compare_tests()
