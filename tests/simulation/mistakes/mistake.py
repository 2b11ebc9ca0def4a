"""What every mistake shares: it is made, stands for a while, and is put right."""

from contextlib import contextmanager

from services.plant.attention.holds import open_holds
from tests.simulation.checker.concrete import HOUR

FOUND_ANYWAY_H = 20
"""If no doubt stops a lift, someone notices after this long."""


class Mistake:
    row = name = ""
    moment = "any"
    """When it is made: at a pour's `entry`, at a lift's `completion`, or at `any` time."""
    pause_h = 40
    """The mean time until it is made again."""
    signs = ()
    """The kinds of doubt that are about it."""
    hides = frozenset({"strength"})
    """The grounds on which the record is wrong while it stands."""

    def __init__(self, world, pour, lift=None):
        self.world, self.pour, self.lift, self.made_at = world, pour, lift, world.now
        self.pours, self.beds, self.detail = [], [], ""
        self.promised = True
        """The rules say that this one is seen, so it is a fault if it is not."""
        self.stands, self.caught, self.being_corrected, self.lasts = True, False, False, False
        self.too_weak, self.lifted_too_weak, self.other_approvals = [], [], 0

    @staticmethod
    def can_befall(world, pour):
        return True

    def touch(self, *pours):
        for pour in pours:
            self.pours.append(pour)
            pour.mistake = self

    def is_shown_by(self, doubt):
        return doubt["kind"] in self.signs and doubt["pour"] in [pour.id for pour in self.pours]

    @property
    def doubts(self):
        return {id: doubt for id, doubt in self.world.audit.doubts.items() if doubt["mistake"] is self}

    def until_noticed(self):
        """The engineer comes only when a doubt stops a lift, and not at once."""
        while self.world.now - self.made_at < FOUND_ANYWAY_H * HOUR:
            yield 0.5
            if any(doubt.get("stops_lift") for doubt in self.doubts.values()):
                break
        self.try_lifting()
        yield self.world.random.uniform(0.5, 3)

    def try_lifting(self, **changes):
        pieces = [piece for piece in self.pour.pieces if piece in self.world.pieces]
        return [code for piece in pieces for code in self.world.operators.ask(piece, **changes)]

    @contextmanager
    def correction(self, *, ends_holds=True):
        """Afterwards the checker expects all that it would, had the entry been right."""
        world, self.being_corrected = self.world, True
        yield
        for id, doubt in list(world.audit.doubts.items()):
            if doubt["of_correction"] and id in world.audit.doubts:
                world.engineer.confirm(id)
        for piece_id in self.lifted_too_weak:
            self.expect(self.lasts or world.read(open_holds, piece_id=piece_id), f"{piece_id} is not held")
        self.expect(not self.doubts, f"its doubts outlast the correction: {self.doubts}")
        self.being_corrected = self.stands = False
        world.laboratory.compare_tests()
        for pour in self.pours if ends_holds or self.lifted_too_weak else ():
            world.engineer.end_holds(pour)

    def expect(self, condition, otherwise):
        if not condition:
            self.world.audit.fault(f"mistake {self.row} ({self.detail}): {otherwise}")
