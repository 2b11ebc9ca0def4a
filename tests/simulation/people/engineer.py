"""The engineer holds and judges pieces, and confirms the doubted entries that are true."""

from services.plant.attention import holds
from services.plant.attention.corrections import Reasoned
from services.plant.curing.settling import confirm_doubt
from services.plant.lifts.scrap import Scrapping, scrap_piece
from tests.simulation.checker.concrete import HOUR
from tests.simulation.sound_entries import needs_an_engineer

WHY = {"reason": "Checked on the bed"}
LONGEST_IN_MOULD_H = 72


class Engineer:
    def __init__(self, world):
        self.world = world
        world.every(1, self.confirm_true_entries)
        world.every(2, self.walk_round)
        world.every(10, self.hold)

    def confirm_true_entries(self):
        for id, doubt in list(self.world.audit.doubts.items()):
            if doubt["mistake"] is None and needs_an_engineer(doubt):
                self.confirm(id)

    def confirm(self, doubt_id):
        self.world.audit.doubts[doubt_id]["confirmed"] = True
        self.world.do(confirm_doubt, doubt_id, Reasoned(**WHY))
        self.world.counts["doubts confirmed"] += 1

    def spared_pieces(self):
        world = self.world
        return [
            one for one in world.pieces if one.pour and not one.in_hand and world.mistakes.spares(one.pour)
        ]

    def hold(self):
        world = self.world
        in_the_air = [lift.piece for lift in world.audit.open if lift.piece in self.spared_pieces()]
        if piece := world.pick(in_the_air or self.spared_pieces()):
            held, subject = world.pick([(piece, "element"), (piece.pour, "pour")])
            world.do(holds.request_hold, holds.NewHold(reason="A crack", **{subject: held.id}))
            held.held = True
            world.counts["holds"] += 1

    def walk_round(self):
        world = self.world
        for piece in world.pieces[:]:
            pour = piece.pour
            if not pour or piece.in_hand or piece.awaits_design or (pour.mistake and pour.mistake.stands):
                continue
            hopeless = not piece.done and world.now - pour.cast_at > LONGEST_IN_MOULD_H * HOUR
            if (hopeless or not piece.anchors_pass()) and world.chance(0.3):
                self.scrap(piece)
            elif (piece.held or pour.held or pour.mistake) and world.chance(0.6):
                self.end_holds(pour, known_only=world.mistakes.spares(pour))

    def end_holds(self, pour, *, known_only=False):
        """With `known_only`, a hold that the checker does not expect stays, and shows as a wrong refusal."""
        subjects = [(pour, {"pour_id": pour.id}), *((one, {"piece_id": one.id}) for one in pour.pieces)]
        for subject, name in subjects:
            if subject.held or not known_only:
                for hold in self.world.read(holds.open_holds, **name):
                    self.world.do(holds.end_hold, hold.id, holds.HoldEnding(reason="Judged"))
            subject.held = False

    def scrap(self, piece):
        world = self.world
        if not any(lift.piece is piece for lift in world.audit.open):
            world.do(scrap_piece, piece.id, Scrapping(reason="Unfit"))
            world.pieces.remove(piece)
            world.counts["pieces scrapped"] += 1
