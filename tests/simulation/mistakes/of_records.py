"""A completion of a lift that was not made, and a revision that respells a mark."""

from services.plant.lifts.undoing import undo_lift
from services.plant.orders.corrections import PieceCorrection, correct_piece
from services.store.tables.orders import OrderRow
from tests.simulation.mistakes.mistake import Mistake
from tests.simulation.people.engineer import WHY


class StillInItsMould(Mistake):
    """No record can show it. The next operator finds the wall in its mould, with a green tablet."""

    row, name, moment = "12", '"Lift completed" for a wall that is still in its mould', "completion"
    hides = frozenset({"stage"})

    @staticmethod
    def can_befall(world, pour, lift):
        return lift.needs.tilting_table and not world.clock_error

    def story(self):
        world, piece, self.promised = self.world, self.lift.piece, False
        self.detail = f"{piece.id} in lift {self.lift.id}"
        yield world.random.uniform(0.5, 3)
        world.operators.ask(piece, stage="yard")
        yield 0.5
        with self.correction(ends_holds=False):
            world.do(undo_lift, self.lift.id, WHY["reason"])
        self.expect("stage_order" in world.operators.ask(piece, stage="yard"), "it counts as demoulded")
        self.expect("equipment" in world.operators.ask(piece, tilting_table=False), "it needs no table")


class RespeltMark(Mistake):
    """The revision has a purpose too: it asks for another strength."""

    row, name = "16", "a revision respells a cast piece's mark"

    @staticmethod
    def can_befall(world, pour):
        piece = pour.pieces[0]
        return (
            piece in world.pieces
            and not piece.awaits_design
            and piece.anchors_pass()
            and pour.batch.mpa(world.now) > 8
        )

    def story(self):
        world, piece = self.world, self.pour.pieces[0]
        was = piece.line["min_cube_mpa"]
        piece.line["mark"] = piece.line["mark"].replace("-", "")
        world.office.change_demand(piece)
        self.detail = f"{piece.id}, from {was} to {piece.line['min_cube_mpa']} MPa"
        world.office.submit(piece)
        world.office.worker_runs()
        self.caught = world.read(lambda tx: tx.db.get(OrderRow, piece.order).status) == "attention"
        yield world.random.uniform(1, 8)
        with self.correction():
            world.do(correct_piece, piece.id, PieceCorrection(**WHY, mark=piece.line["mark"]))
            piece.awaits_design = True
            world.office.worker_runs()


KINDS = (StillInItsMould, RespeltMark)
