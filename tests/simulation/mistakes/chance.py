"""Which mistake befalls which pour, and when. A pour meets one at a time."""

from tests.simulation.checker.concrete import HOUR
from tests.simulation.mistakes import of_casting, of_records, of_sensors, of_the_laboratory, of_the_server

KINDS = tuple(
    sorted(
        (
            kind
            for part in (of_casting, of_the_laboratory, of_sensors, of_records, of_the_server)
            for kind in part.KINDS
        ),
        key=lambda kind: (int(kind.row.rstrip("abc")), kind.row),
    )
)


class Chance:
    def __init__(self, world, kinds):
        self.world, self.made, self.standing = world, [], []
        self.due = dict.fromkeys(kinds, world.now)
        world.every(0.5, self.tempt_anyone)

    def bearing_on(self, piece):
        """The mistake by which the piece's record may be wrong now."""
        if piece.pour and not self.spares(piece.pour):
            return piece.pour.mistake
        return next((one for one in self.standing if one.moment == "clock" and one.stands), None)

    def spares(self, pour):
        return pour.mistake is None or not (pour.mistake.stands or pour.mistake.lasts)

    def is_free(self, pour):
        """A bad batch is trouble enough."""
        return self.spares(pour) and pour.batch.quality > 0.7 and not pour.contradicted

    def spread_to(self, pour):
        """A mistake that concerns a bed's probes concerns its next pour too."""
        for mistake in self.standing:
            if pour.bed in mistake.beds and self.spares(pour):
                mistake.touch(pour)

    def tempt_anyone(self):
        world = self.world
        waiting = (one for one in world.pours if not any(piece.done or piece.in_hand for piece in one.pieces))
        if pour := world.pick(one for one in waiting if one.mistake is None):
            self.tempt("any", pour)
        if not any(one.moment == "clock" for one in self.standing) and world.chance(0.1):
            self.tempt("clock", None)
        self.tempt("restore", None)

    def tempt(self, moment, pour, *more):
        """Makes the mistake that has waited longest, of those that could be made here. Says if it did."""
        world = self.world
        if pour and not self.is_free(pour):
            return False
        for kind in sorted(self.due, key=self.due.get):
            if kind.moment == moment and self.due[kind] <= world.now and kind.can_befall(world, pour, *more):
                self.due[kind] = world.now + kind.pause_h * world.random.uniform(0.7, 1.3) * HOUR
                story = self.course(kind(world, pour, *more))
                world.start(story, next(story), needs_clock=moment != "clock")
                return True
        return False

    def course(self, mistake):
        self.standing.append(mistake)
        if mistake.pour:
            mistake.touch(mistake.pour)
        yield from mistake.story()
        mistake.expect(mistake.caught or not mistake.promised, "it was not seen")
        mistake.stands = False
        self.standing.remove(mistake)
        self.made.append(mistake)
        yield 0
